"""The grids of guesses for small r, pruned to those that can be needed."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from heapq import nlargest
from math import comb

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.probemax.paper import ESTIMATE_RATIO
from exactstoch.topr.paper import (
    Grid,
    Guess,
    Pool,
    Profile,
    falling_steps,
    guess_for,
    rounded_pool,
    rounded_profile,
)
from exactstoch.topr.problem import TopR

_BYTES_PER_SUM = 200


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


def pooled_guesses(problem: TopR, grid: Grid, budget: Budget) -> Iterator[tuple[Guess, Pool | None]]:
    """Guesses among which is that of each set of k variables. Their number is bounded in r and eps alone."""
    heavy, light = _candidates(problem, grid)
    kinds = [rounded_profile(grid, profile, grid.unit) for profile in heavy]
    for size in range(min(len(heavy), grid.machines - 1), max(grid.k - len(light), 0) - 1, -1):
        for guess in multisets(kinds, size):
            if size == grid.k:
                yield guess, None
            else:
                yield from ((guess, pool) for pool in _pools(grid, light, grid.k - size, budget))


def pool_count(problem: TopR, grid: Grid) -> int:
    """How many pools may be guessed, on the levels that occur, before any pruning."""
    return _count(*_limits(grid, _candidates(problem, grid)[1], grid.k))


def _candidates(problem: TopR, grid: Grid) -> tuple[list[Profile], list[Profile]]:
    """The profiles that can be single, and those that can be pooled, by falling mean."""
    profiles = [grid.profile(x) for x in sorted(problem.variables, key=lambda x: -x.mean)]
    chances = [profile.law.tail(grid.step) for profile in profiles]
    may_crowd = sum(nlargest(grid.k, chances), ZERO) >= grid.crowd
    pairs = list(zip(profiles, chances, strict=True))
    heavy = [profile for profile, chance in pairs if chance > grid.eps]
    return heavy, [profile for profile, chance in pairs if may_crowd or chance <= grid.eps]


def _pools(grid: Grid, light: Sequence[Profile], size: int, budget: Budget) -> Iterator[Pool]:
    """Every pool within reach, or the pools of the sets of `size`, whichever are fewer."""
    most, excesses = _limits(grid, light, size)
    if comb(len(light), size) > _count(most, excesses):
        for multiples in _falling(list(most.values())):
            totals = falling_steps(
                {v: multiple * grid.unit for v, multiple in zip(most, multiples, strict=True)}
            )
            yield from (Pool(totals, e * grid.unit * grid.top) for e in range(excesses, -1, -1))
        return
    seen = set()
    for members in multisets(light, size):
        budget.check()
        pool = rounded_pool(grid, Pool.of(members))
        if (key := (*pool.tails.items(), pool.excess)) not in seen:
            seen.add(key)
            budget.reserve(len(seen) * len(key) * _BYTES_PER_SUM)
            yield pool


def _limits(grid: Grid, light: Sequence[Profile], size: int) -> tuple[dict[Rational, int], int]:
    """Bounds, in units, on the sum that `size` of these can have at each level, and on their excess."""
    chance = max((profile.law.tail(grid.step) for profile in light), default=ONE)
    cap = min(size * chance, Rational(grid.crowd))
    most = {v: floor(min(total, cap) / grid.unit) for v, total in sorted(Pool.of(light).tails.items())}
    excess = sum(nlargest(size, (profile.excess for profile in light)), ZERO)
    return most, floor(excess / (grid.unit * grid.top))


def _count(most: Mapping[Rational, int], excesses: int) -> int:
    return (excesses + 1) * comb(len(most) + max(most.values(), default=0), len(most))


def _falling(most: Sequence[int]) -> Iterator[list[int]]:
    """The sequences that never rise and stay within `most`, which never rises, from the greatest down."""
    current = list(most)
    while True:
        yield current
        if (last := max((i for i, entry in enumerate(current) if entry), default=None)) is None:
            return
        current = [*current[:last], *(min(current[last] - 1, limit) for limit in most[last:])]
