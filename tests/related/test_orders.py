"""Prophets in a fixed and in a random order, and the prophet's value."""

from itertools import permutations, product
from math import factorial, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    ArrivalPolicy,
    Budget,
    Distribution,
    FixedOrderProphets,
    InfeasibleSolution,
    InputError,
    LimitReached,
    Prophets,
    RandomOrderProphets,
    Rational,
    Run,
    StoppingPolicy,
    check,
    solve,
    verify,
)
from exactstoch.kinds import checker_of, kind_of
from exactstoch.prophets import comparison
from exactstoch.related.prophets_fixed import reference as fixed
from exactstoch.related.prophets_random import reference as shuffled
from exactstoch.related.prophets_random import search
from tests.families import FAMILIES, family
from tests.support import DIE, Polls, accepted_tamperings, awkward_variables, certified

ORDERS = (FixedOrderProphets, RandomOrderProphets, Prophets)
PAIR = [Distribution({1: 1}), Distribution({0: "1/2", 4: "1/2"})]
BEST = ArrivalPolicy("best")


def outcomes(variables):
    for atoms in product(*(x.atoms for x in variables)):
        yield [value for value, _ in atoms], prod(p for _, p in atoms)


def played(problem, policy):
    """Step the policy through every order and every outcome."""
    n, total = len(problem.variables), Rational(0)
    for order in permutations(range(n)):
        cutoffs = [problem.cutoff(policy, order[: step + 1]) for step in range(n)]
        for values, chance in outcomes(problem.variables):
            taken = (
                values[j] for j, t in zip(order, cutoffs, strict=True) if t is not None and values[j] >= t
            )
            total += chance * next(taken, 0)
    return total / factorial(n)


@given(awkward_variables(5, negative=True))
def test_both_orders_agree_with_their_references(variables):
    for problem, reference in (
        (FixedOrderProphets(variables), fixed),
        (RandomOrderProphets(variables), shuffled),
    ):
        result = certified(problem)
        assert (result.status, result.value) == ("optimal", reference.optimum(problem))


@settings(max_examples=40)
@given(awkward_variables(3, negative=True))
def test_no_thresholds_beat_the_fixed_order_optimum(variables):
    problem = FixedOrderProphets(variables)
    rules = product(*([None, *x.values] for x in variables))
    assert max(problem.value(StoppingPolicy(range(len(variables)), r)) for r in rules) == solve(problem).value


@settings(max_examples=40)
@given(awkward_variables(4, negative=True), st.data())
def test_a_policy_that_is_stepped_earns_its_value(variables, data):
    problem = RandomOrderProphets(variables)
    thresholds = [data.draw(st.sampled_from([None, -3, 4, *x.values])) for x in variables]
    for policy in (BEST, ArrivalPolicy(thresholds)):
        assert played(problem, policy) == problem.value(policy)


@given(awkward_variables(5, negative=True))
def test_no_order_beats_free_order_and_that_does_not_beat_the_prophet(variables):
    given_order, random_order, free = (solve(build(variables)) for build in ORDERS)
    prophet = sum(chance * max([0, *values]) for values, chance in outcomes(variables))
    assert given_order.details.prophet == random_order.details.prophet == free.details.prophet == prophet
    assert max(given_order.value, random_order.value) <= free.value <= prophet


@given(awkward_variables(6))
def test_every_order_gets_half_of_the_prophet(variables):
    for result in (solve(build(variables)) for build in ORDERS):
        assert 2 * result.value >= result.details.prophet


def test_the_classic_pair_gets_little_more_than_half():
    result = solve(FixedOrderProphets([Distribution({1: 1}), Distribution({0: "99/100", 100: "1/100"})]))
    assert "gets 1.99." in str(result)
    assert "the prophet's is 0.5025126 (100/199)" in str(result)


@pytest.mark.parametrize("build", ORDERS)
def test_the_prophet_is_proved_if_stated_and_may_be_left_out(build):
    certificate = solve(build(PAIR)).certificate()
    assert certificate["result"].pop("details") == {"prophet": "5/2", "prophet_bounds": ["5/2", "5/2"]}
    assert verify(certificate)
    certificate["result"]["details"] = {"prophet": "2"}
    assert "the prophet gets 5/2" in verify(certificate).reason


def test_a_dear_prophet_is_left_out(monkeypatch):
    large = Prophets(family("rare", 1500))
    assert comparison.affordable_prophet(large, Budget(0)) is None
    assert comparison.affordable_prophet(Prophets(PAIR), Budget(0)) == Rational(5, 2)
    assert comparison.affordable_prophet(large, Budget()) > 0
    monkeypatch.setattr(comparison, "MOST_BITS", 1000)
    assert comparison.affordable_prophet(large, Budget()) is None


def test_a_fixed_order_may_be_thinned_but_not_changed():
    problem = FixedOrderProphets(PAIR)
    assert check(problem, StoppingPolicy([1]))
    verdict = check(problem, StoppingPolicy([1, 0]))
    assert (verdict.verdict, "variable 1 before variable 0" in verdict.reason) == (
        "infeasible-solution",
        True,
    )
    assert problem.cutoffs(solve(problem).solution) == (2, 0)


def test_copies_are_counted_once():
    assert solve(RandomOrderProphets([DIE] * 300)).value == solve(FixedOrderProphets([DIE] * 300)).value
    assert solve(RandomOrderProphets(PAIR * 40)).status == "optimal"


@given(awkward_variables(5, negative=True))
def test_the_interval_holds_the_optimum(variables):
    problem = RandomOrderProphets(variables)
    for known in (search.interval(problem, Run()), search.start(problem)):
        checker_of(problem).confirm(problem, known.outcome(Rational(0)))
        assert known.value <= shuffled.optimum(problem) <= known.bound


@pytest.mark.parametrize("name", FAMILIES)
def test_past_the_table_there_is_an_interval(name):
    problem = RandomOrderProphets(family(name, 40))
    result = certified(problem)
    assert (result.status, "size of the table" in result.details.stopped) == ("undecided", True)
    assert result.bound * 2 / 3 < result.value < result.bound <= result.details.prophet
    assert solve(problem, epsilon="1/3").status == "approximate"
    assert check(problem, {"value": result.bound * 2}).verdict == "wrong-value"
    assert check(problem, BEST).verdict == "undecided"
    with pytest.raises(LimitReached):
        problem.value(BEST)


def test_few_thresholds_are_kept_where_many_would_be_dear(monkeypatch):
    monkeypatch.setattr(search, "_MOST_POLYNOMIAL_BITS", 500)
    variables = family("rare", 40)
    thresholds = certified(RandomOrderProphets(variables)).solution.thresholds
    assert (
        0 < sum(t is not None and t <= x.values[-1] for x, t in zip(variables, thresholds, strict=True)) < 10
    )


def test_a_table_that_is_cut_short_leaves_an_interval():
    problem = RandomOrderProphets(family("plain", 7))
    outcome = kind_of(problem).search(problem, Run(budget=Polls(50)))
    checker_of(problem).confirm(problem, outcome)
    assert (outcome.status, outcome.details.stopped) == ("undecided", "time limit")
    assert 0 < outcome.value <= solve(problem).value <= outcome.bound


def test_a_tampered_interval_is_refused_or_still_true():
    problem = RandomOrderProphets(PAIR)
    certificate = solve(problem, time_limit=0).certificate()
    assert certificate["result"]["status"] == "undecided"
    for changed in accepted_tamperings(certificate):
        if changed["instance"] == certificate["instance"]:
            assert (
                Rational(changed["result"]["value"]) <= Rational(9, 4) <= Rational(changed["result"]["bound"])
            )


@pytest.mark.parametrize("arrived", [[], [0, 0], [2], [-1], ["0"], 0])
def test_a_step_needs_a_list_of_different_variables(arrived):
    with pytest.raises(InputError):
        RandomOrderProphets(PAIR).cutoff(BEST, arrived)


@pytest.mark.parametrize("thresholds", [[1], "greedy"])
def test_a_policy_must_fit(thresholds):
    with pytest.raises(InfeasibleSolution):
        RandomOrderProphets(PAIR).value(ArrivalPolicy(thresholds))
