"""A sense and a fallback on laws with infinitely many values, against closed forms and finite twins."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactstoch as es
from exactstoch import Distribution, Rational, check, solve, value_bounds
from exactstoch.core.terms import sign_of
from exactstoch.errors import InvalidProof
from exactstoch.infinite.problem import with_variables
from exactstoch.kinds import checker_of
from exactstoch.laws import Affine, Exponential, Mixture, Normal, Pareto, Poisson, Uniform
from exactstoch.reflection import reference
from tests.reflection.playing import PROBLEMS, build, instances, played, solutions
from tests.support import certified

pytestmark = pytest.mark.filterwarnings("ignore:.*can be negative")
OFFERS = [Exponential(1), Exponential(1)]
few = settings(max_examples=settings().max_examples // 6)


def encloses(one, other, number):
    return min(one, other) - Fraction(1, 10**14) <= Fraction(number) <= max(one, other) + Fraction(1, 10**14)


def disguised(problem):
    """The same instance, on laws that the code cannot tell are finite."""
    return with_variables(problem, map(Affine, problem.variables))


def on_ranges(solution):
    """Only a finite variable's values can be listed."""
    if isinstance(solution, es.AdaptivePolicy):
        return es.AdaptivePolicy(es.PolicyNode(node.probe, ranges=node.ranges) for node in solution.policy)
    return solution


@pytest.mark.parametrize("name", ["prophets", "prophets-fixed", "prophets-random"])
def test_the_cheaper_of_two_unit_exponential_offers_costs_one_less_one_over_e(name):
    result = certified(build(name, OFFERS, sense="min"), epsilon="1e-12")
    assert result.status == "approximate"
    assert encloses(result.bound, result.value, 1 - 1 / math.e)
    assert 0 < result.value - result.bound <= result.bound / 10**12
    assert encloses(*result.details.prophet_bounds, 0.5)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (es.ProbeMax([Exponential(1), Exponential(2), Exponential(3)], 2, sense="min"), 1 / 5),
        (es.ProbeMax(OFFERS, 2, sense="min", fallback=1), (1 - math.exp(-2)) / 2),
        (es.TopR([Exponential(1)] * 3, 3, 2, sense="min"), 1 / 3 + (1 / 3 + 1 / 2)),
        (es.AdaptiveProbeMax([Exponential(1), *OFFERS], 2, sense="min"), 1 / 2),
        (es.ProbeMax([Normal(-5, 1)] * 2, 2, fallback=None), -5 + 1 / math.sqrt(math.pi)),
        (es.Prophets([Pareto(1, "3/2")] * 2, sense="min"), 3 - 2 / math.sqrt(3)),
        (es.Prophets([Uniform(0, 1)] * 2, fallback="1/2"), 89 / 128),
        (
            es.MultiUnitProphets([Exponential(1)] * 3, 2, sense="min"),
            2 - 1 / math.e - math.exp(-1 - 1 / math.e),
        ),
        (es.Pandora([Uniform(0, 1)], [5], sense="min"), 5.5),
        (es.PandoraWithRecall([Uniform(0, 1)] * 2, ["1/8"] * 2, sense="min"), 1 / 2 + 1 / 24),
    ],
)
def test_closed_forms(problem, optimum):
    result = certified(problem, epsilon="1e-4")
    assert result.status != "undecided"
    assert encloses(result.bound, result.value, optimum)
    assert check(problem, result, epsilon="1e-4")
    assert check(problem, optimum, epsilon="1e-3", tolerance="1e-3")
    assert check(problem, optimum + sign_of(problem) / 10, tolerance="1e-3").verdict == "wrong-value"
    assert "could not" not in str(result)


@pytest.mark.parametrize("name", PROBLEMS)
@given(data=st.data())
@few
def test_a_finite_law_in_disguise_has_its_own_optimum(name, data):
    problem = data.draw(instances(name).filter(lambda problem: problem.variables))
    best, sign = reference.optimum(problem), sign_of(problem)
    for time_limit in (0, None):
        result = certified(disguised(problem), epsilon="1/100", time_limit=time_limit)
        assert sign * result.value <= sign * best <= sign * result.bound
        if getattr(result.solution, "thresholds", None) != "best":
            assert sign * result.value <= sign * played(problem, result.solution)
    assert result.status != "undecided" or abs(best) < Rational(1, 100)


@pytest.mark.parametrize("name", PROBLEMS)
@given(data=st.data())
@few
def test_any_solution_is_enclosed_even_with_atoms_on_its_levels(name, data):
    problem = data.draw(instances(name).filter(lambda problem: problem.variables))
    solution = on_ranges(data.draw(solutions(problem)))
    if (value := played(problem, solution)) is None:
        with pytest.raises(es.InfeasibleSolution):
            value_bounds(disguised(problem), solution)
    elif not problem._is_plain:
        low, high = value_bounds(disguised(problem), solution, epsilon="1/100")
        assert low <= value <= high <= low + max(abs(value) / 50, Rational(1, 100))


@pytest.mark.parametrize("name", PROBLEMS)
@given(data=st.data())
@few
def test_a_verdict_in_disguise_is_that_of_brute_force_or_undecided(name, data):
    problem = data.draw(instances(name).filter(lambda problem: problem.variables and not problem._is_plain))
    solution = on_ranges(data.draw(solutions(problem)))
    value, best = played(problem, solution), reference.optimum(problem)
    near = value is not None and abs(value - best) <= abs(best) / 4
    right = "infeasible-solution" if value is None else "accepted" if near else "suboptimal"
    verdict = check(disguised(problem), solution, epsilon="1/4").verdict
    assert verdict == right or (verdict == "undecided" and abs(abs(value - best) - abs(best) / 4) < 0.1)


def test_a_range_holds_its_start_also_when_values_are_costs():
    problem = es.AdaptiveProbeMax([Poisson(1), Distribution({0: 1})], 2, sense="min")
    policy = es.AdaptivePolicy([es.PolicyNode(0, ranges={2: 1}), es.PolicyNode(1)])
    low, high = value_bounds(problem, policy)
    assert encloses(low, high, 1 / math.e)
    assert high - low < 1e-6
    assert [problem.next_probe(policy, [seen]) for seen in (1, 2)] == [None, 1]


def test_no_threshold_takes_all_of_an_unbounded_law():
    problem = es.Prophets(OFFERS, sense="min")
    verdict = check(problem, es.StoppingPolicy([0, 1], [1, 1e300]))
    assert (verdict.verdict, "leave out the last threshold" in verdict.reason) == (
        "infeasible-solution",
        True,
    )
    assert check(problem, es.StoppingPolicy([0, 1], [1]))
    assert check(problem, es.StoppingPolicy([0, 1]))
    assert "the solution costs between 0.729" in check(problem, es.StoppingPolicy([0, 1], [2])).reason
    assert check(es.Prophets([Uniform(0, 1)] * 2, sense="min"), es.StoppingPolicy([0, 1], ["1/2", 1]))


def test_a_stand_in_that_is_too_good_does_not_flatter_the_solution():
    """With the fallback 1 the cost is less, and the same proof holds but for the loss."""
    cheap = solve(es.Prophets(OFFERS, sense="min", fallback=1)).certificate()
    cheap["instance"]["fallback"], cheap["proof"]["stand_in"] = None, "1"
    cheap["result"]["solution"]["thresholds"].pop()
    del cheap["result"]["details"]
    assert "all that is shown" in es.verify(cheap).reason
    cheap["result"] |= {"status": "undecided", "value": "1"}
    assert es.verify(cheap)


def test_false_bounds_on_the_prophet_are_refused():
    certificate = solve(es.Prophets(OFFERS, sense="min")).certificate()
    for bounds in (["0.4", "0.4999"], ["0.5001", "0.6"], ["0.6", "0.4"]):
        certificate["result"]["details"]["prophet_bounds"] = bounds
        assert not es.verify(certificate)


def test_an_optimum_of_zero_is_enclosed_and_the_reason_given():
    result = certified(es.Prophets([Normal(0, 1)], sense="min"))
    assert (result.status, result.bound <= 0 <= result.value < 1e-8) == ("undecided", True)
    assert "too near 0" in result.details.stopped
    assert check(result.problem, 0, absolute_tolerance="1e-6")


def test_a_wild_option_does_not_make_a_small_optimum_pass_for_zero():
    result = certified(es.Prophets([Exponential(10**6), Exponential("1e-9")], sense="min"), epsilon="1/100")
    assert (result.status, result.bound <= Rational(1, 10**6) <= 2 * result.value) == ("approximate", True)


def test_many_copies_in_a_random_order_are_valued_by_rounding():
    copies = 30_000
    law = Distribution({5: copies**2 - copies - 1, 4: copies, -copies: 1}, normalize=True)
    problem = es.RandomOrderProphets([law] * copies, sense="min")
    result = solve(problem, epsilon="1e-9", time_limit=None)
    low, high = value_bounds(problem, result.solution)
    assert result.bound <= low < high <= result.value
    assert check(problem, result)
    assert check(problem, {"solution": result.solution, "value": low - 1}).verdict == "wrong-value"
    with pytest.raises(InvalidProof, match="to cost as much as"):
        checker_of(problem).confirm_result(problem, replace(result._outcome, value=result.bound))


def test_a_random_order_beyond_the_table_still_has_a_true_interval():
    problem = es.RandomOrderProphets([Exponential(Rational(20 + j, 30)) for j in range(30)], sense="min")
    result = certified(problem, epsilon="1/2")
    assert 0 < result.bound <= result.details.prophet_bounds[1] < result.value < 1
    certificate = result.certificate()
    certificate["proof"]["witness"]["thresholds"] = [None] * 30
    assert not es.verify(certificate)


def test_the_last_arrival_is_taken_whatever_it_costs():
    problem = es.RandomOrderProphets([Mixture([1], [Exponential(1)]), Exponential(2)], sense="min")
    first, last = (problem.cutoff(es.ArrivalPolicy("best"), arrived) for arrived in ([0], [0, 1]))
    assert (abs(first - Rational(1, 2)) < 1e-18, last) == (True, math.inf)
