"""Fixed and random orders, and boxes with recall, on laws with infinitely many values."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    AdaptivePolicy,
    AdaptiveProbeMax,
    ArrivalPolicy,
    Distribution,
    FixedOrderProphets,
    IndexPolicy,
    Pandora,
    PandoraWithRecall,
    PolicyNode,
    RandomOrderProphets,
    Rational,
    Run,
    StoppingPolicy,
    Subset,
    TopR,
    check,
    solve,
    value_bounds,
)
from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.infinite.proof.checker import valuation_of
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.kinds import checker_of, kind_of
from exactstoch.laws import Exponential, Mixture, Uniform
from tests.laws.cases import MIX, OwnUniform, assert_encloses
from tests.support import Polls, awkward_variables, certified

UNIT, WIDE = Uniform(0, 1), Uniform(0, 2)
PROBLEMS = [FixedOrderProphets(MIX), RandomOrderProphets(MIX), PandoraWithRecall(MIX, [1, 1, 0, "1/4", 0])]


def enclosed(problem, solution, fineness):
    valuation = valuation_of(problem)
    return valuation.at_least(solution, fineness), valuation.at_most(solution, fineness)


def disguised(variables):
    """Finite laws that are treated as if they had infinitely many values."""
    return [Mixture([1], [x]) for x in variables]


def test_the_order_of_two_uniforms_matters():
    assert_encloses(FixedOrderProphets([UNIT, WIDE]), Rational(1))
    assert_encloses(FixedOrderProphets([WIDE, UNIT]), Rational(17, 16))
    problem = RandomOrderProphets([UNIT, WIDE])
    result = assert_encloses(problem, Rational(33, 32), epsilon="1e-12")
    assert abs(problem.cutoff(result.solution, [1]) - Rational(1, 2)) < Rational(1, 10**30)
    assert check(problem, StoppingPolicy([0])).verdict == "malformed"
    assert check(FixedOrderProphets([UNIT, WIDE]), StoppingPolicy([1, 0])).verdict == "infeasible-solution"


@pytest.mark.parametrize("law", [UNIT, OwnUniform()])
def test_uniform_boxes(law):
    """The index is 1/2, and the value is the integral of 1 - t^3 up to it."""
    problem = PandoraWithRecall([law] * 3, ["1/8"] * 3)
    assert assert_encloses(problem, Rational(31, 64)).solution.indices == (Rational(1, 2),) * 3
    verdict = check(problem, IndexPolicy([0.9, 0.9, 0.5]))
    assert (verdict.verdict, "not 9/10" in verdict.reason) == ("suboptimal", True)
    assert check(problem, IndexPolicy([0.5] * 3))


def test_free_boxes_with_no_top_value_give_the_maximum():
    assert_encloses(PandoraWithRecall([Exponential(1)] * 3, [0] * 3), Rational(11, 6), epsilon="1e-4")


def test_two_exponentials_in_a_random_order():
    low, high = exp_bounds(Rational(-1), 200)
    assert_encloses(RandomOrderProphets([Exponential(1)] * 2), 1 + low, 1 + high, epsilon="1e-30")


@settings(max_examples=25)
@given(awkward_variables(3, negative=True).filter(bool), st.data())
def test_disguised_finite_laws_have_their_optimum_enclosed(variables, data):
    costs = [data.draw(st.sampled_from([0, "1/2", 3])) for _ in variables]
    for build in (FixedOrderProphets, RandomOrderProphets, lambda laws: PandoraWithRecall(laws, costs)):
        result = solve(build(disguised(variables)), epsilon="1/1000")
        assert result.value <= solve(build(variables)).value <= result.bound
        assert result.status != "undecided"


@given(awkward_variables(4, negative=True).filter(bool), st.sampled_from([1, 3, 8, 64]), st.data())
def test_any_cuts_and_bits_enclose_any_policy(variables, bits, data):
    levels = st.sampled_from([Rational(level) for level in (-7, -1, 0, 1, "5/2", 3, 8, 50, 1000)])
    chosen = [data.draw(levels) for _ in variables]
    cuts = {j: data.draw(st.lists(levels, max_size=3)) for j in range(len(variables))}
    for build, policy in (
        (lambda laws: PandoraWithRecall(laws, [j % 3 for j in range(len(laws))]), IndexPolicy(chosen)),
        (RandomOrderProphets, ArrivalPolicy(chosen)),
        (RandomOrderProphets, ArrivalPolicy("best")),
    ):
        low, high = enclosed(build(disguised(variables)), policy, Fineness(bits, cuts))
        assert low <= build(variables).value(policy) <= high


@given(awkward_variables(3).filter(lambda laws: len(laws) == 3), st.sampled_from([1, 3, 8, 64]), st.data())
def test_any_cuts_and_bits_enclose_a_set_or_a_policy_of_the_papers_problems(variables, bits, data):
    levels = st.sampled_from([Rational(level) for level in (-1, 0, 1, "5/2", 3, 8, 1000)])
    chosen = [data.draw(levels) for _ in variables]
    cuts = {j: data.draw(st.lists(levels, max_size=3)) for j in range(3)}
    first = PolicyNode(0, ranges={chosen[0]: 1, chosen[1]: 2, chosen[2]: None})
    for build, solution in (
        (lambda laws: Pandora(laws, [0, 1, 2]), StoppingPolicy([2, 0, 1], chosen)),
        (lambda laws: Pandora(laws, [0, 1, 2]), StoppingPolicy([0, 2, 1])),
        (lambda laws: TopR(laws, 3, 2), Subset([0, 1, 2])),
        (lambda laws: AdaptiveProbeMax(laws, 2), AdaptivePolicy([first, PolicyNode(1), PolicyNode(2)])),
    ):
        low, high = enclosed(build(disguised(variables)), solution, Fineness(bits, cuts))
        assert low <= build(variables).value(solution) <= high


def test_value_bounds_are_narrow():
    policies = StoppingPolicy([0, 3]), ArrivalPolicy([-1, 4, None, 2, 3]), IndexPolicy([2, 7, 1, 3, 0])
    for problem, policy in zip(PROBLEMS, policies, strict=True):
        low, high = value_bounds(problem, policy, epsilon="1e-4")
        assert 0 <= high - low <= low / 10**4


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.problem_name)
def test_a_mix_of_laws_is_solved_worded_drawn_and_stopped(problem):
    result = certified(problem, epsilon="1e-4")
    assert (result.status, "bell" in str(result)) == ("approximate", True)
    assert check(problem, result, epsilon="1e-3")
    assert result.plot().axes[0].collections
    for outcome in (
        kind_of(problem).trivial(problem, Run()),
        kind_of(problem).search(problem, Run(budget=Polls(40))),
    ):
        checker_of(problem).confirm(problem, outcome)
        assert outcome.value <= result.bound and result.value <= outcome.bound


def test_past_the_table_there_is_an_interval():
    problem = RandomOrderProphets([Distribution({1: 1}), *(Uniform(0, 10 + j) for j in range(20))])
    result = certified(problem)
    assert (result.status, "size of the table" in result.details.stopped) == ("undecided", True)
    assert result.bound * 3 / 4 < result.value
    verdict = check(problem, ArrivalPolicy("best"))
    assert (verdict.verdict, "size of the table" in verdict.reason) == ("undecided", True)
