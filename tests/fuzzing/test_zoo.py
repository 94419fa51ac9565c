from itertools import combinations

import pytest

from exactstoch import Rational, check, load, solve
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.testing import Shape, fuzz
from tests.fuzzing.solvers import EXACT, IN_DOUBLES
from tests.fuzzing.solvers.variables import laws_of, top_sum
from tests.fuzzing.solvers.zoo import ZOO


def test_the_zoo_covers_every_problem():
    assert len(ZOO) >= 20
    assert {problem for problem, _ in ZOO.values()} == set(PROBLEM_NAMES)


@pytest.mark.parametrize("name", ZOO)
def test_a_wrong_solver_is_caught_on_a_small_instance(name):
    problem, solver = ZOO[name]
    report = fuzz(problem, solver, takes_json=True, seed=0)
    [failure] = report.failures
    assert not report
    assert failure.repeats
    assert len(failure.instance.get("variables", [])) <= 4
    instance = load(failure.instance)
    assert check(instance, failure.expected)
    if name not in ("trusts_k", "simplex_that_cycles"):
        assert check(instance, failure.answer).verdict == failure.verdict != "malformed"


@pytest.mark.parametrize("problem", EXACT)
def test_an_exact_solver_passes(problem):
    assert fuzz(problem, EXACT[problem], takes_json=True, cases=50, seed=1).accepted == 50


@pytest.mark.parametrize("problem", IN_DOUBLES)
def test_a_solver_in_doubles_passes_with_a_tolerance_and_not_without(problem):
    assert fuzz(problem, IN_DOUBLES[problem], takes_json=True, cases=50, seed=2, tolerance=1e-9)
    assert fuzz(problem, IN_DOUBLES[problem], takes_json=True, seed=2).failures


def test_a_shortfall_within_the_tolerance_is_too_close_to_call():
    def second_best_if_close(instance):
        laws, k = laws_of(instance), instance["k"]
        subsets = combinations(range(len(laws)), min(k, len(laws)))
        worths = {subset: top_sum([laws[j] for j in subset], 1) for subset in subsets}
        close = [subset for subset, worth in worths.items() if 100 * worth >= 99 * max(worths.values())]
        return {"solution": {"subset": min(close, key=worths.get)}}

    report = fuzz("probemax", second_best_if_close, takes_json=True, cases=300, seed=0, tolerance="1%")
    assert report
    assert report.too_close == 300 - report.accepted > 0
    assert "too close to call" in report.summary


def test_a_tolerance_hides_no_real_shortfall():
    report = fuzz(*ZOO["largest_means"], takes_json=True, seed=0, tolerance=1e-9)
    assert report.failures[0].verdict == "suboptimal"


def test_a_failure_among_many_variables_is_shrunk():
    def wrong_from_five_on(problem):
        return solve(problem).value + (len(problem.variables) >= 5)

    [failure] = fuzz("probemax", wrong_from_five_on, cases=40, seed=0, shape=Shape(max_size=12)).failures
    assert [len(variable["values"]) for variable in failure.instance["variables"]] == [1] * 5


def test_greedy_keeps_its_guarantee_and_the_worst_ratio_is_reported():
    report = fuzz(*ZOO["greedy_probemax"], takes_json=True, cases=150, seed=0, epsilon="37%")
    assert report
    assert Rational(63, 100) < report.worst_ratio < 1


def test_steering_refutes_a_guarantee_that_random_instances_do_not():
    [failure] = fuzz(*ZOO["order_by_weitzman_index"], takes_json=True, seed=0, epsilon="20%").failures
    assert failure.label == "a climb toward the worst ratio"
    assert check(load(failure.instance), failure.answer, epsilon="20%").verdict == "suboptimal"
