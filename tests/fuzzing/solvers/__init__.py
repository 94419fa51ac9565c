"""Right and wrong solvers that share no code with exactstoch, and so start quickly as commands."""

import sys
from functools import partial
from pathlib import Path

from tests.fuzzing.solvers import engines, several, textbook, variables

EXACT = {
    "prophets": variables.stopping,
    "pandora": variables.stopping,
    "probemax": variables.probing,
    "adaptive-probemax": variables.adaptive,
    "top-r": variables.probing,
    "santa": engines.santa,
    "lp": engines.lp,
    "rounding": engines.rounding,
    "max-min": textbook.max_min,
    "prophets-fixed": textbook.fixed_order,
    "prophets-random": textbook.random_order,
    "pandora-recall": textbook.recall,
    "probemax-paired": several.paired,
    "prophets-multi": several.units,
}
IN_DOUBLES = {
    name: partial(solver, number=variables.double)
    for name, solver in EXACT.items()
    if name not in ("lp", "rounding")
}


def command(group, name):
    """The command for a member of the group `exact`, `doubles` or `zoo`. It works with `--stream` too."""
    return [sys.executable, "-S", str(Path(__file__).with_name("serve.py")), group, name]
