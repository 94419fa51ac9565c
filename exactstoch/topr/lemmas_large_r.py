"""Lemma 6.5 with explicit constants, as predicates. `lemmas` gathers the public ones."""

from collections.abc import Sequence
from itertools import accumulate
from math import prod

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimId, Ledger, Promise
from exactstoch.probemax.paper import add_mass_at_zero
from exactstoch.probemax.problem import Subset, probed
from exactstoch.topr.paper import Pool, Profile
from exactstoch.topr.paper_large_r import LARGE_LOSS, OVERFLOW_LOSS, LargeTrace, Relaxation, is_large
from exactstoch.topr.poisson import value_by_means
from exactstoch.topr.problem import TopR, expected_top_sum

PRINTED_LOSS = "some feasible draw has M(S) >= (1 - 2 eps) LP"
_UNSOLVED = "the point does not solve the LP"
# A few seconds. Past this the average over all draws is not checked, though the draw itself still is.
_MOST_WORK_FOR_AVERAGE = 2 * 10**10


def solves_relaxation(problem: TopR, relaxation: Relaxation) -> bool:
    """Whether (x, y) meets every constraint of the LP and has the stated value."""
    x, y, variables = relaxation.x, relaxation.y, problem.variables
    if len(x) != len(variables) or [len(row) for row in y] != [len(v.values) for v in variables]:
        return False
    entries = [(x[i], y[i][j], *atom) for i, v in enumerate(variables) for j, atom in enumerate(v.atoms)]
    return (
        all(0 <= taken <= mass * probed and probed <= 1 for probed, taken, _, mass in entries)
        and sum(x, ZERO) <= problem.k
        and sum((taken for _, taken, _, _ in entries), ZERO) <= problem.r
        and sum((taken * value for _, taken, value, _ in entries), ZERO) == relaxation.value
    )


def overflows_rarely(problem: TopR, x: Sequence[Rational]) -> bool:
    """Whether x has the shape of a vertex: within k if all is drawn, or else one over with two fractions."""
    if (
        len(x) != len(problem.variables)
        or not all(0 <= share <= 1 for share in x)
        or sum(x, ZERO) > problem.k
    ):
        return False
    support = [share for share in x if share]
    fractions = sum(share < 1 for share in support)
    return len(support) <= problem.k or (fractions == 2 and problem.k >= problem.r)


def lemma_6_5_bound(ledger: Ledger, optimal: Relaxation, value: Rational) -> None:
    """The LP's optimum is at least the `value` of any feasible set.

    It counts as held only if `optimal` solves the LP of the problem that it names. A point that meets the
    constraints but is not optimal bounds nothing, and is a violation.
    """
    solved = optimal.problem is not None and solves_relaxation(optimal.problem, optimal)
    if solved and optimal.value != optimal.optimum:
        ledger.equal("lemma-6.5", "(x, y) is optimal", optimal.value, optimal.optimum)
    given = solved or optimal.value < value
    reaches_if(ledger, "lemma-6.5", "LP >= M(S)", optimal.value, value, given, _UNSOLVED)


def lemma_6_5_levels(ledger: Ledger, problem: TopR, relaxation: Relaxation) -> None:
    """The LP's value is at most the integral of min(r, m_t), where m_t values are expected to reach t."""
    pairs = zip(relaxation.x, problem.variables, strict=False)
    atoms = sorted(((value, x * mass) for x, v in pairs if x for value, mass in v.atoms), reverse=True)
    integral, room = ZERO, Rational(problem.r)
    for value, mass in atoms:
        integral, room = integral + value * min(mass, room), max(room - mass, ZERO)
    statement, feasible = "the integral of min(r, m_t) >= LP", solves_relaxation(problem, relaxation)
    reaches_if(ledger, "lemma-6.5", statement, integral, relaxation.value, feasible, _UNSOLVED)


def lemma_6_5(
    ledger: Ledger, problem: TopR, relaxation: Relaxation, eps: Rational, chances: Sequence[Rational]
) -> None:
    """Drawing each variable with its chance, meant to be (1 - eps) x, keeps the LP's value on average.

    The averages over all draws are exact: a variable that may not be drawn is one that may be 0.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    problem : TopR
    relaxation : Relaxation
    eps : Rational
    chances : sequence of Rational

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> relaxation, eps, ledger = solve_relaxation(problem), Rational(1, 2), Ledger()
    >>> lemma_6_5(ledger, problem, relaxation, eps, [(1 - eps) * x for x in relaxation.x])
    >>> ledger.tallies()["lemma-6.5"].held > 0
    True
    """
    if len(chances) != len(problem.variables) or not all(0 <= chance <= 1 for chance in chances):
        ledger.holds("lemma-6.5", "each variable has a chance from 0 to 1", False)
    r, k, lp = max(problem.r, 1), problem.k, relaxation.value
    drawn = [
        (variable, chance) for variable, chance in zip(problem.variables, chances, strict=True) if chance
    ]
    mean = expected_top_sum([add_mass_at_zero(variable, 1 - chance) for variable, chance in drawn], problem.r)
    kept = (1 - eps) * (1 - 1 / (4 * eps * r)) * lp
    feasible = solves_relaxation(problem, relaxation)
    reaches_if(
        ledger, "lemma-6.5", "E M(S) >= (1 - eps) (1 - 1 / (4 eps r)) LP", mean, kept, feasible, _UNSOLVED
    )
    # With k + 1 variables in play, the one draw that is too large is the draw of them all.
    whole = expected_top_sum([variable for variable, _ in drawn], problem.r) if len(drawn) > k else ZERO
    lost = whole * prod((chance for _, chance in drawn), start=ONE)
    vertex = feasible and overflows_rarely(problem, relaxation.x) and k * whole <= (k + 1) * lp
    statement = "E[M(S); |S| > k] <= LP / (10 eps r)"
    if vertex:
        ledger.at_most("lemma-6.5", statement, lost, OVERFLOW_LOSS / (eps * r) * lp, vacuous=not lost)
    else:
        ledger.skip("lemma-6.5", statement, "the point is no vertex of the LP")
    if feasible and list(chances) != [(1 - eps) * share for share in relaxation.x]:
        ledger.holds("lemma-6.5", "each chance is (1 - eps) x", False)


def before_drawing(
    ledger: Ledger, problem: TopR, relaxation: Relaxation, eps: Rational, chances: Sequence[Rational]
) -> None:
    """All that Lemma 6.5 claims of the LP's vertex and of the average draw."""
    idle = not relaxation.value
    ledger.holds("lemma-6.5", "(x, y) solves the LP", solves_relaxation(problem, relaxation), vacuous=idle)
    vertex = overflows_rarely(problem, relaxation.x)
    ledger.holds("lemma-6.5", "x is a vertex", vertex, vacuous=idle or problem.k >= len(problem.variables))
    lemma_6_5_levels(ledger, problem, relaxation)
    if _work_for_average(problem, chances) <= _MOST_WORK_FOR_AVERAGE:
        lemma_6_5(ledger, problem, relaxation, eps, chances)
    else:
        ledger.skip("lemma-6.5", "the exact average over all draws", "it would take too long")


def _work_for_average(problem: TopR, chances: Sequence[Rational]) -> int:
    """The exact average takes r steps for each atom, on numbers as long as all denominators together."""
    drawn = [
        (variable, chance) for variable, chance in zip(problem.variables, chances, strict=True) if chance
    ]
    if problem.r >= len(drawn):
        return 0
    atoms = sum(value > 0 for variable, _ in drawn for value in variable.values)
    bits = sum(
        max((chance * mass).denominator.bit_length() for mass in x.probabilities) for x, chance in drawn
    )
    return problem.r * atoms * bits


def after_drawing(ledger: Ledger, problem: TopR, trace: LargeTrace, eps: Rational) -> None:
    """The best feasible draw is worth at most LP, and for large r at least (1 - 2 eps) LP."""
    any_draw(ledger, problem, trace.relaxation, trace.subset, trace.value)
    target, large = (1 - LARGE_LOSS * eps) * trace.relaxation.value, is_large(problem.r, eps)
    reaches_if(ledger, "lemma-6.5", PRINTED_LOSS, trace.value, target, large, "r is at most 1 / (2 eps)^3")


def any_draw(ledger: Ledger, problem: TopR, optimal: Relaxation, drawn: Subset, value: Rational) -> None:
    """Whatever r is, a feasible draw is worth at most LP, and at least what its sums of tails promise."""
    lemma_6_5_bound(ledger, optimal, value)
    least = value_by_means(Pool.of(Profile(x, ZERO) for x in probed(problem, drawn)), problem.r)
    ledger.reaches("lemma-6.5", "M(S) >= what its sums of tails promise", value, least)


def demands_of_solution(problem: TopR, y: Sequence[Sequence[Rational]]) -> Pool:
    """At each positive level, the sum of the y from there up. These integrate to the LP's value."""
    kept: dict[Rational, Rational] = {}
    for variable, row in zip(problem.variables, y, strict=True):
        for value, share in zip(variable.values, row, strict=True):
            if value and share:
                kept[value] = kept.get(value, ZERO) + share
    levels = sorted(kept, reverse=True)
    return Pool(dict(zip(levels, accumulate(map(kept.__getitem__, levels)), strict=True)), ZERO)


def promise(problem: TopR, relaxation: Relaxation, drawn: Subset) -> Promise:
    """Lemma 6.5 for any draw. The LP's solution takes the place of a guess.

    The set's load at a level is its sum of tails. As for small r, a load counts only up to its demand.
    """
    demands = demands_of_solution(problem, relaxation.y)
    loads = Pool.of(Profile(x, ZERO) for x in probed(problem, drawn))
    reached = {v: min(demands.tail(v), loads.tail(v)) for v in {*demands.tails, *loads.tails}}
    return Promise("lemma-6.5", value_by_means(Pool(reached, ZERO), problem.r))


def reaches_if(
    ledger: Ledger, claim: ClaimId, statement: str, left: Rational, right: Rational, given: bool, because: str
) -> None:
    """`Ledger.reaches` if the hypothesis is `given`, and otherwise a skip for this reason."""
    if given:
        ledger.reaches(claim, statement, left, right)
    else:
        ledger.skip(claim, statement, because)
