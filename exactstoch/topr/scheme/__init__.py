"""The approximation scheme of Section 6.2. Read `topr.paper` first, and see docs/schemes/top-r.md.

For small r the steps are `estimate_grid`, `read_guess`, `santa_instance` and `from_guess`, which
`from_reference` runs with every check. For large r they are `solve_relaxation` and
`independent_draws`, which `by_rounding` runs with every check.
"""

from exactstoch.pickles import public_module
from exactstoch.topr.paper import (
    Grid,
    Guess,
    Parameters,
    Pool,
    Profile,
    estimate_grid,
    read_guess,
    santa_instance,
)
from exactstoch.topr.paper_large_r import LargeTrace, Relaxation, independent_draws, solve_relaxation
from exactstoch.topr.scheme.driver import approximate, by_rounding, from_guess, from_reference
from exactstoch.topr.scheme.guesses import grid_guesses, profile_count
from exactstoch.topr.scheme.trace import SmallTrace

__all__ = [
    "Grid",
    "Guess",
    "LargeTrace",
    "Parameters",
    "Pool",
    "Profile",
    "Relaxation",
    "SmallTrace",
    "approximate",
    "by_rounding",
    "estimate_grid",
    "from_guess",
    "from_reference",
    "grid_guesses",
    "independent_draws",
    "profile_count",
    "read_guess",
    "santa_instance",
    "solve_relaxation",
]


public_module(__name__)
