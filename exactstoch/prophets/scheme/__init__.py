"""The approximation scheme of Section 3. See docs/schemes/prophets.md.

The steps are those of `exactstoch.prophets.paper`.
`from_reference`, `from_guess` and `exhaustive` run them and check the claims.
"""

from exactstoch.pickles import public_module
from exactstoch.prophets.paper import (
    Buckets,
    Guess,
    Parameters,
    Placement,
    as_assignment,
    estimates,
    final_order,
    partition,
    place,
    read_estimate,
    read_guess,
    santa_instance,
)
from exactstoch.prophets.scheme.driver import approximate, exhaustive, from_guess, from_reference
from exactstoch.prophets.scheme.guesses import grid_size, guesses_at
from exactstoch.prophets.scheme.trace import Trace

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


public_module(__name__)
