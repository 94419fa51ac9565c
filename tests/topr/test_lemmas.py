"""The predicates of Section 6.2 hold, skip and fail when they should."""

from dataclasses import replace

import pytest

from exactstoch import Distribution, TopR
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimViolation, Ledger, Tally
from exactstoch.topr import lemmas, scheme
from exactstoch.topr.scheme import Grid, Profile
from tests.support import DIE
from tests.topr.test_paper_large_r import FRACTIONAL

# The step is 1/5, the top 40, and delta 1/200.
GRID = Grid(Rational(4), Rational(1, 10), 2, 2)
HALF, HAIR = Rational(1, 2), Rational(1, 10**9)
RELAXATION = scheme.solve_relaxation(FRACTIONAL)


def coin(chance, excess=ZERO):
    return Profile(Distribution({0: 1 - chance, 2: chance}), excess)


@pytest.mark.parametrize(
    ("guess", "allowed"),
    [
        (coin(HALF, ONE), True),
        (coin(HALF - GRID.delta, 1 - GRID.delta * GRID.top), True),
        (coin(HALF + HAIR, ONE), False),
        (coin(HALF, 1 + HAIR), False),
        (coin(HALF - GRID.delta - HAIR, ONE), False),
        (coin(HALF, 1 - GRID.delta * GRID.top - HAIR), False),
    ],
)
def test_a_guess_may_fall_short_by_one_unit(guess, allowed):
    assert lemmas.describes(GRID, guess, coin(HALF, ONE)) == allowed


@pytest.mark.parametrize(("tail", "excess", "covered"), [(0, 0, True), (HAIR, 0, False), (0, HAIR, False)])
def test_a_cover_may_fall_short_by_eps(tail, excess, covered):
    share = 1 - GRID.eps
    assert lemmas.covers(GRID, coin(HALF, ONE), coin(share * HALF - tail, share - excess)) == covered


def test_lemma_6_4_holds_for_a_cover_and_skips_another_set():
    ledger, guess = Ledger(), [GRID.profile(DIE)]
    lemmas.lemma_6_4(ledger, GRID, [DIE], guess, [DIE])
    lemmas.lemma_6_4(ledger, GRID, [DIE], guess, [Distribution({5: 1})])
    lemmas.lemma_6_4(ledger, GRID, [DIE], [coin(HALF)], [DIE])
    assert ledger.statements("lemma-6.4")["M(S) >= M(S*) - 6 eps max(M(S*), E)"] == Tally(held=1, skipped=2)


def test_the_cut_at_the_top_needs_an_estimate_near_the_value():
    ledger = Ledger()
    lemmas.lemma_6_4_discretisation(ledger, replace(GRID, r=1), [Distribution({1000: 1})] * 2)
    assert ledger.statements("lemma-6.4")["M >= (1 - 2 eps) F"] == Tally(skipped=1)


@pytest.mark.parametrize(
    "forged",
    [
        replace(RELAXATION, value=RELAXATION.value + 1),
        replace(RELAXATION, x=(ONE,) * 24),
        replace(RELAXATION, x=(ZERO,) * 24),
        replace(RELAXATION, x=RELAXATION.x[1:]),
    ],
)
def test_an_infeasible_point_is_not_a_solution_and_is_skipped(forged):
    ledger = Ledger()
    assert not lemmas.solves_relaxation(FRACTIONAL, forged)
    lemmas.lemma_6_5(ledger, FRACTIONAL, forged, HALF, [HALF] * 24)
    assert ledger.tallies() == {"lemma-6.5": Tally(skipped=2)}


def test_keeping_more_than_r_values_is_not_a_solution():
    assert not lemmas.solves_relaxation(TopR(FRACTIONAL.variables, 13, 8), RELAXATION)


def test_a_bound_below_a_set_is_caught():
    with pytest.raises(ClaimViolation, match="LP >= M"):
        lemmas.lemma_6_5_bound(Ledger(), RELAXATION, RELAXATION.value + HAIR)


@pytest.mark.parametrize(("chance", "message"), [(Rational(1, 10), "E M"), (ONE, r"\|S\| > k")])
def test_chances_that_are_too_low_or_too_high_are_caught(chance, message):
    chances = [chance if x else ZERO for x in RELAXATION.x]
    with pytest.raises(ClaimViolation, match=message):
        lemmas.lemma_6_5(Ledger(), FRACTIONAL, RELAXATION, Rational(1, 4), chances)


@pytest.mark.parametrize("change", [{"value": RELAXATION.value + 1}, {"problem": None}])
def test_a_bound_that_is_not_shown_to_solve_the_program_is_not_held(change):
    ledger = Ledger()
    lemmas.lemma_6_5_bound(ledger, replace(RELAXATION, **change), ONE)
    assert ledger.tallies() == {"lemma-6.5": Tally(skipped=1)}


@pytest.mark.parametrize("factor", [Rational(4, 5), 2 * ONE])
def test_chances_must_be_those_of_the_solution(factor):
    with pytest.raises(ClaimViolation, match="chance"):
        lemmas.lemma_6_5(Ledger(), FRACTIONAL, RELAXATION, Rational(1, 4), [factor * x for x in RELAXATION.x])


def test_a_point_above_k_is_no_vertex_and_a_negative_figure_is_no_guess():
    assert not lemmas.overflows_rarely(FRACTIONAL, [ONE] * 22 + [HALF] * 2)
    assert not lemmas.covers(GRID, coin(HALF, -ONE), coin(HALF))
    assert not lemmas.describes(GRID, coin(HALF, -HAIR), coin(HALF))


def test_a_point_that_is_feasible_but_not_optimal_is_refused_as_a_bound():
    y = tuple(tuple(taken / 2 for taken in row) for row in RELAXATION.y)
    halved, ledger = replace(RELAXATION, y=y, value=RELAXATION.value / 2), Ledger()
    assert lemmas.solves_relaxation(FRACTIONAL, halved)
    with pytest.raises(ClaimViolation, match="is optimal"):
        lemmas.lemma_6_5_bound(ledger, halved, ONE)
    lemmas.lemma_6_5_bound(ledger, replace(RELAXATION), ONE)
    assert ledger.tallies() == {"lemma-6.5": Tally(held=1)}
