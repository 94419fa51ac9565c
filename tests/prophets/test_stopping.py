from decimal import Decimal
from functools import partial
from itertools import permutations, product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, Pandora, Prophets, Rational, StoppingPolicy, value_bounds
from exactstoch.errors import InfeasibleSolution
from exactstoch.pandora.paper import to_box_policy
from exactstoch.prophets import stopping as old_path
from exactstoch.prophets.problem.stopping import best_policy, chained, policy_value, stopping_step
from exactstoch.prophets.reference import optimum
from tests.support import DIE, awkward_variables


def played_out(variables, costs, policy):
    """The value by listing every outcome."""
    total = 0
    for outcome in product(*(x.atoms for x in variables)):
        utility = 0
        for j, threshold in zip(policy.order, policy.thresholds, strict=True):
            utility -= costs[j]
            if threshold is not None and outcome[j][0] >= threshold:
                utility += outcome[j][0]
                break
        total += utility * prod(p for _, p in outcome)
    return total


@st.composite
def looks(draw):
    variables = draw(awkward_variables(4, negative=True))
    costs = [Rational(draw(st.sampled_from([0, 0, 1, 5]))) for _ in variables]
    order = draw(st.permutations(range(len(variables))))[draw(st.integers(0, 1)) :]
    return variables, costs, tuple(order)


@given(looks(), st.data())
def test_thresholds_are_followed_literally(case, data):
    variables, costs, order = case
    thresholds = [data.draw(st.sampled_from([None, Rational(4), *variables[j].values])) for j in order]
    policy = StoppingPolicy(order, tuple(thresholds))
    assert policy_value(variables, costs, policy) == played_out(variables, costs, policy)


@given(looks())
def test_no_thresholds_beat_the_best_ones(case):
    variables, costs, order = case
    policy, value = best_policy(variables, costs, order)
    rivals = (
        StoppingPolicy(order[:length], thresholds)
        for length in range(len(order) + 1)
        for thresholds in product(*([None, *variables[j].values] for j in order[:length]))
    )
    assert value == max(policy_value(variables, costs, rival) for rival in rivals)
    assert value == played_out(variables, costs, policy)
    assert value == policy_value(variables, costs, StoppingPolicy(order))


@given(awkward_variables(4, negative=True))
def test_the_reference_is_the_best_order(variables):
    problem = Prophets(variables)
    orders = permutations(range(len(variables)))
    assert optimum(problem) == max(problem.value(StoppingPolicy(order)) for order in orders)


@pytest.mark.parametrize("length", range(10))
def test_steps_are_chained_in_order(length):
    steps = [(Rational(i - 3, i + 2), Rational(i % 4 + 1, i + 5)) for i in range(length)]
    assert chained(steps) == sum(gain * prod(on for _, on in steps[:i]) for i, (gain, _) in enumerate(steps))


def test_the_best_rule_walks_away_from_even_a_small_loss():
    assert best_policy([DIE], [Rational(18, 5)], [0]) == (StoppingPolicy((), ()), 0)


def test_a_threshold_is_the_least_value_accepted():
    problem = Prophets([Distribution({1: 1}), DIE, DIE])
    assert problem.best_policy([0, 1, 2]) == StoppingPolicy((0, 1, 2), (None, 4, 1))


@pytest.mark.parametrize(
    "policy",
    [
        StoppingPolicy((0, 0)),
        StoppingPolicy((0, 0), (1, 1)),
        StoppingPolicy((2,)),
        StoppingPolicy((-1,), (1,)),
        StoppingPolicy((0, 1), (1,)),
    ],
)
def test_a_broken_policy_is_infeasible(policy):
    with pytest.raises(InfeasibleSolution):
        Prophets([DIE, DIE]).value(policy)


def test_the_step_keeps_the_path_that_the_manual_of_version_1_0_gave():
    assert old_path.stopping_step is stopping_step


@pytest.mark.parametrize("threshold", [float("nan"), Decimal("NaN"), "high"])
def test_a_threshold_that_is_no_number_is_refused(threshold):
    free, boxes = Prophets([DIE, DIE]), Pandora([DIE, DIE], [1, 1])
    for method in (
        free.value,
        free.cutoffs,
        boxes.value,
        boxes.cutoffs,
        partial(value_bounds, free),
        partial(to_box_policy, boxes),
    ):
        with pytest.raises(InputError, match=r"thresholds\[1\] is .*; give a number"):
            method(StoppingPolicy([0, 1], [4, threshold]))


def test_infinite_thresholds_take_nothing_and_anything():
    policy = StoppingPolicy([0, 1], [float("inf"), float("-inf")])
    assert Prophets([Distribution({9: 1}), DIE]).value(policy) == DIE.mean
