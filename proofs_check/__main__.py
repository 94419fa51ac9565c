"""`python -m proofs_check`."""

import sys
from importlib.util import find_spec

from exactstoch.cli.exits import starting


def _run() -> int:
    if missing := [name for name in ("sympy", "crosshair") if find_spec(name) is None]:
        needs = f"proofs_check needs {' and '.join(missing)}"
        print(f'Error: {needs}; install the extra with: pip install "exactstoch[proofs]"', file=sys.stderr)
        return 2

    from proofs_check.command import main

    return main()


if __name__ == "__main__":
    with starting():
        from exactstoch.cli.common import run_program
    run_program(_run)
