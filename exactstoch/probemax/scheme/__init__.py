"""The approximation scheme of Section 4. See docs/schemes/probemax.md.

The steps are those of `exactstoch.probemax.paper`.
`from_reference`, `from_guess` and `exhaustive` run them and check the claims.
"""

from exactstoch.pickles import public_module
from exactstoch.probemax.paper import (
    Guess,
    Parameters,
    Preprocessed,
    add_mass_at_zero,
    cap_large_values,
    greedy_estimate,
    grid_guesses,
    preprocess,
    read_guess,
    round_to_grid,
    santa_instance,
)
from exactstoch.probemax.scheme.driver import approximate, exhaustive, from_guess, from_reference
from exactstoch.probemax.scheme.guesses import grid_size
from exactstoch.probemax.scheme.trace import Trace

__all__ = [
    "Guess",
    "Parameters",
    "Preprocessed",
    "Trace",
    "add_mass_at_zero",
    "approximate",
    "cap_large_values",
    "exhaustive",
    "from_guess",
    "from_reference",
    "greedy_estimate",
    "grid_guesses",
    "grid_size",
    "preprocess",
    "read_guess",
    "round_to_grid",
    "santa_instance",
]


public_module(__name__)
