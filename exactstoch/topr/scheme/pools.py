"""The guesses of the efficient scheme: a few single variables, and sums for all the others."""

from collections.abc import Iterator, Mapping, Sequence
from heapq import nlargest
from itertools import accumulate, pairwise
from math import comb

from exactstoch.arithmetic.grid import floor, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.topr.lemmas.objects import Grid, Guess, Pool, Profile
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.guesses import multisets, rounded_profile

_BYTES_PER_SUM = 200


def read_pooled_guess(
    problem: TopR, grid: Grid, weights: Mapping[int, Rational], detail: int | None = None
) -> tuple[list[int], Guess, Pool | None]:
    """The variables that are guessed singly, their guesses, and the pool, if any variable is left for it.

    `weights` is 1 on a set, or is a fractional point, whose partly chosen variables all join the pool.
    With `detail`, there are fewer singles than that, and the pool has about 16 times that many levels.
    """
    profiles = {j: grid.profile(problem.variables[j]) for j, weight in weights.items() if weight}
    crowded = Pool.of(profiles.values(), [weights[j] for j in profiles]).highest_level(grid.crowd)
    chance = {j: 1 - profile.law.cdf(crowded) for j, profile in profiles.items()}
    heavy = [j for j in profiles if weights[j] == 1 and chance[j] > grid.eps]
    if detail is not None:
        heavy = sorted(nlargest(min(detail - 1, len(heavy)), heavy, key=chance.__getitem__))
    guess = [rounded_profile(grid, profiles[j], grid.unit) for j in heavy]
    rest = sorted(profiles.keys() - set(heavy))
    if not rest:
        return heavy, guess, None
    pool = _rounded_pool(grid, Pool.of([profiles[j] for j in rest], [weights[j] for j in rest]))
    return heavy, guess, pool if detail is None else _on_fewer_levels(grid, pool, detail)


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


def _rounded_pool(grid: Grid, pool: Pool) -> Pool:
    """A level is listed only if its sum is above the next one's, since that demand implies the others."""
    totals = {v: round_down(min(total, Rational(grid.crowd)), grid.unit) for v, total in pool.tails.items()}
    return Pool(_steps(totals), round_down(pool.excess, grid.unit * grid.top))


def _steps(totals: Mapping[Rational, Rational]) -> dict[Rational, Rational]:
    ladder = [*sorted(totals.items()), (ZERO, ZERO)]
    return {level: total for (level, total), (_, above) in pairwise(ladder) if total > above}


def _on_fewer_levels(grid: Grid, pool: Pool, detail: int) -> Pool:
    """Keep levels that cut the value into equal parts, from the top down to one with many times r."""
    enough = pool.highest_level(4 * detail * (grid.r + 1))
    levels = sorted((level for level in pool.tails if level >= enough), reverse=True)
    if len(levels) > 16 * detail:
        parts = (
            min(pool.tails[v], Rational(grid.r)) * (v - below) for v, below in pairwise([*levels, enough])
        )
        reached = list(accumulate(parts))
        cuts = pairwise([0, *(floor(16 * detail * part / reached[-1]) for part in reached)])
        levels = [*(v for v, (before, after) in zip(levels, cuts, strict=True) if before < after), levels[-1]]
    return Pool({level: pool.tails[level] for level in sorted(levels)}, pool.excess)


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
            totals = _steps({v: multiple * grid.unit for v, multiple in zip(most, multiples, strict=True)})
            yield from (Pool(totals, e * grid.unit * grid.top) for e in range(excesses, -1, -1))
        return
    seen = set()
    for members in multisets(light, size):
        budget.check()
        pool = _rounded_pool(grid, Pool.of(members))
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
