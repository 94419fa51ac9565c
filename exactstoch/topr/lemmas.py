"""Lemmas 6.4 and 6.5 with explicit constants, as predicates. The proofs are in docs/schemes/top-r.md.

M is the expected sum of the r largest values, and F is the `worth` of a list of profiles. G is the value of
a guess, in which a Poisson count stands for the pool.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import NO_REFERENCE, Ledger, Promise
from exactstoch.distribution import Distribution
from exactstoch.pickles import public_module
from exactstoch.probemax.paper import ESTIMATE_RATIO
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.topr.lemmas_large_r import (
    lemma_6_5,
    lemma_6_5_bound,
    lemma_6_5_levels,
    overflows_rarely,
    reaches_if,
    solves_relaxation,
)
from exactstoch.topr.paper import NO_POOL, SMALL_LOSS, Grid, Guess, Pool, Profile, demands_of, law_of
from exactstoch.topr.poisson import poisson_value, value_by_means
from exactstoch.topr.problem import TopR, expected_top_sum

__all__ = [
    "Split",
    "covers",
    "describes",
    "lemma_6_4",
    "lemma_6_4_cover",
    "lemma_6_4_discretisation",
    "lemma_6_5",
    "lemma_6_5_bound",
    "lemma_6_5_levels",
    "overflows_rarely",
    "pooled_cover",
    "pooled_guarantee",
    "solves_relaxation",
]

_PRINTED_LOSS = "M(S) >= M(S*) - 6 eps max(M(S*), E)"
_UNCOVERED = "a set missed a figure of its guess by more than eps"
_UNDESCRIBED = "the guess does not describe the reference"
_UNRELATED = "the set does not cover a guess that describes the reference, or is worth over 2 E"
_TOO_LONG = "valuing the guess would take too long"
# G takes about r^2 operations on short numbers at each level. Past this many in all, it is not computed.
_MOST_WORK = 10**7


# Lemma 6.4: the support, and the paper's case 2.


def worth(profiles: Sequence[Profile], r: int) -> Rational:
    """F: the top-r value of the laws, plus every excess."""
    return sum((p.excess for p in profiles), expected_top_sum([p.law for p in profiles], r))


def lemma_6_4_discretisation(ledger: Ledger, grid: Grid, variables: Sequence[Distribution]) -> None:
    """M and F nearly agree on any set: F >= M - eps E, and M >= (1 - 2 eps) F if M <= 2 E.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    grid : Grid
    variables : sequence of Distribution

    Raises
    ------
    ClaimViolation
        If the claim is false, or if the grid or a set is untrue to the grid's instance.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> ledger = Ledger()
    >>> lemma_6_4_discretisation(ledger, grid, problem.variables[:2])
    >>> ledger.tallies()["lemma-6.4"].held > 0
    True
    """
    _discretised(ledger, grid, variables)


def _discretised(ledger: Ledger, grid: Grid, variables: Sequence[Distribution]) -> Rational:
    """M, once it is checked against F."""
    require_grid(ledger, grid, variables)
    value, surrogate = expected_top_sum(variables, grid.r), worth(list(map(grid.profile, variables)), grid.r)
    ledger.reaches("lemma-6.4", "F >= M - eps E", surrogate, value - grid.eps * grid.estimate)
    kept = (1 - ESTIMATE_RATIO * grid.eps) * surrogate
    bounded = value <= ESTIMATE_RATIO * grid.estimate
    reaches_if(ledger, "lemma-6.4", "M >= (1 - 2 eps) F", value, kept, bounded, "a set is worth over 2 E")
    return value


def describes(grid: Grid, guess: Profile, profile: Profile) -> bool:
    """Whether the guess falls short of the profile by at most `grid.delta` in each figure."""
    return is_guess(grid, [guess]) and falls_short_by(grid, grid.delta, guess, profile)


def falls_short_by(grid: Grid, unit: Rational, guess: Profile, profile: Profile) -> bool:
    """Whether each tail is lower by 0 to `unit`, and the excess by 0 to `unit` times the top."""
    levels = {*guess.law.values, *profile.law.values}
    tails = (0 <= profile.law.tail(v) - guess.law.tail(v) <= unit for v in levels)
    return all(tails) and 0 <= profile.excess - guess.excess <= unit * grid.top


def covers(grid: Grid, guess: Profile, profile: Profile) -> bool:
    """Whether the profile has 1 - eps of each figure of the guess."""
    share = 1 - grid.eps
    tails = (profile.law.tail(v) >= share * guess.law.tail(v) for v in guess.law.values)
    return is_guess(grid, [guess]) and all(tails) and profile.excess >= share * guess.excess


def lemma_6_4_cover(ledger: Ledger, grid: Grid, guess: Guess, chosen: Sequence[Distribution]) -> bool:
    """If each `chosen[i]` covers `guess[i]`, which is returned, the set has 1 - eps of its worth."""
    require_grid(ledger, grid, chosen)
    profiles = list(map(grid.profile, chosen))
    covered = len(guess) == len(chosen) <= grid.k and all(
        covers(grid, g, profiles[i]) for i, g in enumerate(guess)
    )
    reached, owed = worth(profiles, grid.r), (1 - grid.eps) * worth(guess, grid.r)
    reaches_if(ledger, "lemma-6.4", "F(S) >= (1 - eps) F(guess)", reached, owed, covered, _UNCOVERED)
    return covered


def lemma_6_4(
    ledger: Ledger,
    grid: Grid,
    reference: Sequence[Distribution],
    guess: Guess,
    chosen: Sequence[Distribution],
) -> None:
    """If `guess[i]` describes `reference[i]` and `chosen[i]` covers it, the chosen set is nearly as good.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    grid : Grid
    reference, chosen : sequence of Distribution
    guess : sequence of Profile

    Raises
    ------
    ClaimViolation
        If the claim is false, or if the grid or a set is untrue to the grid's instance.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> guess = read_guess(problem, grid, Subset([0, 1]))
    >>> best, ledger = problem.variables[:2], Ledger()
    >>> lemma_6_4(ledger, grid, best, guess, best)
    >>> ledger.tallies()["lemma-6.4"].held > 0
    True
    """
    require_grid(ledger, grid, reference)
    eps, estimate, r = grid.eps, grid.estimate, grid.r
    before = list(map(grid.profile, reference))
    described = len(guess) == len(before) <= grid.k and all(
        describes(grid, *pair) for pair in zip(guess, before, strict=True)
    )
    covered = lemma_6_4_cover(ledger, grid, guess, chosen)
    guessed, target, value = worth(guess, r), expected_top_sum(reference, r), expected_top_sum(chosen, r)
    valid = described and covered and value <= ESTIMATE_RATIO * estimate
    sharp = (1 - ESTIMATE_RATIO * eps) * (1 - eps) * (target - 3 * eps * estimate)
    plain = target - SMALL_LOSS * eps * max(target, estimate)
    for statement, left, right, given, because in (
        (
            "F(guess) >= F(S*) - 2 eps E",
            guessed,
            worth(before, r) - 2 * eps * estimate,
            described,
            _UNDESCRIBED,
        ),
        ("M(S) >= (1 - 2 eps) (1 - eps) (M(S*) - 3 eps E)", value, sharp, valid, _UNRELATED),
        (_PRINTED_LOSS, value, plain, valid, _UNRELATED),
    ):
        reaches_if(ledger, "lemma-6.4", statement, left, right, given, because)


# Lemma 6.4 with a pool.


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


def split_of(problem: TopR, guess: Guess, assignment: Assignment) -> Split:
    """The variables on each machine. An empty machine of capacity 1 holds the constant 0."""
    placed = list(zip(assignment.assignment, problem.variables, strict=True))
    on_machine = dict(placed)
    singles = [on_machine.get(i) or Distribution({0: 1}) for i in range(len(guess))]
    return Split(singles, [variable for i, variable in placed if i == len(guess)])


def describes_split(grid: Grid, guess: Guess, pool: Pool, reference: Split) -> bool:
    """Whether each figure is short by at most one unit, and the pool's members are light.

    A member is light if it has probability at most eps of passing the highest crowded level.
    """
    if not is_guess(grid, guess, pool) or len(guess) != len(reference.singles):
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
    if not is_guess(grid, guess, pool) or len(guess) != len(chosen.singles):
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
    require_grid(ledger, grid, chosen.variables)
    statement, share = "F(S) >= (1 - eps) G(guess)", 1 - grid.eps
    if not covers_split(grid, guess, pool, chosen):
        ledger.skip("lemma-6.4", statement, _UNCOVERED)
        return
    profiles = list(map(grid.profile, chosen.variables))
    if crowded := _crowded_level(grid, guess, pool):
        tails = (profile.law.tail(crowded) for profile in profiles)
        kept = expected_top_sum([Distribution({0: 1 - tail, 1: tail}) for tail in tails], grid.r)
        ledger.at_least("lemma-6.4", "a crowded level keeps (1 - eps) r", kept, share * grid.r)
    if (guessed := guess_value(grid, guess, pool)) is None:
        ledger.skip("lemma-6.4", statement, _TOO_LONG)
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
    require_grid(ledger, grid, reference.variables)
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
        ledger.skip("lemma-6.4", statement, _TOO_LONG if described else _UNDESCRIBED)
    target, value = expected_top_sum(reference.variables, r), expected_top_sum(chosen.variables, r)
    valid = described and covers_split(grid, guess, pool, chosen) and value <= ESTIMATE_RATIO * estimate
    sharp = (1 - ESTIMATE_RATIO * eps) * (1 - eps) * ((1 - eps) * (target - eps * estimate) - eps * estimate)
    plain = target - SMALL_LOSS * eps * max(target, estimate)
    for statement, floor in (
        ("M(S) >= (1 - 2 eps) (1 - eps) ((1 - eps) (M(S*) - eps E) - eps E)", sharp),
        (_PRINTED_LOSS, plain),
    ):
        reaches_if(ledger, "lemma-6.4", statement, value, floor, valid, _UNRELATED)


def guess_value(grid: Grid, guess: Guess, pool: Pool) -> tuple[Rational, Rational] | None:
    """An enclosure of G, or `None` if that would take too long."""
    if not _is_quick(grid, guess, pool):
        return None
    excess = sum((single.excess for single in guess), pool.excess)
    low, high = poisson_value(
        [single.law for single in guess], pool, grid.r, _crowded_level(grid, guess, pool)
    )
    return low + excess, high + excess


def _is_quick(grid: Grid, guess: Guess, pool: Pool) -> bool:
    return grid.r**2 * (len(pool.tails) + sum(len(single.law.values) for single in guess)) <= _MOST_WORK


def _crowded_level(grid: Grid, guess: Sequence[Profile], pool: Pool) -> Rational:
    """The highest level at which the guessed tails add up to L - 1 or more, or else 0."""
    singles = Pool.of(guess)
    levels = {*singles.tails, *pool.tails}
    return max((v for v in levels if singles.tail(v) + pool.tail(v) >= grid.crowd - 1), default=ZERO)


# Lemma 6.4 in what a run has: its guess, and the loads that its draw reached.


def figures_reached(
    guess: Guess, pool: Pool | None, loads: Sequence[Sequence[Rational]]
) -> tuple[Guess, Pool]:
    """The guess, with each figure lowered to the load that its machine got, if that is less."""
    reached = []
    for demand, (excess, *tails) in zip(demands_of(guess, pool), loads, strict=True):
        pairs = zip(sorted(demand.tails.items()), tails, strict=False)
        reached.append(Pool({v: min(tail, load) for (v, tail), load in pairs}, min(demand.excess, excess)))
    singles = [Profile(law_of(figures.tails), figures.excess) for figures in reached[: len(guess)]]
    return singles, NO_POOL if pool is None else reached[-1]


def promise(grid: Grid, guess: Guess, pool: Pool | None, loads: Sequence[Sequence[Rational]]) -> Promise:
    """Lemma 6.4 for any guess and any draw: the least that a set with these loads is worth."""
    return promise_of_figures(grid, *figures_reached(guess, pool, loads))


def promise_of_figures(grid: Grid, singles: Guess, rest: Pool) -> Promise:
    """A set that has these figures in full is worth at least (A + X) / (1 + X / top), for any estimate.

    X is the sum of the excesses, and A is the value of the tails, with a Poisson count for the pool.
    """
    if _is_quick(grid, singles, rest):
        below_top = poisson_value([single.law for single in singles], rest, grid.r)[0]
    else:
        sums = Pool.of(singles)
        totals = {v: sums.tail(v) + rest.tail(v) for v in {*sums.tails, *rest.tails}}
        below_top = value_by_means(Pool(totals, ZERO), grid.r)
    excess = sum((single.excess for single in singles), rest.excess)
    return Promise("lemma-6.4", (below_top + excess) / (1 + excess / grid.top))


def without_reference(ledger: Ledger) -> None:
    """Count what a run cannot check when it knows no S*."""
    ledger.skip("lemma-6.4", _PRINTED_LOSS, NO_REFERENCE)


def after_assigning(
    ledger: Ledger,
    problem: TopR,
    grid: Grid,
    guess: Guess,
    pool: Pool | None,
    program: SantaClaus,
    assignment: Assignment,
    promised: Promise,
) -> None:
    """All that Lemma 6.4 claims, without a reference, of an assignment for the guess's program."""
    chosen, statement = split_of(problem, guess, assignment), "the set covers the guess"
    if program.coverage(assignment) >= 1 - grid.eps:
        covered = covers_split(grid, guess, pool or NO_POOL, chosen)
        ledger.holds("lemma-6.4", statement, covered, vacuous=not program.active)
    else:
        ledger.skip("lemma-6.4", statement, _UNCOVERED)
    pooled_cover(ledger, grid, guess, pool or NO_POOL, chosen)
    value = _discretised(ledger, grid, chosen.variables)
    ledger.reaches("lemma-6.4", "M(S) >= (A + X) / (1 + X / top)", value, promised.value)


# Whether the objects that a predicate is given belong together. Anyone may have built them.


def require_grid(ledger: Ledger, grid: Grid, variables: Sequence[Distribution]) -> None:
    """Raise `ClaimViolation` unless the grid and the variables fit its instance. Success is not counted."""
    if grid.flaw is not None:
        ledger.holds("lemma-6.4", grid.flaw, False)
    # The constant 0 stands for an empty machine.
    used = Counter(x.atoms for x in variables if x.values != (ZERO,))
    foreign = grid.problem is not None and not used <= Counter(x.atoms for x in grid.problem.variables)
    if foreign or any(x.values[0] < 0 for x in variables):
        ledger.holds("lemma-6.4", "the variables are the instance's, and none is used twice", False)


def is_guess(grid: Grid, guess: Guess, pool: Pool | None = None) -> bool:
    """Whether there are at most k profiles, every level is on the support, and no figure is negative."""
    pool = pool or Pool({}, ZERO)
    levels = [*pool.tails, *(value for single in guess for value in single.law.values)]
    totals = [total for _, total in sorted(pool.tails.items())]
    return (
        grid.flaw is None
        and len(guess) <= grid.k
        and all(0 <= level <= grid.top and not level % grid.step for level in levels)
        and ZERO not in pool.tails
        and all(total >= above for total, above in pairwise([*totals, ZERO]))
        and min([pool.excess, *(single.excess for single in guess)]) >= 0
    )


public_module(__name__)
