"""The approximation scheme of Section 3. See docs/schemes/prophets.md.

The steps are `partition`, `read_guess`, `santa_instance`, `place` and `final_order`.
`from_reference`, `from_guess` and `exhaustive` run them and check the claims.
"""

from exactstoch.prophets.lemmas.objects import Buckets, Guess, Placement, Trace
from exactstoch.prophets.lemmas.parameters import Parameters
from exactstoch.prophets.scheme.driver import approximate
from exactstoch.prophets.scheme.grid import estimates, exhaustive, grid_size, guesses_at
from exactstoch.prophets.scheme.runs import from_guess, from_reference
from exactstoch.prophets.scheme.steps import (
    as_assignment,
    final_order,
    partition,
    place,
    read_estimate,
    read_guess,
    santa_instance,
)

__all__ = [
    "Buckets",
    "Guess",
    "Parameters",
    "Placement",
    "Trace",
    "approximate",
    "as_assignment",
    "estimates",
    "exhaustive",
    "final_order",
    "from_guess",
    "from_reference",
    "grid_size",
    "guesses_at",
    "partition",
    "place",
    "read_estimate",
    "read_guess",
    "santa_instance",
]
