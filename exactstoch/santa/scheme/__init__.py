"""The approximation scheme of Section 2. See docs/schemes/santa.md.

The four steps are `classify`, `read_guess`, `solve_program` and `roundings`. `from_guess`,
`from_reference` and `exhaustive` run them and check the claims.
"""

from exactstoch.pickles import public_module
from exactstoch.santa.paper import (
    Fractional,
    Guess,
    Parameters,
    Quota,
    Types,
    classify,
    needed_delta,
    paper_delta,
    read_guess,
    roundings,
    segment,
    type_vector,
)
from exactstoch.santa.scheme.driver import approximate, from_guess, from_reference
from exactstoch.santa.scheme.from_point import from_relaxation
from exactstoch.santa.scheme.guesses import exhaustive, grid_size
from exactstoch.santa.scheme.program import solve_program
from exactstoch.santa.scheme.trace import Trace

__all__ = [
    "Fractional",
    "Guess",
    "Parameters",
    "Quota",
    "Trace",
    "Types",
    "approximate",
    "classify",
    "exhaustive",
    "from_guess",
    "from_reference",
    "from_relaxation",
    "grid_size",
    "needed_delta",
    "paper_delta",
    "read_guess",
    "roundings",
    "segment",
    "solve_program",
    "type_vector",
]


public_module(__name__)
