"""The search of ProbeMax, and what ProbeTop-r shares with it: limits, progress and determinism."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, ProbeMax, Rational, TopR, check, solve
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.kinds import checker_of, kind_of
from exactstoch.probemax import reference
from exactstoch.probemax.greedy import greedy
from exactstoch.probemax.search import driver
from tests.benchmarks import hard
from tests.probemax.subsets import SHAPES, instance, optimum, shaped
from tests.support import DIE, Polls, awkward_variables, certified

BOTH = pytest.mark.parametrize("r", [None, 3])


def searched(problem, **options):
    return checker_of(problem).confirmed(problem, kind_of(problem).search(problem, Run(**options)))


@given(awkward_variables(5), st.integers(0, 6))
def test_small_optima_match_the_reference(variables, k):
    problem = ProbeMax(variables, k)
    result = certified(problem)
    assert (result.status, result.value) == ("optimal", reference.optimum(problem))


@given(awkward_variables(5), awkward_variables(5), st.integers(2, 6))
def test_optima_beyond_enumeration_match(first, second, k):
    problem = ProbeMax([*first, *second, DIE, DIE, DIE], k)
    outcome = searched(problem)
    assert (outcome.status, outcome.value) == ("optimal", optimum(problem))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_solved(shape):
    for seed in range(4):
        problem = ProbeMax(shaped(shape, 11, seed), 2 + 2 * seed)
        assert searched(problem).bound == optimum(problem)
    problem = ProbeMax(shaped(shape, 100, 0), 10)
    result = certified(problem)
    assert result.status == "optimal" and result.value >= problem.value(greedy(problem))


@BOTH
def test_many_copies_need_no_enumeration(r):
    outcome = searched(instance([DIE] * 300, 40, r))
    assert outcome.status == "optimal" and len(outcome.proof.steps) < 5


@pytest.mark.parametrize("name", ["mixed", "equal-means"])
def test_branching_settles_the_likely_variables_in_few_steps(name):
    """Branching on long shots is slow on the first, and branching on one likely variable on the second."""
    laws = hard.VARIABLES[name](Random(0), 400)
    outcome = searched(ProbeMax(map(Distribution, laws), 20))
    assert outcome.status == "optimal" and len(outcome.proof.steps) < 50


def test_sets_that_differ_in_the_hundredth_digit_are_told_apart():
    variables = [Distribution({j % 7: j + 1, 100: 10**4}, normalize=True) for j in range(120)]
    outcome = searched(ProbeMax(variables, 40))
    assert outcome.status == "optimal" and 0 < 100 - outcome.value < Rational(1, 10**100)


def test_an_exact_tie_is_closed_in_exact_arithmetic():
    variables = [Distribution({0: 1 - Rational(1, v), v: Rational(1, v)}) for v in range(2, 32)]
    jackpot = Distribution({0: "1/2", 1000: "1/2"})
    outcome = searched(ProbeMax([jackpot, *variables], 2))
    assert (outcome.status, outcome.value) == ("optimal", Rational(1001, 2))
    assert len(outcome.proof.steps) <= 3


@BOTH
@pytest.mark.parametrize("epsilon", [Rational(1, 5), Rational(1, 100), Rational(1, 2000)])
def test_epsilon_is_kept(r, epsilon):
    for seed in range(3):
        problem = instance(shaped("likely", 11, seed), 5, r)
        outcome = searched(problem, epsilon=epsilon)
        assert (1 - epsilon) * outcome.bound <= outcome.value <= optimum(problem) <= outcome.bound


@BOTH
def test_the_interval_is_true_wherever_the_search_is_stopped(r):
    problem = instance(shaped("likely", 12, 2), 6, r)
    best, bounds = optimum(problem), []
    for polls in (0, *(round(1.5**power) for power in range(25))):
        outcome = searched(problem, budget=Polls(polls))
        assert outcome.value <= best <= outcome.bound
        bounds.append(outcome.bound)
    assert bounds == sorted(bounds, reverse=True) and len(set(bounds)) > 2 and bounds[-1] == best


@BOTH
def test_a_limit_of_zero_still_gives_a_fair_interval(r):
    result = certified(instance(shaped("close", 500, 0), 60, r), time_limit=0)
    assert result.status == "undecided" and result.value > result.bound / 2


def test_a_set_too_dear_to_value_is_not_valued_at_a_limit_of_zero():
    result = certified(TopR(shaped("dice", 2000, 0), 1500, 700), time_limit=0)
    assert len(result.solution.subset) == 700 and result.value < result.bound


def test_the_memory_limit_ends_the_search():
    budget = Budget(memory_mib=1)
    outcome = searched(TopR(shaped("close", 300, 0), 60, 20), budget=budget)
    assert (outcome.status, budget.limit) == ("undecided", "memory limit")


def test_an_unfinished_tree_is_cut_back_but_a_finished_one_is_not(monkeypatch):
    problem = TopR(shaped("likely", 14, 0), 7, 3)
    whole = searched(problem, budget=Polls(3000, limit="interrupted"))
    monkeypatch.setattr(driver, "_CHECKER_WORK", 300)
    cut = searched(problem, budget=Polls(3000, limit="interrupted"))
    assert whole.status == "undecided" and len(cut.proof.steps) < len(whole.proof.steps)
    assert searched(problem).status == "optimal"


@BOTH
def test_progress_is_true_and_the_result_is_repeatable(r):
    problem, reports = instance(shaped("likely", 12, 2), 6, r), []
    outcome = searched(problem, budget=Budget(listener=reports.append))
    assert reports and all(report.value <= outcome.value <= report.bound for report in reports)
    assert solve(problem).certificate() == solve(problem).certificate()


@BOTH
def test_answers_are_judged(r):
    problem = instance(shaped("close", 30, 0), 6, r)
    result = solve(problem)
    assert check(problem, result).verdict == "accepted"
    assert check(problem, {"solution": {"subset": list(result.solution.subset[1:])}}).verdict == "suboptimal"
    assert check(problem, {"solution": {"subset": list(range(7))}}).verdict == "infeasible-solution"
    assert check(problem, {"value": str(result.value + Rational(1, 10**40))}).verdict == "wrong-value"
