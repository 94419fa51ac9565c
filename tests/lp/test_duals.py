from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import LinearProgram, Point, Row, check, solve, verify
from tests.lp.programs import program, programs

# The optimum is 17/3, at (1, 4/3), and only the first row binds.
WORKSHOP = program("max", [(3, 0, 1), (2,)], [([1, 3], None, 5), ([1, 1], None, 9)])
DIET = program("min", [(2,)], [([1], 10, None)], offset=1)
TWICE = program("max", [(1,)], [([1], 1, 1), ([1], 1, 1)])


def answer(problem, duals, **rest):
    return {"solution": {"columns": solve(problem).solution.columns, "duals": duals}, **rest}


@pytest.mark.parametrize(
    ("problem", "duals", "options", "verdict"),
    [
        (WORKSHOP, {"r0": "2/3"}, {}, "accepted"),
        (WORKSHOP, {"r0": "-2/3"}, {}, "wrong-value"),
        (WORKSHOP, {}, {}, "wrong-value"),
        (WORKSHOP, {"r0": "0.7"}, {}, "wrong-value"),
        (WORKSHOP, {"r0": "0.7"}, {"epsilon": "1/10"}, "accepted"),
        (WORKSHOP, {"r0": 2 / 3, "r1": -1e-17}, {}, "wrong-value"),
        (WORKSHOP, {"r0": 2 / 3, "r1": -1e-17}, {"tolerance": "1e-9"}, "accepted"),
        (WORKSHOP, {"r0": "2/3", "r1": 1e-7}, {"tolerance": "1e-9"}, "wrong-value"),
        (WORKSHOP, {"r0": "2/3", "r1": 1e-7}, {"absolute_tolerance": "1e-6"}, "accepted"),
        (WORKSHOP, {"r0": "2/3", "r2": 0}, {}, "infeasible-solution"),
        (DIET, {"r0": 2}, {}, "accepted"),
        (DIET, {"r0": -2}, {}, "wrong-value"),
        (TWICE, {"r0": 10**12 + 1, "r1": -(10**12)}, {}, "accepted"),
        (TWICE, {"r0": 10**12 + 500, "r1": -(10**12)}, {"tolerance": "1e-9"}, "wrong-value"),
        (
            program("min", [(1, 1)], [([10**12], 0, None)]),
            {"r0": "1e-12"},
            {"tolerance": "1e-9"},
            "wrong-value",
        ),
    ],
)
def test_verdicts_on_duals(problem, duals, options, verdict):
    assert check(problem, answer(problem, duals), **options).verdict == verdict


def test_wrong_duals_are_named():
    assert "row 'r0' is -2, which needs a finite upper bound" in check(DIET, answer(DIET, {"r0": -2})).reason
    endless = program("max", [(1,)], [([1], 0, None)])
    assert "no duals" in check(endless, answer(endless, {}, status="unbounded")).reason


@given(programs(), st.data())
def test_our_duals_bound_the_change_of_the_optimum(problem, data):
    result = solve(problem)
    if result.status != "optimal":
        assert result.solution is None or result.solution.duals is None
        return
    assert check(problem, result)
    rises = [data.draw(st.sampled_from([0, 1, -1, Fraction(1, 100)])) for _ in problem.rows]
    rows = [
        Row(
            row.name,
            row.coefficients,
            *(end if end is None else end + rise for end in (row.lower, row.upper)),
        )
        for row, rise in zip(problem.rows, rises, strict=True)
    ]
    moved = solve(LinearProgram(problem.sense, problem.columns, rows, problem.offset))
    predicted = result.value + sum(
        y * rise for y, rise in zip(result.solution.duals.values(), rises, strict=True)
    )
    assert moved.status == "infeasible" or problem.sign * moved.value <= problem.sign * predicted


@given(programs(), st.data())
def test_check_and_verify_agree_on_exact_duals(problem, data):
    result = solve(problem)
    if result.status == "optimal":
        duals = {
            name: str(y + data.draw(st.sampled_from([0, 0, 0, 1, -1])))
            for name, y in result.solution.duals.items()
        }
        certificate = result.certificate()
        certificate["result"]["solution"]["duals"] = duals
        assert bool(verify(certificate)) == bool(check(problem, certificate))


def test_a_result_shows_its_duals_and_still_equals_its_point():
    result = solve(WORKSHOP)
    assert result.to_json()["solution"]["duals"] == {"r0": "2/3", "r1": "0"}
    assert "r0: 2/3" in str(result)
    assert result.solution == Point({"x0": 1, "x1": Fraction(4, 3)}) != Point({})


def test_a_proof_states_nothing_that_is_not_checked():
    certificate = solve(WORKSHOP).certificate()
    assert "has a ray" in verify({**certificate, "proof": certificate["proof"] | {"ray": ["1", "1"]}}).reason
    certificate["result"] |= {"status": "undecided", "bound": None}
    assert "has multipliers" in verify(certificate).reason
