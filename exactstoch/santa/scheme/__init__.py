"""The approximation scheme of Section 2. See docs/schemes/santa.md.

The four steps are `classify`, `read_guess`, `solve_program` and `roundings`. `from_guess`,
`from_reference` and `exhaustive` run them and check the claims.
"""

from exactstoch.santa.lemmas.objects import Fractional, Guess, Quota, Trace, Types
from exactstoch.santa.lemmas.parameters import Parameters, needed_delta, paper_delta
from exactstoch.santa.scheme.classes import classify, segment, type_vector
from exactstoch.santa.scheme.driver import approximate
from exactstoch.santa.scheme.guesses import grid_size, read_guess
from exactstoch.santa.scheme.program import solve_program
from exactstoch.santa.scheme.runs import from_guess, from_reference, roundings
from exactstoch.santa.scheme.tree import exhaustive
from exactstoch.santa.scheme.working import from_relaxation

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
