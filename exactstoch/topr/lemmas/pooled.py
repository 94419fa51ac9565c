"""The steps of the efficient scheme for small r, which docs/schemes/top-r.md proves.

A guess is a profile for each single variable and a `Pool` for all the others. G is its Poisson value.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.distribution import Distribution
from exactstoch.probemax.paper import ESTIMATE_RATIO
from exactstoch.topr.lemmas import ties
from exactstoch.topr.lemmas.objects import Grid, Guess, Pool, Profile
from exactstoch.topr.lemmas.parameters import SMALL_LOSS
from exactstoch.topr.lemmas.poisson import poisson_value
from exactstoch.topr.lemmas.profiles import covers, falls_short_by, worth
from exactstoch.topr.problem import expected_top_sum

# G takes about r^2 operations on short numbers at each level. Past this many in all, it is not computed.
_MOST_WORK = 10**7


@dataclass(frozen=True)
class Split:
    """A set of variables, as it is laid against a guess.

    Parameters
    ----------
    singles
        One variable for each profile of the guess, in its order.
    pooled
        The other variables, whose sums are compared with the pool.

    Examples
    --------
    >>> len(Split([Distribution({4: 1})], [Distribution({0: "9/10", 8: "1/10"})] * 5).variables)
    6
    """

    singles: Sequence[Distribution]
    pooled: Sequence[Distribution]

    @property
    def variables(self) -> list[Distribution]:
        return [*self.singles, *self.pooled]


def describes_split(grid: Grid, guess: Guess, pool: Pool, reference: Split) -> bool:
    """Whether each figure is short by at most one unit, and the pool's members are light.

    A member is light if it has probability at most eps of passing the highest crowded level.
    """
    if not ties.is_guess(grid, guess, pool) or len(guess) != len(reference.singles):
        return False
    if len(guess) >= grid.machines or len(reference.variables) > grid.k:
        return False
    singles, pooled = (list(map(grid.profile, part)) for part in (reference.singles, reference.pooled))
    true, crowded = Pool.of(pooled), Pool.of([*singles, *pooled]).highest_level(grid.crowd)
    return (
        all(falls_short_by(grid, grid.unit, *pair) for pair in zip(guess, singles, strict=True))
        and all(
            0 <= min(true.tail(v), Rational(grid.crowd)) - pool.tail(v) <= grid.unit
            for v in {*true.tails, *pool.tails}
        )
        and 0 <= true.excess - pool.excess <= grid.unit * grid.top
        and all(1 - profile.law.cdf(crowded) <= grid.eps for profile in pooled)
    )


def covers_split(grid: Grid, guess: Guess, pool: Pool, chosen: Split) -> bool:
    """Whether at most k variables have 1 - eps of each figure of the guess."""
    if not ties.is_guess(grid, guess, pool) or len(guess) != len(chosen.singles):
        return False
    true, share = Pool.of(map(grid.profile, chosen.pooled)), 1 - grid.eps
    return (
        len(chosen.variables) <= grid.k
        and all(
            covers(grid, guessed, grid.profile(x)) for guessed, x in zip(guess, chosen.singles, strict=True)
        )
        and all(true.tail(level) >= share * total for level, total in pool.tails.items())
        and true.excess >= share * pool.excess
    )


def pooled_cover(ledger: Ledger, grid: Grid, guess: Guess, pool: Pool, chosen: Split) -> None:
    """A set that covers the guess keeps 1 - eps of r at its crowded levels, and 1 - eps of G in all.

    Parameters
    ----------
    ledger, grid
        Where the checks are counted, and the support that the guess is on.
    guess, pool
        The profiles of the single variables, and the sums of the others.
    chosen
        The set. If it lacks 1 - eps of some figure, the statement counts as skipped.

    Raises
    ------
    ClaimViolation
        If the statement is false, or if the grid or the set is untrue to the grid's instance.

    Examples
    --------
    >>> grid, ledger = Grid(Rational(4), Rational(1, 10), 5, 2), Ledger()
    >>> shots = Split([], [Distribution({0: "9/10", 8: "1/10"})] * 5)
    >>> pooled_cover(ledger, grid, [], Pool({Rational(8): Rational(1, 2)}, Rational(0)), shots)
    >>> ledger.tallies()["lemma-6.4"].held
    1
    """
    ties.require_grid(ledger, grid, chosen.variables)
    statement, share = "F(S) >= (1 - eps) G(guess)", 1 - grid.eps
    if not covers_split(grid, guess, pool, chosen):
        ledger.skip("lemma-6.4", statement)
        return
    profiles = list(map(grid.profile, chosen.variables))
    if crowded := _crowded_level(grid, guess, pool):
        tails = (profile.law.tail(crowded) for profile in profiles)
        kept = expected_top_sum([Distribution({0: 1 - tail, 1: tail}) for tail in tails], grid.r)
        ledger.at_least("lemma-6.4", "a crowded level keeps (1 - eps) r", kept, share * grid.r)
    if (guessed := guess_value(grid, guess, pool)) is None:
        ledger.skip("lemma-6.4", statement)
    else:
        ledger.reaches("lemma-6.4", statement, worth(profiles, grid.r), share * guessed[0])


def pooled_guarantee(
    ledger: Ledger, grid: Grid, reference: Split, guess: Guess, pool: Pool, chosen: Split
) -> None:
    """If the guess describes `reference` and `chosen` covers it, M(S) >= M(S*) - 6 eps max(M(S*), E).

    Parameters
    ----------
    ledger, grid, guess, pool, chosen
        As for `pooled_cover`, whose checks are made too.
    reference
        The set S*. If the guess does not describe it, the guarantee counts as skipped.

    Raises
    ------
    ClaimViolation
        If a step is false, or if the grid or a set is untrue to the grid's instance.

    Examples
    --------
    >>> grid, ledger = Grid(Rational(3), Rational(1, 15), 5, 2), Ledger()
    >>> shots = Split([], [Distribution({0: "19/20", 16: "1/20"})] * 5)
    >>> pooled_guarantee(ledger, grid, shots, [], Pool({Rational(16): Rational(1, 4)}, Rational(0)), shots)
    >>> ledger.tallies()["lemma-6.4"]
    Tally(held=4, vacuous=0, skipped=0)
    """
    ties.require_grid(ledger, grid, reference.variables)
    pooled_cover(ledger, grid, guess, pool, chosen)
    eps, estimate, r = grid.eps, grid.estimate, grid.r
    described, statement = (
        describes_split(grid, guess, pool, reference),
        "G(guess) >= (1 - eps) F(S*) - eps E",
    )
    if described and (guessed := guess_value(grid, guess, pool)) is not None:
        owed = (1 - eps) * worth(list(map(grid.profile, reference.variables)), r) - eps * estimate
        ledger.reaches("lemma-6.4", statement, guessed[1], owed)
    else:
        ledger.skip("lemma-6.4", statement)
    target, value = expected_top_sum(reference.variables, r), expected_top_sum(chosen.variables, r)
    valid = described and covers_split(grid, guess, pool, chosen) and value <= ESTIMATE_RATIO * estimate
    sharp = (1 - ESTIMATE_RATIO * eps) * (1 - eps) * ((1 - eps) * (target - eps * estimate) - eps * estimate)
    plain = target - SMALL_LOSS * eps * max(target, estimate)
    for statement, floor in (
        ("M(S) >= (1 - 2 eps) (1 - eps) ((1 - eps) (M(S*) - eps E) - eps E)", sharp),
        ("M(S) >= M(S*) - 6 eps max(M(S*), E)", plain),
    ):
        if valid:
            ledger.reaches("lemma-6.4", statement, value, floor)
        else:
            ledger.skip("lemma-6.4", statement)


def guess_value(grid: Grid, guess: Guess, pool: Pool) -> tuple[Rational, Rational] | None:
    """An enclosure of G, or `None` if that would take too long."""
    if grid.r**2 * (len(pool.tails) + sum(len(single.law.values) for single in guess)) > _MOST_WORK:
        return None
    excess = sum((single.excess for single in guess), pool.excess)
    low, high = poisson_value(
        [single.law for single in guess], pool, grid.r, _crowded_level(grid, guess, pool)
    )
    return low + excess, high + excess


def _crowded_level(grid: Grid, guess: Sequence[Profile], pool: Pool) -> Rational:
    """The highest level at which the guessed tails add up to L - 1 or more, or else 0."""
    singles = Pool.of(guess)
    levels = {*singles.tails, *pool.tails}
    return max((v for v in levels if singles.tail(v) + pool.tail(v) >= grid.crowd - 1), default=ZERO)
