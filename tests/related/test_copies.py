"""A random order on more copies than exact numbers allow, and the prophet's bounds on finite laws."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import (
    ArrivalPolicy,
    Distribution,
    Prophets,
    RandomOrderProphets,
    Rational,
    Run,
    check,
    solve,
    verify,
)
from exactstoch.kinds import kind_of
from exactstoch.prophets.problem.maximum import prophet_enclosure
from exactstoch.related.prophets_random import reference
from tests.support import awkward_variables

BEST = ArrivalPolicy("best")


def hardness(copies):
    """After Giambartolomei, Mallmann-Trenn and Saona, arXiv:2304.04024."""
    rare, rarer = Rational("0.421") / copies, Rational(1, copies**2)
    law = Distribution({0: 1 - rare - rarer, "1.24": rare, copies: rarer})
    return RandomOrderProphets([*[law] * copies, Distribution({"0.789": 1})])


@pytest.fixture(scope="module")
def result():
    return solve(hardness(30_000), epsilon="1e-7", time_limit=None)


@given(awkward_variables(3, negative=True), st.integers(1, 2))
def test_the_rounded_table_encloses_the_optimum(variables, copies):
    problem = RandomOrderProphets(variables * copies)
    low, high = problem._table.enclosed().of(-1)
    assert low <= reference.optimum(problem) <= high <= low * (1 + Rational(1, 2**100))


@given(awkward_variables(4, negative=True), st.integers(1, 3))
def test_the_rounded_sweep_encloses_the_prophet(variables, copies):
    low, high = prophet_enclosure(variables * copies)
    assert low <= Prophets(variables * copies).prophet_value <= high <= low * (1 + Rational(1, 2**62))


def test_the_published_ratio_is_proved(result):
    assert (result.status, result.solution) == ("approximate", BEST)
    assert Rational("0.72349") < result.bound / result.details.prophet_bounds[0] < Rational("0.7235")
    assert "Value:  at least 1.4064" in str(result) and "prophet's is about 0.72349" in str(result)


def test_a_forged_rounded_result_is_refused(result):
    certificate = result.certificate()
    figures = certificate["result"]
    del figures["details"]
    for key, other, fault in (("value", "bound", "worth only"), ("bound", "value", "above the bound")):
        assert fault in verify({**certificate, "result": {**figures, key: figures[other]}}).reason


def test_answers_with_the_best_rule_are_judged(result):
    def verdict(value, **options):
        return check(result.problem, {"solution": BEST, "value": value}, **options).verdict

    assert check(result.problem, BEST) and check(result.problem, result)
    assert verdict(float(result.value), tolerance="1e-12") == "accepted"
    assert verdict(float(result.value)) == verdict("1.41", tolerance="1e-6") == "wrong-value"
    assert verdict(result.problem._rounded_worth(BEST).low) == "undecided"
    low = {"solution": BEST, "value": 0, "bound": 0}
    assert check(result.problem, {**low, "status": "optimal"}).verdict == "wrong-value"


def test_rounding_does_not_refute_a_best_rule_that_gets_all_that_the_prophet_does():
    problem = RandomOrderProphets([Distribution({0: "99999/100000", 1: "1/100000"})] * 60_000)
    assert problem._rounded_worth(BEST) is not None
    assert check(problem, BEST, against="prophet").verdict == "undecided"
    assert check(problem, BEST, against="prophet", epsilon="1e-9")


@pytest.mark.parametrize(
    "bounds, valid",
    [(["5/3", "5/3"], True), (["1", "2"], True), (["1.6666667", "2"], False), (["2", "1"], False)],
)
@pytest.mark.parametrize("known", [{}, {"prophet": "5/3"}])
def test_the_prophets_bounds_are_checked(bounds, valid, known):
    certificate = solve(Prophets([Distribution({1: "2/3", 3: "1/3"})])).certificate()
    certificate["result"]["details"] = {"prophet_bounds": bounds, **known}
    assert verify(certificate).valid == valid


def test_a_long_fraction_is_worded_as_a_decimal():
    result = solve(RandomOrderProphets([Distribution({0: "6/7", 1: "1/7"})] * 50))
    assert "gets about 0.9995506." in str(result) and "prophet's is 1." in str(result)
    low, high = result.details.prophet_bounds
    assert low < result.details.prophet < high and high.denominator < 10**20


def test_the_first_solution_takes_something():
    problem = RandomOrderProphets([Distribution({0: "1/2", 10 + j: "1/2"}) for j in range(300)])
    outcome = kind_of(problem).trivial(problem, Run())
    assert outcome.value > Rational(9, 10) * outcome.bound
