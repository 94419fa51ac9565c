from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Rational, check, solve
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Answer
from exactstoch.lp.kind import KIND
from exactstoch.lp.proof.checker import CHECKER
from tests.lp.programs import program, programs, sparse_program
from tests.support import Polls

# The optimum is 10, at (1/3, 3).
THIRDS = program("max", [(3,), (3,)], [([3, 0], None, 1), ([0, 1], None, 3)])
COSTS = program("min", [(1,)], [([1], 10, None)])
EMPTY = program("max", [(1,)], [([1], 1, None), ([1], None, 1 - Fraction(1, 10**20))])
ENDLESS = program("min", [(-1,)])
NOISY = program("min", [(1,), (0,)], [([1, 1], 1, 1)])
LOPSIDED = program("min", [(1, 0, 1000), (0,)], [([1, -1], None, 0)])
ROUNDED = "1e-9"
EITHER = "infeasible-or-unbounded"


def at(*coordinates, **rest):
    return {"solution": {"columns": {f"x{j}": x for j, x in enumerate(coordinates)}}, **rest}


@pytest.mark.parametrize(
    ("problem", "answer", "options", "verdict"),
    [
        (THIRDS, at("1/3", 3, value=10, status="optimal"), {}, "accepted"),
        (THIRDS, at("1/3", 3, value=11), {}, "wrong-value"),
        (THIRDS, at(1, 3), {}, "infeasible-solution"),
        (THIRDS, at(0, 0, 0), {}, "infeasible-solution"),
        (THIRDS, at(0, 3), {}, "suboptimal"),
        (THIRDS, at(0, 3), {"epsilon": "1/10"}, "accepted"),
        (THIRDS, at(0, 3), {"epsilon": "1/11"}, "suboptimal"),
        (THIRDS, at(0, 3, status="optimal"), {"epsilon": "1/10"}, "wrong-status"),
        (THIRDS, at("1/3", 3, status="unbounded"), {}, "wrong-status"),
        (THIRDS, {"value": 10}, {}, "accepted"),
        (THIRDS, {"value": 9}, {}, "wrong-value"),
        (THIRDS, {"value": 9}, {"epsilon": "1/10"}, "accepted"),
        (THIRDS, {"value": "10.1"}, {"epsilon": "1/10"}, "wrong-value"),
        (THIRDS, {"status": "optimal"}, {}, "accepted"),
        (THIRDS, {"status": "infeasible"}, {}, "wrong-status"),
        (THIRDS, {"status": "undecided"}, {}, "undecided"),
        (THIRDS, {"solution": [1, 2]}, {}, "malformed"),
        (THIRDS, at("NaN"), {}, "malformed"),
        (COSTS, at(11), {"epsilon": "1/10"}, "accepted"),
        (COSTS, at("11.01"), {"epsilon": "1/10"}, "suboptimal"),
        (COSTS, {"value": "9.99"}, {"epsilon": "1/10"}, "wrong-value"),
        (EMPTY, {"status": "infeasible"}, {}, "accepted"),
        (EMPTY, {"status": "unbounded"}, {}, "wrong-status"),
        (EMPTY, {"status": "optimal", "value": 1}, {}, "wrong-status"),
        (EMPTY, {"value": 1}, {}, "wrong-value"),
        (ENDLESS, {"status": "unbounded"}, {}, "accepted"),
        (ENDLESS, {"status": EITHER}, {}, "accepted"),
        (ENDLESS, at(5, status=EITHER), {}, "accepted"),
        (EMPTY, {"status": EITHER}, {}, "accepted"),
        (EMPTY, {"status": EITHER, "value": 0}, {}, "wrong-value"),
        (THIRDS, {"status": EITHER}, {}, "wrong-status"),
        (THIRDS, at("1/3", 3, status=EITHER), {}, "wrong-status"),
        (program("min", [(1,)], offset=7), at(0, value=7), {}, "accepted"),
        (program("min", [(1,)], offset=7), at(0, value=0), {}, "wrong-value"),
        (program("min", [(1,)], offset=10), at(1), {"epsilon": "1/10"}, "accepted"),
        (ENDLESS, at(5, status="unbounded"), {}, "accepted"),
        (ENDLESS, at(-5, status="unbounded"), {}, "infeasible-solution"),
        (ENDLESS, at(5, status="optimal"), {}, "wrong-status"),
        (ENDLESS, {"status": "infeasible"}, {}, "wrong-status"),
        (ENDLESS, {"value": -5}, {}, "wrong-value"),
    ],
)
def test_exact_verdicts(problem, answer, options, verdict):
    assert check(problem, answer, **options).verdict == verdict


@pytest.mark.parametrize(
    ("problem", "answer", "strict", "tolerant"),
    [
        (THIRDS, at(1 / 3, 3.0, value=10.0), "wrong-value", "accepted"),
        (THIRDS, at(1 / 3, 3.0, status="optimal"), "suboptimal", "accepted"),
        (THIRDS, at(0.33333333334, 3), "infeasible-solution", "accepted"),
        (THIRDS, at(0.33333334, 3), "infeasible-solution", "infeasible-solution"),
        (THIRDS, at(0.3333333, 3), "suboptimal", "suboptimal"),
        (THIRDS, at("1/3", 3, value=10.0000001), "wrong-value", "wrong-value"),
        (THIRDS, {"value": "10.00000001"}, "wrong-value", "accepted"),
        (THIRDS, {"value": "10.000000011"}, "wrong-value", "wrong-value"),
        (NOISY, at(-1e-17, 1, value=-1e-17), "infeasible-solution", "accepted"),
        (NOISY, at(1e-17, 1), "infeasible-solution", "accepted"),
        (NOISY, at(1e-6, 0.999999), "suboptimal", "suboptimal"),
        (NOISY, {"value": 1e-17}, "wrong-value", "accepted"),
        (EMPTY, at(1), "infeasible-solution", "infeasible-solution"),
        (LOPSIDED, at(900, 1e12), "suboptimal", "suboptimal"),
        (LOPSIDED, at(-500, 1e12), "infeasible-solution", "infeasible-solution"),
        (program("min", [(0,), (0,)], [([1, -1], None, 0)]), at(-5, 1e12), *["infeasible-solution"] * 2),
        (program("min", [(1,), (0, 10**12, 10**12)], [([1, -1], None, 0)]), at(5, 1e12), *["suboptimal"] * 2),
        (program("min", [(1,), (10**12,)]), {"value": 900}, "wrong-value", "wrong-value"),
        (program("max", [(1, 0, "1e-20")]), at(0), "suboptimal", "suboptimal"),
        (program("min", [(1, 0, "1e-20")]), at(1e-20), "suboptimal", "suboptimal"),
    ],
)
def test_tolerance_forgives_rounding_and_nothing_else(problem, answer, strict, tolerant):
    assert check(problem, answer).verdict == strict
    assert check(problem, answer, tolerance=ROUNDED).verdict == tolerant


def test_the_reason_says_what_was_forgiven():
    assert "tolerance" not in check(THIRDS, at("1/3", 3), tolerance=ROUNDED).reason
    assert "optimal to within the tolerance" in check(THIRDS, at(1 / 3, 3), tolerance=ROUNDED).reason
    assert check(THIRDS, at("1/3", 3, value=10), tolerance=ROUNDED).forgiven is None
    for problem, answer, error, place in [
        (COSTS, at("10.000000001"), "1e-9", "the objective"),
        (THIRDS, at("1/3", 3, value="10.000000002"), "2e-9", "the claimed value"),
        (THIRDS, {"value": "9.999999997"}, "3e-9", "the claimed value"),
        (program("max", [(0,)], [([1], None, 1)]), at("1.0000000004"), "4e-10", "row 'r0'"),
    ]:
        verdict = check(problem, answer, tolerance=ROUNDED)
        assert verdict.reason.endswith(f"the largest error forgiven is at most {error}, in {place}")
        assert verdict.to_json()["forgiven"] == str(Fraction(error))


@given(programs())
def test_an_optimum_rounded_to_doubles_is_accepted(problem):
    if (result := solve(problem)).status == "optimal":
        answer = at(
            *map(float, result.solution.columns.values()), value=float(result.value), status="optimal"
        )
        assert check(problem, answer, tolerance=ROUNDED)


def test_a_point_in_an_unbounded_program_is_shown_a_better_one():
    verdict = check(ENDLESS, at(1000), epsilon="9/10")
    assert verdict.verdict == "suboptimal"
    assert ENDLESS.value(verdict.best_solution) == verdict.best_value < -10_000


def test_an_answer_that_refutes_itself_needs_no_time():
    for answer, verdict in [
        (at(9), "infeasible-solution"),
        (at(10, value=9), "wrong-value"),
        (at(10, status="infeasible"), "wrong-status"),
        (at(10), "undecided"),
    ]:
        assert check(COSTS, answer, time_limit=0).verdict == verdict


def test_at_a_limit_the_tolerance_is_not_scaled_by_a_poor_solution():
    problem = program("max", [(1, 1, 10**6)])
    assert check(problem, {"value": "1000000.0001"}, tolerance=ROUNDED)
    assert check(problem, {"value": "1000000.0001"}, tolerance=ROUNDED, time_limit=0).verdict == "undecided"


@given(st.integers(0, 40), st.data())
def test_a_limit_never_turns_a_verdict_round(polls, data):
    problem = sparse_program(0, size=6)
    best = solve(problem)
    value = best.value * data.draw(
        st.sampled_from([1, Rational(19, 20), Rational(1, 2), 1 + Rational(1, 10**10), 9])
    )
    answer = Answer(
        data.draw(st.sampled_from([None, best.solution])),
        data.draw(st.sampled_from([None, value])),
        data.draw(st.sampled_from(["optimal", "approximate", "feasible", "infeasible", "unbounded", EITHER])),
    )
    epsilon, relative = (data.draw(st.sampled_from([Rational(0), Rational(1, 10**k)])) for k in (1, 9))
    tolerance = Tolerance(relative, data.draw(st.sampled_from([Rational(0), Rational(1, 10**6)])))
    hurried = CHECKER.judge(
        problem, answer, tolerance, Run(epsilon=epsilon, budget=Polls(polls)), KIND.search
    )
    full = CHECKER.judge(problem, answer, tolerance, Run(epsilon=epsilon), KIND.search)
    assert full.verdict != "undecided"
    assert hurried.verdict == "undecided" or bool(hurried) == bool(full)
