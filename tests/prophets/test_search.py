import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, Prophets, Rational, solve
from exactstoch.core.run import Run
from exactstoch.prophets.kind import KIND
from exactstoch.prophets.proof.checker import CHECKER
from exactstoch.prophets.proof.rules import Level, Table, Tree
from exactstoch.prophets.reference import optimum
from exactstoch.prophets.search import driver, search, tree
from tests.prophets.instances import long_shots, near_copies, scattered
from tests.support import DIE, Polls, awkward_variables, certified, close_variables


def checked(problem, **options):
    return CHECKER.confirmed(problem, KIND.search(problem, Run(**options)))


def without_tables(problem, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver, "_SMALL_TABLE_WORK", -1)
        patch.setattr(driver, "_LARGEST_TABLE_WORK", -1)
        return checked(problem, **options)


@pytest.mark.parametrize(("rolls", "value"), [(0, "0"), (1, "7/2"), (2, "17/4"), (3, "14/3")])
def test_rolls_of_a_die(rolls, value):
    result = certified(Prophets([DIE] * rolls))
    assert (result.status, str(result.value)) == ("optimal", value)


def test_two_hundred_copies_take_a_table_of_two_hundred_entries():
    law, value = Distribution.from_samples(range(100)), Rational(0)
    for _ in range(200):
        value = law.expected_max(value)
    outcome = checked(Prophets([law] * 200))
    assert (outcome.status, outcome.value, outcome.proof.argument) == ("optimal", value, Table((0,) * 200))


@settings(max_examples=120)
@given(awkward_variables(7, negative=True))
def test_tables_and_trees_equal_the_reference(variables):
    problem = Prophets(variables)
    best = optimum(problem)
    for outcome in (checked(problem), without_tables(problem)):
        assert (outcome.status, outcome.value, outcome.bound) == ("optimal", best, best)


@pytest.mark.parametrize("seed", range(12))
def test_trees_equal_the_reference_where_order_matters(seed):
    shapes = [scattered(8, seed), scattered(8, seed, 5, 6), long_shots(8, seed), near_copies(5, seed)]
    shapes += [Prophets(close_variables(8, seed)), Prophets(scattered(3, seed, 6).variables * 3)]
    for problem in shapes:
        outcome = without_tables(problem)
        assert (outcome.status, outcome.value) == ("optimal", optimum(problem))


@given(st.integers(0, 999), st.sampled_from([3, 30, 1000, 10**6]))
def test_epsilon_is_met_with_a_true_interval(seed, inverse):
    problem, epsilon = scattered(7, seed), Rational(1, inverse)
    outcome = without_tables(problem, epsilon=epsilon)
    assert (1 - epsilon) * outcome.bound <= outcome.value <= optimum(problem) <= outcome.bound


@pytest.mark.parametrize("shape", [scattered, long_shots])
def test_reach(shape):
    assert certified(shape(150, 0), time_limit=None).status == "optimal"
    assert certified(shape(600, 0), epsilon="1/1000", time_limit=None).status == "approximate"


def test_precision_grows_when_late_steps_are_almost_never_reached():
    coins = [Distribution({0: "1/10", 1000 + i: "9/10"}) for i in range(90)]
    problem = Prophets([*coins, *scattered(8, 1).variables])
    outcome = checked(problem)
    assert outcome.status == "optimal"
    assert outcome.proof.argument.precision > 300


def test_a_prize_of_hundreds_of_digits_hides_no_other():
    jackpot = Distribution({0: 1 - Rational(1, 10**300), 10**301: Rational(1, 10**300)})
    assert checked(Prophets([jackpot, *long_shots(30, 0).variables]), budget=Polls(10**4)).status == "optimal"


def test_a_table_takes_over_from_a_tree_on_near_ties():
    outcome = checked(near_copies(11))
    assert (outcome.status, type(outcome.proof.argument)) == ("optimal", Table)


def test_a_search_stopped_at_any_point_is_true():
    problem, forms = scattered(9, 3, atoms=6), set()
    best = optimum(problem)
    for polls in range(0, 400, 7):
        outcome = without_tables(problem, budget=Polls(polls))
        assert outcome.value <= best <= outcome.bound
        forms.add((outcome.status, type(outcome.proof.argument)))
    assert forms == {("undecided", Level), ("undecided", Tree), ("optimal", Tree)}


def test_a_table_stopped_midway_leaves_the_trees_bound():
    problem, budget = near_copies(11), Polls(10**9)
    best = checked(problem, budget=budget).value
    outcome = checked(problem, budget=Polls(10**9 - budget.left - 5))
    assert (outcome.status, type(outcome.proof.argument)) == ("undecided", Tree)
    assert outcome.value <= best <= outcome.bound


def test_an_unfinished_tree_is_abridged(monkeypatch):
    whole = checked(near_copies(24), budget=Polls(6000))
    monkeypatch.setattr(tree, "_MANY_NODES", 0)
    short = checked(near_copies(24), budget=Polls(6000))
    assert len(short.proof.argument.steps) < len(whole.proof.argument.steps)
    assert whole.bound < short.bound <= whole.bound + (whole.bound - whole.value) / 7


def test_the_memory_limit_ends_a_search_as_undecided():
    result = certified(near_copies(24), memory_limit=2, time_limit=None)
    assert (result.status, result.details.stopped) == ("undecided", "memory limit")
    assert result.value < result.bound < result.value * Rational(101, 100)


def test_a_caller_can_stop_the_search_once_its_question_is_answered():
    found = search(near_copies(24), Run(decisive=lambda value, bound: bound - value < Rational(1, 1000)))
    assert 0 < found.bound - found.value < Rational(1, 1000)


def test_progress_is_true():
    reports = []
    best = solve(scattered(40, 2, atoms=12), progress=reports.append).value
    assert any("region" in report.activity for report in reports)
    assert all(report.value <= best <= report.bound for report in reports)
