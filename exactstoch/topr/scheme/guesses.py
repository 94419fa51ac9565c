"""Lemma 6.4, case 2: the estimate, and a guess of the law of each variable to be chosen."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import comb

from exactstoch.arithmetic.grid import floor, round_down
from exactstoch.arithmetic.rational import ONE, ZERO
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution
from exactstoch.probemax.lemmas.parameters import ESTIMATE_RATIO
from exactstoch.probemax.problem import Subset, probed
from exactstoch.probemax.scheme import greedy_estimate
from exactstoch.topr.lemmas.objects import Grid, Guess, Profile
from exactstoch.topr.lemmas.parameters import Parameters
from exactstoch.topr.problem import TopR


def estimate_grid(problem: TopR, parameters: Parameters, budget: Budget | None = None) -> Grid | None:
    """The grid of the greedy estimate, or `None` if the optimum is 0. Raises `LimitReached`."""
    estimate, k = greedy_estimate(problem, budget), min(problem.k, len(problem.variables))
    return Grid(estimate, parameters.eps, k, min(problem.r, k)) if estimate else None


def guess_for(grid: Grid, variable: Distribution) -> Profile:
    """The variable's profile, with its excess and every P(X >= v) rounded down."""
    profile = grid.profile(variable)
    levels = [value for value in profile.law.values if value]
    tails = [ONE, *(round_down(profile.law.tail(level), grid.delta) for level in levels), ZERO]
    masses = (tail - above for tail, above in pairwise(tails))
    law = Distribution(zip([ZERO, *levels], masses, strict=True))
    return Profile(law, round_down(profile.excess, grid.delta * grid.top))


def read_guess(problem: TopR, grid: Grid, reference: Subset) -> Guess:
    """The guess that describes each variable of the reference, in its order."""
    return [guess_for(grid, variable) for variable in probed(problem, reference)]


def grid_guesses(problem: TopR, grid: Grid) -> Iterator[Guess]:
    """Each multiset of k guessed profiles that describes some set, starting with the largest means.

    Any other guess is infeasible, or is dominated by the one that describes the set that meets it.
    """
    by_mean = sorted(problem.variables, key=lambda variable: -variable.mean)
    pool: list[Profile] = []
    next_kind: list[int] = []
    for profile, copies in Counter(guess_for(grid, variable) for variable in by_mean).items():
        pool += [profile] * copies
        next_kind += [len(pool)] * copies
    positions = list(range(grid.k))
    while True:
        yield [pool[position] for position in positions]
        # The next multiset moves the last entry that can move to a later kind, and packs the rest behind it.
        movable = (i for i in reversed(range(grid.k)) if next_kind[positions[i]] + grid.k - i <= len(pool))
        if (moved := next(movable, None)) is None:
            return
        first = next_kind[positions[moved]]
        positions[moved:] = range(first, first + grid.k - moved)


def profile_count(problem: TopR, grid: Grid) -> int:
    """How many profiles one variable may be guessed to have, on the levels that occur, before any pruning."""
    levels = len({value for x in problem.variables for value in grid.profile(x).law.values if value})
    excesses = floor(ESTIMATE_RATIO * grid.estimate / (grid.delta * grid.top)) + 1
    return excesses * comb(levels + floor(1 / grid.delta), levels)
