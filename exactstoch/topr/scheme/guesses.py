"""Lemma 6.4, case 2: the estimate, and a guess of the law of each variable to be chosen."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import comb

from exactstoch.arithmetic.grid import floor, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution
from exactstoch.probemax.paper import ESTIMATE_RATIO, greedy_estimate
from exactstoch.probemax.problem import Subset, probed
from exactstoch.topr.lemmas.objects import Grid, Guess, Profile
from exactstoch.topr.lemmas.parameters import Parameters
from exactstoch.topr.problem import TopR


def estimate_grid(problem: TopR, parameters: Parameters, budget: Budget | None = None) -> Grid | None:
    """The grid of the greedy estimate, or `None` if the optimum is 0.

    Parameters
    ----------
    problem : TopR
    parameters : Parameters
    budget : Budget, optional

    Returns
    -------
    Grid or None

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> print(grid.estimate, grid.step, grid.top)
    6 3/10 60
    """
    estimate = greedy_estimate(problem, budget)
    return Grid.of(problem, estimate, parameters.eps) if estimate else None


def guess_for(grid: Grid, variable: Distribution) -> Profile:
    """The variable's profile, with its excess and every P(X >= v) rounded down."""
    return rounded_profile(grid, grid.profile(variable), grid.delta)


def rounded_profile(grid: Grid, profile: Profile, unit: Rational) -> Profile:
    """Each tail rounded down to a multiple of `unit`, and the excess to one of `unit` times the top."""
    levels = [value for value in profile.law.values if value]
    tails = [ONE, *(round_down(profile.law.tail(level), unit) for level in levels), ZERO]
    masses = (tail - above for tail, above in pairwise(tails))
    law = Distribution(zip([ZERO, *levels], masses, strict=True))
    return Profile(law, round_down(profile.excess, unit * grid.top))


def read_guess(problem: TopR, grid: Grid, reference: Subset) -> Guess:
    """The guess that describes each variable of the reference, in its order.

    Parameters
    ----------
    problem : TopR
    grid : Grid
    reference : Subset

    Returns
    -------
    list of Profile

    Raises
    ------
    InfeasibleSolution
        If the set has more than k variables, repeats one, or names one that does not exist.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> guess = read_guess(problem, grid, Subset([0, 1]))
    >>> print(*(profile.law.mean for profile in guess))
    39/10 9/5
    """
    return [guess_for(grid, variable) for variable in probed(problem, reference)]


def grid_guesses(problem: TopR, grid: Grid) -> Iterator[Guess]:
    """Each multiset of k guessed profiles that describes some set, starting with the largest means.

    Any other guess is infeasible, or is dominated by the one that describes the set that meets it.
    """
    by_mean = sorted(problem.variables, key=lambda variable: -variable.mean)
    return multisets([guess_for(grid, variable) for variable in by_mean], grid.k)


def multisets(profiles: Sequence[Profile], size: int) -> Iterator[list[Profile]]:
    """Each way to take `size` of the profiles, of which equal ones are not told apart."""
    listed: list[Profile] = []
    next_kind: list[int] = []
    for profile, copies in Counter(profiles).items():
        listed += [profile] * copies
        next_kind += [len(listed)] * copies
    positions = list(range(size))
    while True:
        yield [listed[position] for position in positions]
        # The next multiset moves the last entry that can move to a later kind, and packs the rest behind it.
        movable = (i for i in reversed(range(size)) if next_kind[positions[i]] + size - i <= len(listed))
        if (moved := next(movable, None)) is None:
            return
        first = next_kind[positions[moved]]
        positions[moved:] = range(first, first + size - moved)


def profile_count(problem: TopR, grid: Grid, *, pooled: bool = False) -> int:
    """How many profiles one variable may be guessed to have, on the levels that occur, before any pruning."""
    levels = len({value for x in problem.variables for value in grid.profile(x).law.values if value})
    unit = grid.unit if pooled else grid.delta
    excesses = floor(ESTIMATE_RATIO * grid.estimate / (unit * grid.top)) + 1
    return excesses * comb(levels + floor(1 / unit), levels)
