"""`python -m proofs_check`."""

import sys
from importlib.util import find_spec

from exactstoch.cli.common import run_program


def _run() -> int:
    if missing := [name for name in ("sympy", "crosshair") if find_spec(name) is None]:
        needs = f"proofs_check needs {' and '.join(missing)}"
        print(f'Error: {needs}; install the extra with: pip install "exactstoch[proofs]"', file=sys.stderr)
        return 2

    from proofs_check.command import main

    return main()


if __name__ == "__main__":
    run_program(_run)
