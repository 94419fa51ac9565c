"""Answers and results on laws, in the forms that floating-point solvers and users give them."""

import pytest

from exactstoch import (
    AdaptivePolicy,
    AdaptiveProbeMax,
    ArrivalPolicy,
    Distribution,
    FixedOrderProphets,
    IndexPolicy,
    InputError,
    Pandora,
    PandoraWithRecall,
    PolicyNode,
    ProbeMax,
    Prophets,
    RandomOrderProphets,
    Rational,
    StoppingPolicy,
    check,
    dump,
    load_result,
    solve,
    value_bounds,
)
from exactstoch.laws import Exponential, Mixture, Normal, Pareto, Poisson, Uniform

# The float nearest to 5/3 is above it, and the one nearest to 1/3 is below it.
RISKY = Distribution({"1/3": "1/2", "5/3": "1/2"})
MIXED = [RISKY, Uniform(0, 1)]
FINITE = AdaptiveProbeMax([RISKY, Distribution({0: "1/2", 4: "1/2"})], 2)


@pytest.mark.parametrize(
    "problem, solution",
    [
        (Prophets(MIXED), StoppingPolicy([0, 1], [5 / 3, 0])),
        (FixedOrderProphets(MIXED), StoppingPolicy([0, 1], [5 / 3, 0])),
        (Pandora(MIXED, [0, 0]), StoppingPolicy([0, 1], [5 / 3, 0])),
        (RandomOrderProphets([RISKY, Uniform(0, "1/100")]), ArrivalPolicy([1 / 3 + 1e-16, None])),
        (AdaptiveProbeMax(MIXED, 2), AdaptivePolicy([PolicyNode(0, {1 / 3: 1}), PolicyNode(1)])),
        (FINITE, AdaptivePolicy([PolicyNode(0, ranges={1 / 3 + 1e-16: 1}), PolicyNode(1)])),
    ],
)
def test_a_tolerance_forgives_a_rounded_value_of_a_finite_variable(problem, solution):
    assert check(problem, solution, epsilon="1/100").verdict == "suboptimal"
    verdict = check(problem, solution, epsilon="1/100", tolerance="1e-9")
    assert verdict and "a number that was read as" in verdict.reason


def test_a_claimed_value_may_be_that_of_either_reading():
    def verdict(value):
        answer = {"solution": StoppingPolicy([0, 1], [5 / 3, 0]), "value": value}
        return check(Prophets(MIXED), answer, epsilon="1/100", tolerance="1e-9").verdict

    assert [verdict(value) for value in (13 / 12, 0.5, 1.0)] == ["accepted", "suboptimal", "wrong-value"]


@pytest.mark.parametrize(
    "problem, solution, verdict",
    [
        (Prophets([Normal(100, 1)] * 2), StoppingPolicy([0, 1], [100, -1e300]), "accepted"),
        (Prophets([Normal(0, 1)] * 2), StoppingPolicy([0, 1], [1e300, -1e300]), "suboptimal"),
        (RandomOrderProphets([Normal(100, 1)]), ArrivalPolicy([-1e300]), "accepted"),
        (PandoraWithRecall([Exponential(1)] * 2, [0, 0]), IndexPolicy([1e300, 1e300]), "accepted"),
        (
            AdaptiveProbeMax([Exponential(1)] * 2, 2),
            AdaptivePolicy([PolicyNode(0, ranges={0: 1, 1e300: None}), PolicyNode(1)]),
            "accepted",
        ),
    ],
)
def test_a_huge_number_may_stand_for_infinity(problem, solution, verdict):
    assert check(problem, solution, epsilon="1/100").verdict == verdict


@pytest.mark.parametrize(
    "problem, epsilon",
    [
        (Prophets([Normal(0, 1), Exponential(1)]), "1e-50"),
        (ProbeMax([Normal(0, 1), Exponential(1)], 2), "1e-4"),
    ],
)
def test_a_result_far_finer_than_the_check_is_accepted(problem, epsilon):
    assert check(problem, solve(problem, epsilon=epsilon).certificate(), epsilon="1/10")


def test_a_result_that_leaves_out_its_thresholds_has_words():
    certificate = solve(Prophets([Normal(0, 1), Exponential(1)])).certificate()
    del certificate["result"]["solution"]["thresholds"]
    assert "follow the best stopping rule" in str(load_result(certificate))


@pytest.mark.parametrize("law", [RISKY, Normal(3, 1)])
def test_a_solution_of_another_problem_has_no_value(law):
    with pytest.raises(InputError, match="the type Subset, not ArrivalPolicy"):
        value_bounds(ProbeMax([law], 1), ArrivalPolicy("best"))


@pytest.mark.parametrize("level", [float("nan"), float("inf"), "high"])
def test_a_level_that_is_no_finite_number_has_no_value(level):
    law = Uniform(0, 1)
    for problem, solution in (
        (Prophets([law]), StoppingPolicy([0], [level])),
        (AdaptiveProbeMax([law], 1), AdaptivePolicy([PolicyNode(0, ranges={level: None})])),
        *((RandomOrderProphets([x]), ArrivalPolicy([level])) for x in (law, RISKY)),
        *((PandoraWithRecall([x], [0]), IndexPolicy([level])) for x in (law, RISKY)),
    ):
        with pytest.raises(InputError, match=r"give a (finite )?number"):
            value_bounds(problem, solution)
        assert check(problem, solution).verdict == "malformed"
    with pytest.raises(InputError, match=r"indices\[0\]"):
        IndexPolicy([level, 2]).next_box([])
    with pytest.raises(InputError, match=r"thresholds\[0\]"):
        RandomOrderProphets([law]).cutoff(ArrivalPolicy([level]), [0])


def test_a_step_refuses_a_set_since_it_has_no_order():
    policy = AdaptivePolicy([PolicyNode(0, ranges={0: 1}), PolicyNode(1)])
    for step in (
        lambda seen: FINITE.next_probe(policy, seen),
        lambda seen: AdaptiveProbeMax(MIXED, 2).next_probe(policy, seen),
        lambda seen: RandomOrderProphets(MIXED).cutoff(ArrivalPolicy("best"), seen),
        IndexPolicy([5, 5]).next_box,
    ):
        with pytest.raises(InputError, match="order"):
            step({1, 0})


def test_a_subclass_may_build_on_the_excess_of_its_family():
    class Shifted(Exponential):
        def excess_bounds(self, level, bits=64):
            return super().excess_bounds(level - 5, bits)

    result = solve(Prophets([Shifted(1)]))
    assert result.value <= 6 <= result.bound and result.status != "undecided"


class Sure(Mixture):
    """The constant 1, whatever its parts are."""

    def excess_bounds(self, level, bits=64):
        return (max(1 - level, Rational(0)),) * 2


def test_a_mixture_with_an_excess_of_its_own_is_the_users():
    problem = Prophets([Sure([1], [Uniform(0, 1)])])
    assert "enclosures that your Sure gave" in str(solve(problem))
    with pytest.raises(InputError):
        dump(problem)


def test_a_result_with_no_gap_still_says_what_it_trusts():
    result = solve(ProbeMax([Sure([1], [Uniform(0, 1)])], 0))
    assert result.value == result.bound == 0 and "enclosures that your Sure gave" in str(result)


def test_an_optimum_of_0_has_the_tolerance_that_it_has_on_a_finite_law():
    for law in (Uniform(-2, -1), Distribution({-2: "1/2", -1: "1/2"})):
        verdicts = [check(Prophets([law]), value, tolerance="1e-9").verdict for value in (1e-17, 1e-8)]
        assert verdicts == ["accepted", "wrong-value"]


def test_an_index_too_far_to_be_found_costs_no_result_and_no_verdict():
    boxes = [Pareto(1, "1.0001")], [1]
    result = solve(Pandora(*boxes), epsilon="1e-2")
    assert result.value == 9999 and "its index is too far from 0" in str(result)
    assert check(PandoraWithRecall(*boxes), IndexPolicy([5]), epsilon="1e-2")
    assert check(PandoraWithRecall(*boxes), IndexPolicy([0]), epsilon="1e-2").verdict == "suboptimal"


def test_single_values_of_an_infinite_law_are_malformed_and_not_infeasible():
    problem = AdaptiveProbeMax([Poisson(1), Distribution({1: 1})], 2)
    verdict = check(problem, AdaptivePolicy([PolicyNode(0, {0: 1}), PolicyNode(1)]))
    assert verdict.verdict == "malformed" and "branch with 'ranges'" in verdict.reason
