"""The exact rules, for both problems, against enumeration."""

from itertools import permutations
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, ProbeMax, Rational, TopR
from exactstoch.probemax.proof.nodes import Node, dominates, marginal_bound, sure_level, threshold_bound
from exactstoch.probemax.proof.rules import children
from exactstoch.probemax.relaxation.bound import best_threshold
from exactstoch.probemax.relaxation.splitting import branching
from exactstoch.topr import reference
from tests.probemax.subsets import best_of, nodes, sets_of
from tests.support import DIE, awkward_law

ANY_NODE = nodes() | nodes(st.integers(1, 4))
LEVELS = st.integers(0, 40).map(lambda halves: Rational(halves, 2))


@given(nodes(st.integers(1, 3), max_size=4))
def test_a_full_set_is_best(case):
    problem, node = case
    values = [reference.value(problem, node.completed(chosen).subset) for chosen in sets_of(node)]
    assert max(map(problem.value, node.full_sets())) == max(values)


@pytest.mark.parametrize(("free", "slots"), [(6, 3), (7, 2), (20, 1), (20, 19), (21, 1), (21, 20), (50, 50)])
def test_at_most_twenty_sets_are_listed(free, slots):
    sets = Node((), tuple(range(free)), slots).full_sets()
    assert sets is None if comb(free, slots) > 20 else len(set(sets)) == comb(free, slots)


@given(ANY_NODE, LEVELS)
def test_every_threshold_gives_a_bound_and_bisection_finds_the_least(case, level):
    problem, node = case
    assert threshold_bound(problem, node, level)[0] >= best_of(problem, node)
    levels = [Rational(0), *(value for j in node.free for value in problem.variables[j].values)]
    least = min(threshold_bound(problem, node, level)[0] for level in levels)
    assert threshold_bound(problem, node, best_threshold(problem, node))[0] == least


def test_the_threshold_bound_is_exact_on_constants():
    problem = TopR([Distribution({v: 1}) for v in (9, 7, 4, 1)], 3, 2)
    assert threshold_bound(problem, Node((0,), (1, 2, 3), 2), Rational(5))[0] == 16


@given(ANY_NODE)
def test_single_gains_give_a_bound_that_is_exact_for_one_slot(case):
    problem, node = case
    assert marginal_bound(problem, node)[0] >= best_of(problem, node)
    for slots in (0, 1):
        narrow = Node(node.taken, node.free, slots)
        assert marginal_bound(problem, narrow)[0] == best_of(problem, narrow)


@given(awkward_law(), awkward_law(), LEVELS)
def test_dominance_is_an_order_of_excesses(first, second, floor):
    levels = [floor, *(value for value in first.values + second.values if value > floor)]
    assert dominates(first, second, floor) == all(first.excess(t) >= second.excess(t) for t in levels)


@given(ANY_NODE)
def test_a_dominating_variable_can_always_step_in(case):
    problem, node = case
    variables, level = problem.variables, sure_level(problem, node)
    for i, j in permutations(node.free, 2):
        if dominates(variables[i], variables[j], level):
            for rest in sets_of(node.decided(take=(i,), drop=(j,))):
                assert problem.value(node.completed((*rest, i))) >= problem.value(node.completed((*rest, j)))


@pytest.mark.parametrize(("r", "level"), [(0, 0), (1, 5), (2, 3), (3, 1), (4, 0)])
def test_the_sure_level_is_the_rth_of_the_least_values(r, level):
    variables = [Distribution({3: "1/2", 9: "1/2"}), DIE, Distribution({5: 1}), Distribution({8: 1})]
    assert sure_level(TopR(variables, 4, r), Node((0, 1, 2), (3,), 1)) == level


@given(ANY_NODE)
def test_a_branch_keeps_a_best_set(case):
    problem, node = case
    for pivot in node.free:
        left = children(node, branching(problem, node, pivot))
        assert max(best_of(problem, child) for child in left) == best_of(problem, node)


def test_a_branch_orders_copies():
    problem = ProbeMax([DIE] * 5, 2)
    step = branching(problem, Node.root(problem), 2)
    assert (step.better, step.worse) == ((0, 1), (3, 4))
    assert children(Node.root(problem), step) == [Node((), (0, 1), 2)]
