"""Lemmas 6.4 and 6.5 with explicit constants, as predicates. The proofs are in docs/schemes/top-r.md.

M is the expected sum of the r largest values, and F is the `worth` of a list of profiles.
"""

from collections.abc import Sequence
from math import prod

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimId, Ledger
from exactstoch.distribution import Distribution
from exactstoch.probemax.paper import ESTIMATE_RATIO, add_mass_at_zero
from exactstoch.topr.lemmas import ties
from exactstoch.topr.lemmas.objects import Grid, Guess, Relaxation
from exactstoch.topr.lemmas.parameters import OVERFLOW_LOSS, SMALL_LOSS
from exactstoch.topr.lemmas.pooled import Split, pooled_cover, pooled_guarantee
from exactstoch.topr.lemmas.profiles import covers, describes, worth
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
    ties.require_grid(ledger, grid, variables)
    value, surrogate = expected_top_sum(variables, grid.r), worth(list(map(grid.profile, variables)), grid.r)
    ledger.reaches("lemma-6.4", "F >= M - eps E", surrogate, value - grid.eps * grid.estimate)
    kept = (1 - ESTIMATE_RATIO * grid.eps) * surrogate
    bounded = value <= ESTIMATE_RATIO * grid.estimate
    _reaches_if(ledger, "lemma-6.4", "M >= (1 - 2 eps) F", value, kept, given=bounded)


def lemma_6_4_cover(ledger: Ledger, grid: Grid, guess: Guess, chosen: Sequence[Distribution]) -> bool:
    """If each `chosen[i]` covers `guess[i]`, which is returned, the set has 1 - eps of its worth."""
    ties.require_grid(ledger, grid, chosen)
    profiles = list(map(grid.profile, chosen))
    covered = len(guess) == len(chosen) <= grid.k and all(
        covers(grid, g, profiles[i]) for i, g in enumerate(guess)
    )
    reached, owed = worth(profiles, grid.r), (1 - grid.eps) * worth(guess, grid.r)
    _reaches_if(ledger, "lemma-6.4", "F(S) >= (1 - eps) F(guess)", reached, owed, given=covered)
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
    ties.require_grid(ledger, grid, reference)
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
    for statement, left, right, given in (
        ("F(guess) >= F(S*) - 2 eps E", guessed, worth(before, r) - 2 * eps * estimate, described),
        ("M(S) >= (1 - 2 eps) (1 - eps) (M(S*) - 3 eps E)", value, sharp, valid),
        ("M(S) >= M(S*) - 6 eps max(M(S*), E)", value, plain, valid),
    ):
        _reaches_if(ledger, "lemma-6.4", statement, left, right, given=given)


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

    It counts as held only if `optimal` solves the LP of the problem that it names.
    """
    solved = optimal.problem is not None and solves_relaxation(optimal.problem, optimal)
    _reaches_if(
        ledger, "lemma-6.5", "LP >= M(S)", optimal.value, value, given=solved or optimal.value < value
    )


def lemma_6_5_levels(ledger: Ledger, problem: TopR, relaxation: Relaxation) -> None:
    """The LP's value is at most the integral of min(r, m_t), where m_t values are expected to reach t."""
    pairs = zip(relaxation.x, problem.variables, strict=False)
    atoms = sorted(((value, x * mass) for x, v in pairs if x for value, mass in v.atoms), reverse=True)
    integral, room = ZERO, Rational(problem.r)
    for value, mass in atoms:
        integral, room = integral + value * min(mass, room), max(room - mass, ZERO)
    statement, feasible = "the integral of min(r, m_t) >= LP", solves_relaxation(problem, relaxation)
    _reaches_if(ledger, "lemma-6.5", statement, integral, relaxation.value, given=feasible)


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
    _reaches_if(ledger, "lemma-6.5", "E M(S) >= (1 - eps) (1 - 1 / (4 eps r)) LP", mean, kept, given=feasible)
    # With k + 1 variables in play, the one draw that is too large is the draw of them all.
    whole = expected_top_sum([variable for variable, _ in drawn], problem.r) if len(drawn) > k else ZERO
    lost = whole * prod((chance for _, chance in drawn), start=ONE)
    vertex = feasible and overflows_rarely(problem, relaxation.x) and k * whole <= (k + 1) * lp
    statement = "E[M(S); |S| > k] <= LP / (10 eps r)"
    if vertex:
        ledger.at_most("lemma-6.5", statement, lost, OVERFLOW_LOSS / (eps * r) * lp, vacuous=not lost)
    else:
        ledger.skip("lemma-6.5", statement)
    if feasible and list(chances) != [(1 - eps) * share for share in relaxation.x]:
        ledger.holds("lemma-6.5", "each chance is (1 - eps) x", False)


def _reaches_if(
    ledger: Ledger, claim: ClaimId, statement: str, left: Rational, right: Rational, *, given: bool
) -> None:
    if given:
        ledger.reaches(claim, statement, left, right)
    else:
        ledger.skip(claim, statement)
