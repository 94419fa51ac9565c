"""The approximation scheme of Section 6.2. See docs/schemes/top-r.md.

For small r the steps are `estimate_grid`, `read_guess`, `santa_instance` and `from_guess`, which
`from_reference` runs with every check. For large r they are `solve_relaxation` and
`independent_draws`, which `by_rounding` runs with every check.
"""

from exactstoch.topr.lemmas.objects import Grid, Guess, LargeTrace, Pool, Profile, Relaxation, SmallTrace
from exactstoch.topr.lemmas.parameters import Parameters
from exactstoch.topr.scheme.driver import approximate
from exactstoch.topr.scheme.guesses import estimate_grid, grid_guesses, profile_count, read_guess
from exactstoch.topr.scheme.large import by_rounding, independent_draws
from exactstoch.topr.scheme.program import santa_instance
from exactstoch.topr.scheme.relaxation import solve_relaxation
from exactstoch.topr.scheme.small import from_guess, from_reference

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
