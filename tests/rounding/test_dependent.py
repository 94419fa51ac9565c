from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import ClaimViolation, Edge, InputError, Ledger, Rational, Rounding
from exactstoch.arithmetic.coins import Coins
from exactstoch.rounding import lemmas
from exactstoch.rounding.problem.graph import Graph
from exactstoch.rounding.reference import roundings
from exactstoch.rounding.search import cycles, scaling
from exactstoch.rounding.search.cycles import rounding_step
from exactstoch.rounding.search.dependent import DependentRounding, follow_coins
from exactstoch.rounding.search.scaling import to_binary

HALF = Rational(1, 2)
SIX_CYCLE = [(i, j, 0 if i == j else "1/2") for i, j in product(range(3), repeat=2)]


def problem_of(edges):
    return Rounding([Edge(*edge) for edge in edges])


def law_of(edges, **options):
    return DependentRounding(problem_of(edges).graph, **options).outcomes()


def small_graphs(denominators, max_size):
    weight = st.sampled_from(denominators).flatmap(lambda d: st.integers(0, d).map(lambda n: Fraction(n, d)))
    return st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2), weight), max_size=max_size)


def assert_all_properties(edges, by_digits):
    problem, ledger = problem_of(edges), Ledger()
    law = law_of(edges, by_digits=by_digits)
    assert sum(law.values()) == 1
    assert set(law) <= set(roundings(problem))
    lemmas.p1(ledger, problem.graph, law)
    lemmas.negative_correlation(ledger, problem.graph, law)


@given(small_graphs([2, 3, 7, 10, 10**25], 7))
def test_full_steps_have_the_three_properties(edges):
    assert_all_properties(edges, by_digits=False)


@given(st.one_of(small_graphs([2, 3, 5], 3), small_graphs([4], 7)))
def test_rounding_by_digits_has_the_three_properties(edges):
    assert_all_properties(edges, by_digits=True)


@pytest.mark.parametrize("by_digits", [False, True])
@pytest.mark.parametrize(
    ("edges", "law"),
    [
        ([("a", "x", "9/10"), ("a", "y", "1/10")], {(0,): Rational(9, 10), (1,): Rational(1, 10)}),
        ([("a", "x", 1), ("a", "y", 1), ("a", "z", 0)], {(0, 1): 1}),
        (SIX_CYCLE, {(1, 5, 6): HALF, (2, 3, 7): HALF}),
        ([("a", "x", "1/3"), ("a", "x", "2/3")], {(0,): Rational(1, 3), (1,): Rational(2, 3)}),
        ([], {(): 1}),
    ],
)
def test_inputs_that_break_other_implementations(edges, law, by_digits):
    assert law_of(edges, by_digits=by_digits) == law


@pytest.mark.parametrize("by_digits", [False, True])
def test_every_component_is_rounded(by_digits):
    assert_all_properties([*SIX_CYCLE, ("a", "x", "1/4"), ("b", "y", "1/2"), ("b", "z", "1/2")], by_digits)


def test_the_sides_have_separate_names():
    assert problem_of([("a", "b", 1), ("b", "a", 1), ("a", "a", 1)]).graph.degrees == [2, 1, 1, 2]


def test_a_step_goes_as_far_as_it_can_at_fair_odds():
    even, odd = [Rational(1, 2), Rational(7, 10)], [Rational(2, 5), Rational(1, 5)]
    law = follow_coins(lambda flip: rounding_step(even, odd, Rational(1), flip)[1][1])
    assert law == {0: Rational(5, 7), Rational(7, 10): Rational(2, 7)}


def test_short_steps_reach_binary_fractions_with_the_same_means():
    ends = [(i, 3 + j) for i, j in product(range(3), repeat=2)]
    row = [Rational(1, 1000), Rational(1, 3), 1 - Rational(1, 1000) - Rational(1, 3)]
    weights = {3 * i + j: row[(i + j) % 3] for i, j in product(range(3), repeat=2)}
    law = follow_coins(lambda flip: tuple(sorted(to_binary(ends, weights, [1] * 6, flip).items())))
    for outcome in law:
        assert all(0 <= w <= 1 and int(w.denominator).bit_count() == 1 for _, w in outcome)
    for edge, weight in weights.items():
        assert sum(mass * outcome[edge][1] for outcome, mass in law.items()) == weight


def long_graph(shape, size):
    coins = Coins(0, shape)
    ends = {
        "sparse": lambda i: (coins.below(size // 4), coins.below(size // 4)),
        "cycle": lambda i: (i // 2, (i + 1) // 2 % (size // 2)),
        "path": lambda i: (i // 2, (i + 1) // 2),
        "star": lambda i: (0, i),
    }[shape]
    return [(*ends(i), Rational(1 + coins.below(10**6), 10**6 + 1 + coins.below(10**6))) for i in range(size)]


@pytest.mark.parametrize("shape", ["sparse", "cycle", "path", "star"])
def test_the_work_per_edge_stays_small_with_unrelated_denominators(shape, monkeypatch):
    visited = []

    def counted_cycles(ends, floating):
        for cycle in cycles.simple_cycles(ends, floating):
            visited.append(len(cycle))
            yield cycle

    monkeypatch.setattr(scaling, "simple_cycles", counted_cycles)
    ledger = Ledger()
    DependentRounding(Graph(long_graph(shape, 2000))).draw(Coins(1), ledger)
    assert ledger.tallies()["p2"].held == 1
    assert 2000 <= sum(visited) <= 30 * 2000


def test_a_draw_that_breaks_a_degree_is_never_returned(monkeypatch):
    monkeypatch.setattr(
        cycles, "rounding_step", lambda even, odd, one, _: ([one] * len(even), [one] * len(odd))
    )
    with pytest.raises(ClaimViolation, match="p2"):
        DependentRounding(Graph([(0, 0, HALF), (0, 1, HALF)])).draw(Coins(0), Ledger())


def test_a_law_too_long_to_list_is_refused():
    with pytest.raises(InputError, match="too many ways"):
        DependentRounding(Graph(long_graph("path", 90))).outcomes()


@pytest.mark.parametrize("by_digits", [False, True])
def test_remembering_the_outcomes_changes_no_draw(by_digits):
    graph = Graph(long_graph("path", 5))
    plain, quick = (DependentRounding(graph, by_digits=by_digits) for _ in range(2))
    assert quick.remembered_outcomes() == plain.outcomes()
    first, second = Coins(0), Coins(0)
    assert [quick.draw(first, Ledger()) for _ in range(50)] == [
        plain.draw(second, Ledger()) for _ in range(50)
    ]


@given(small_graphs([2, 3, 7, 10**25], 6))
def test_the_tree_of_coins_is_that_of_rounding_afresh(edges):
    graph = problem_of(edges).graph
    plain, quick = DependentRounding(graph), DependentRounding(graph)
    assert quick.remembered_outcomes() == plain.outcomes()
    for seed in range(8):
        assert quick.draw(Coins(seed), Ledger()) == plain.draw(Coins(seed), Ledger())
