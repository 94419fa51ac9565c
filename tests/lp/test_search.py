from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given

from exactstoch import Rational, check, load, solve
from exactstoch.core.run import Run
from exactstoch.lp.kind import KIND
from exactstoch.lp.proof.checker import CHECKER
from tests.lp.programs import conclusion, program, programs, sparse_program, z3_optimum
from tests.support import Polls, certified

# Each file is named for a trap that has broken other solvers. z3 and cddlib agree on these answers.
SMALL = {
    "artificial-left-in-basis": Fraction(1, 2),
    "dependent-equalities": 12,
    "empty-row": "infeasible",
    "free-column": Fraction(-80, 7),
    "lost-in-doubles": 1,
    "no-rows": "unbounded",
    "phase-one-cycles": "infeasible",
    "unbounded-looks-finite": "unbounded",
}


@pytest.mark.parametrize("name", SMALL)
def test_programs_that_break_other_solvers(name):
    assert conclusion(certified(load(Path(__file__).parent / f"small/{name}.json"))) == SMALL[name]


@given(programs())
def test_results_are_right_verified_and_accepted(problem):
    result = certified(problem)
    assert conclusion(result) == z3_optimum(problem)
    assert check(problem, result)


@pytest.mark.parametrize(("size", "stride"), [(10, 1), (25, 12)])
def test_a_limit_at_any_moment_leaves_a_true_interval(size, stride):
    problem = sparse_program(0, size)
    optimum, outcomes = solve(problem).value, []
    while not outcomes or outcomes[-1].details.stopped:
        run = Run(budget=Polls(stride * len(outcomes)))
        outcomes.append(outcome := CHECKER.confirmed(problem, KIND.search(problem, run)))
        assert outcome.bound >= optimum
        assert outcome.value is None or outcome.value <= optimum
    assert len(outcomes) > 5
    assert outcomes[0].status == "undecided"


def test_a_limit_keeps_the_point_and_the_duals_reached_so_far():
    problem = program("max", [(j, 0, 1) for j in range(1, 9)], [([1] * 8, None, "7/2")])
    first, late = (KIND.search(problem, Run(epsilon=Rational(1, 4), budget=Polls(n))) for n in (0, 4))
    assert (first.status, first.value, first.bound) == ("undecided", 0, 36)
    assert late.details.stopped
    assert first.value < late.value <= late.bound < first.bound


@pytest.mark.parametrize(
    ("epsilon", "status"), [(0, "undecided"), ("1/11", "undecided"), ("1/10", "approximate")]
)
def test_a_limit_of_zero_may_already_be_within_epsilon(epsilon, status):
    result = certified(program("min", [(-1, 9, 10)]), time_limit=0, epsilon=epsilon)
    assert (result.status, result.value, result.bound) == (status, -9, -10)


def test_the_memory_limit_is_kept():
    result = certified(program("max", [(1, 0, 1)] * 2000), memory_limit=1)
    assert (result.status, result.details.stopped, result.bound) == ("undecided", "memory limit", 2000)


@pytest.mark.parametrize(("size", "activity"), [(10, "exact step 2"), (25, "estimating a basis")])
def test_progress_is_reported_and_changes_nothing(size, activity):
    problem, reports = sparse_program(1, size), []
    assert solve(problem, progress=reports.append).certificate() == solve(problem).certificate()
    assert any(report.activity.startswith(activity) for report in reports)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (program("min", [(1,)]), "Set every column to 0."),
        (program("max", [(1, 0, "1/2")]), "Set the columns to:\n  x0: 1/2"),
        (program("max", [(1, 0, 3), (-1,)]), "the others to 0:\n  x0: 3"),
        (program("max", [(1,)]), "improves the objective:\n  x0: 1"),
        (program("max", [(1, 2, 1)]), "The lower bound of x0 is above"),
        (program("max", [(1,)], [([1], None, -1)]), "within their bounds meet:\n  r0: 1"),
    ],
)
def test_the_result_in_words(problem, words):
    assert words in str(solve(problem))
