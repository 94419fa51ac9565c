"""The approximation scheme of Section 4. See docs/schemes/probemax.md.

The steps are `greedy_estimate`, `preprocess`, `read_guess` and `santa_instance`. `from_reference`,
`from_guess` and `exhaustive` run them and check the claims.
"""

from exactstoch.probemax.lemmas.objects import Guess, Preprocessed, Trace
from exactstoch.probemax.lemmas.parameters import Parameters
from exactstoch.probemax.scheme.driver import approximate
from exactstoch.probemax.scheme.grid import exhaustive
from exactstoch.probemax.scheme.guesses import grid_guesses, grid_size, read_guess
from exactstoch.probemax.scheme.preprocessing import (
    add_mass_at_zero,
    cap_large_values,
    greedy_estimate,
    preprocess,
    round_to_grid,
)
from exactstoch.probemax.scheme.program import santa_instance
from exactstoch.probemax.scheme.runs import from_guess, from_reference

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
