import json
from dataclasses import replace
from itertools import permutations, product
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    Distribution,
    FixedOrderProphets,
    InfeasibleSolution,
    InputError,
    MultiUnitProphets,
    Prophets,
    RandomOrderProphets,
    Rational,
    Run,
    UnitPolicy,
    check,
    solve,
    value_bounds,
    verify,
)
from exactstoch.infinite.proof.units import TopSum
from exactstoch.laws import Exponential, Mixture, Normal, Pareto, Poisson, Uniform
from exactstoch.related.prophets_multi import reference
from exactstoch.related.prophets_multi.problem import table
from exactstoch.related.prophets_multi.problem.counts import prophet_enclosure
from exactstoch.related.prophets_multi.proof.checker import CHECKER
from exactstoch.related.prophets_multi.search import interval
from exactstoch.testing import Shape, strategies
from tests.families import family

BEST = UnitPolicy("best")
ARRIVALS = ("fixed", "random", "free")
SMALL = Shape(max_size=4, max_values=3, extreme=False)
COIN = Distribution({1: "1/2", 5: "1/2"})


def played(problem, policy):
    """The policy's mean, from running it step by step on every outcome and every order."""
    n, total = len(problem.variables), Rational(0)
    orders = [*permutations(range(n))] if problem.arrival == "random" else [None]
    for outcome, order in product(product(*(x.atoms for x in problem.variables)), orders):
        arrived, taken = [], []
        while len(arrived) < n:
            j = problem.next_variable(policy, arrived, len(taken)) if order is None else order[len(arrived)]
            if j is None:
                break
            arrived.append(j)
            cutoff = problem.cutoff(policy, arrived, len(taken))
            taken += [outcome[j][0]] * (cutoff is not None and outcome[j][0] >= cutoff)
        assert len(taken) <= problem.units
        total += sum(taken) * prod(mass for _, mass in outcome) / Rational(len(orders))
    return total


@st.composite
def policies(draw, problem):
    n, longest = len(problem.variables), draw(st.sampled_from([1, 3]))
    levels = [st.none() | st.sampled_from([*x.values, x.mean]) for x in problem.variables]
    rows = st.tuples(*(st.lists(level, min_size=1, max_size=longest) for level in levels))
    order = draw(st.none() | st.permutations(range(n))) if problem.arrival == "free" else None
    return UnitPolicy(draw(rows | st.just("best")), order)


@settings(max_examples=150)
@given(strategies.prophets_multi(Shape(max_size=5, max_values=3)))
def test_the_search_agrees_with_the_reference(problem):
    result, prophet = solve(problem), reference.prophet(problem)
    assert (result.status, result.value) == ("optimal", reference.optimum(problem))
    low, high = prophet_enclosure(problem.variables, problem.units)
    assert (
        result.details.prophet_bounds[0]
        <= result.details.prophet
        == prophet
        <= result.details.prophet_bounds[1]
    )
    assert low <= prophet <= high <= low + prophet / 2**60
    assert verify(json.loads(json.dumps(result.certificate())))


@given(strategies.prophets(Shape(max_size=6)))
def test_one_unit_equals_the_problems_of_one_value(problem):
    for arrival, single in zip(ARRIVALS, (FixedOrderProphets, RandomOrderProphets, Prophets), strict=True):
        ours, theirs = (
            solve(MultiUnitProphets(problem.variables, 1, arrival)),
            solve(single(problem.variables)),
        )
        assert (ours.value, ours.details.prophet) == (theirs.value, theirs.details.prophet)


@settings(max_examples=120)
@given(strategies.prophets_multi(SMALL), st.data())
def test_a_policy_earns_its_value_when_it_is_run_step_by_step(problem, data):
    policy = data.draw(policies(problem))
    value = problem.value(policy)
    low, high = problem._table(policy).enclosed(128)
    assert played(problem, policy) == value <= reference.optimum(problem)
    assert low <= value <= high <= low + Rational(1, 2**100)


@given(strategies.prophets_multi(Shape(max_size=6, max_values=3)))
def test_an_interval_holds_the_optimum(problem):
    known = interval(problem, Run())
    CHECKER.confirm(problem, known.outcome(Rational(0)))
    assert known.value <= reference.optimum(problem) <= known.bound


def test_choosing_the_next_variable_gains_over_every_order():
    laws = [{0: "1/2", 10: "1/2"}, {0: "3/4", 9: "1/4"}, {3: "1/2", 7: "1/2"}, {2: "1/2", 6: "1/2"}]
    gains = []
    for seed in range(12):
        problem = MultiUnitProphets(
            family("equal-means", 4, seed) if seed else map(Distribution, laws), 2, "free"
        )
        gains.append(
            problem.value(BEST) - max(problem.value(UnitPolicy("best", o)) for o in permutations(range(4)))
        )
    assert min(gains) >= 0 < max(gains)


@pytest.mark.parametrize("arrival", ["random", "free"])
def test_past_the_table_there_is_a_true_interval(arrival):
    problem = MultiUnitProphets(family("equal-means", 60), 5, arrival)
    result = solve(problem)
    assert (result.status, result.details.stopped) == ("undecided", table.OUT_OF_REACH)
    assert result.bound * Rational(3, 4) < result.value < result.bound <= result.details.prophet_bounds[1]
    assert verify(result.certificate())
    assert solve(problem, epsilon="1/4").status == "approximate"
    assert check(problem, BEST).verdict == "undecided"


def test_copies_count_once():
    laws = [COIN] * 40 + [Distribution({0: "9/10", 9: "1/10"})] * 30
    fixed, random, free = (solve(MultiUnitProphets(laws, 6, arrival)) for arrival in ARRIVALS)
    assert {fixed.status, random.status, free.status} == {"optimal"}
    assert max(fixed.value, random.value) < free.value < free.details.prophet_bounds[1]


def test_a_table_that_is_too_large_to_keep_gives_rounded_cutoffs(monkeypatch):
    problem = MultiUnitProphets(family("equal-means", 9), 3)
    exact = problem.cutoff(BEST, range(5), 1)
    monkeypatch.setattr(table, "_MOST_KEPT_BYTES", 0)
    again = replace(problem)
    assert again.value(BEST) == problem.value(BEST)
    assert 0 < abs(again.cutoff(BEST, range(5), 1) - exact) < Rational(1, 2**100)


@pytest.mark.parametrize(
    ("argument", "bound", "reason"),
    [
        ({"form": "level", "level": "-1"}, "99", "must not be negative"),
        ({"form": "level", "level": "1"}, "9", "the level gives 10"),
        ({"form": "prophet"}, "67/8", "the prophet gets"),
    ],
)
def test_a_false_bound_is_refused(argument, bound, reason):
    certificate = solve(MultiUnitProphets([COIN] * 3 + [Distribution({3: 1})], 2)).certificate()
    certificate["proof"]["argument"] = argument
    certificate["result"] |= {
        "status": "undecided",
        "solution": {"thresholds": [[None]] * 4},
        "value": "0",
        "bound": bound,
    }
    assert reason in verify(certificate).reason


@pytest.mark.parametrize(
    "change",
    [
        {"prophet": "8"},
        {"prophet_bounds": ["7", "7.499999999999999999999999"]},
        {"prophet_bounds": ["8", "9"]},
    ],
)
def test_a_false_prophet_is_refused(change):
    certificate = solve(MultiUnitProphets([COIN] * 3, 2)).certificate()
    certificate["result"]["details"] |= change
    assert "the prophet gets" in verify(certificate).reason


@pytest.mark.parametrize(
    ("arrival", "policy", "fault"),
    [
        ("fixed", UnitPolicy("best", [0, 1]), "the arrival is fixed"),
        ("free", UnitPolicy("best", [0]), "not all 2"),
        ("free", UnitPolicy("best", [0, 0]), "twice"),
        ("random", UnitPolicy([1]), "1 row of thresholds for 2 variables"),
        ("random", UnitPolicy([1, []]), "is empty"),
    ],
)
def test_a_policy_that_does_not_fit_is_infeasible(arrival, policy, fault):
    with pytest.raises(InfeasibleSolution, match=fault):
        MultiUnitProphets([COIN] * 2, 1, arrival).value(policy)


@pytest.mark.parametrize(
    ("arrived", "taken", "fault"),
    [
        ([], 0, "nothing has arrived"),
        ([1], 0, "the order has variable 0"),
        ([0], 1, "at most 0"),
        ("0", 0, "give a list"),
    ],
)
def test_a_step_that_could_not_happen_is_refused(arrived, taken, fault):
    with pytest.raises(InputError, match=fault):
        MultiUnitProphets([COIN] * 2, 1).cutoff(BEST, arrived, taken)


@pytest.mark.parametrize("arrival", ARRIVALS)
def test_three_uniform_values_with_two_units(arrival):
    """The one value that is passed over is worth 39/128 at best, and the least of the three is worth 1/4."""
    result = solve(MultiUnitProphets([Uniform(0, 1)] * 3, 2, arrival), epsilon="1e-9")
    low, high = result.details.prophet_bounds
    assert result.status in ("approximate", "optimal")
    assert result.value <= Rational(3, 2) - Rational(39, 128) <= result.bound
    assert low <= Rational(5, 4) <= high < low + Rational(1, 10**6)
    assert verify(result.certificate())


@pytest.mark.parametrize("arrival", ARRIVALS)
def test_one_unit_equals_the_problems_of_one_value_on_any_laws(arrival):
    laws = [Normal(1, 2), Exponential(1), Pareto(1, 2), Poisson(2), COIN]
    single = {"fixed": FixedOrderProphets, "random": RandomOrderProphets, "free": Prophets}[arrival]
    ours, theirs = (solve(p, epsilon="1e-4") for p in (MultiUnitProphets(laws, 1, arrival), single(laws)))
    assert ours.status == "approximate"
    for (a, b), (c, d) in (
        ((ours.value, ours.bound), (theirs.value, theirs.bound)),
        (ours.details.prophet_bounds, theirs.details.prophet_bounds),
    ):
        assert max(a, c) <= min(b, d) and b - a < b / 1000


@settings(max_examples=40)
@given(strategies.prophets_multi(replace(SMALL, empty=False)), st.data())
def test_enclosures_on_any_laws_hold_the_exact_values(problem, data):
    policy = data.draw(policies(problem))
    disguised = replace(problem, variables=[Mixture([1], [x]) for x in problem.variables])
    low, high = value_bounds(disguised, policy)
    assert low <= problem.value(policy) <= high
    prophet, total = (
        reference.prophet(problem),
        TopSum(problem.variables, min(problem.units, len(problem.variables))),
    )

    def enough(known):
        assert known.low <= prophet <= known.high
        return known.high - known.low <= prophet / 1000

    assert enough(total.narrow(enough))


def test_past_the_table_any_laws_get_a_true_interval():
    result = solve(MultiUnitProphets([Uniform(0, j) for j in range(20, 50)], 4, "random"), epsilon="1/3")
    assert result.status == "approximate"
    assert verify(result.certificate())


@pytest.mark.parametrize(
    ("arrival", "line"),
    [
        ("fixed", "  variable 1: 0 with 2 left, 2 with 1 left\n"),
        ("random", "  variable 0, variable 2: 0 with 2 left, 3 with 1 left\n"),
        ("free", "  after variable 0, with 1 left: look at variable 1; cut-off 2\n"),
    ],
)
def test_a_small_best_rule_is_put_in_words_step_by_step(arrival, line):
    assert line in str(solve(MultiUnitProphets([COIN, COIN, Distribution({2: 1})], 2, arrival)))
