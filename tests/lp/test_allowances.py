"""No choice of numbers earns an answer more than the instance and its optimum allow."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import check, solve
from tests.lp.programs import program, programs
from tests.lp.test_judging import ROUNDED, at

BIG = 10**12
ORIGIN = program("max", [(1,)], [([1], None, 0)])


@pytest.mark.parametrize(
    ("problem", "answer", "verdict"),
    [
        # Terms that cancel in the objective, in a row, and in the claimed value.
        (program("max", [(1,), (-1,)], [([1, -1], None, 1)]), at(BIG, BIG + 500), "suboptimal"),
        (program("max", [(0,), (0,)], [([1, -1], None, 1)]), at(BIG + 500, BIG), "infeasible-solution"),
        (program("max", [(1,), (-1,)], [([1, -1], None, 1)]), at(BIG + 1, BIG, value=1000), "wrong-value"),
        # Bounds so wide that they do not matter, and a large part that has nothing to do with the row.
        (
            program("max", [(1, 0, 2 * BIG), (-1, 0, 2 * BIG)], [([1, -1], None, 1)]),
            at(BIG, BIG + 9),
            "suboptimal",
        ),
        (
            program("max", [(0,), (0,), (1, 0, BIG)], [([1, -1, 0], None, 0)]),
            at(BIG + 500, BIG, BIG),
            "infeasible-solution",
        ),
        # A tiny coordinate with a huge cost or coefficient, and a large one with a tiny coefficient.
        (program("min", [(1, 1), (BIG,)]), at(1, "1e-9"), "suboptimal"),
        (program("max", [(1,), (0,)], [([1, BIG], None, 1)]), at(1, "1e-9"), "infeasible-solution"),
        (program("max", [(0,), (0, 0, 1)], [(["1e-12", 1], None, 0)]), at(900, 0), "infeasible-solution"),
        # Our own optimum has large terms, or the offset is large, but the answer's error is no rounding.
        (program("max", [(1, 0, BIG), (-1, BIG - 1)]), at(0, BIG - 1), "suboptimal"),
        (program("min", [(1,)], offset=BIG), at(500), "suboptimal"),
        # An unbounded program has no optimum to hide behind.
        (
            program("max", [(1,), (0,)], [([1, -1], None, 0)]),
            at(BIG + 9, BIG, status="unbounded"),
            "infeasible-solution",
        ),
    ],
)
def test_an_answer_cannot_buy_its_own_tolerance(problem, answer, verdict):
    assert check(problem, answer, tolerance=ROUNDED, absolute_tolerance="1e-10").verdict == verdict


@given(programs(), st.data())
def test_what_is_forgiven_is_bounded_by_the_instance_and_its_optimum(problem, data):
    best = solve(problem)
    if best.status != "optimal":
        return
    exact = list(best.solution.columns.values())
    move = st.sampled_from([0, 0, 0, Fraction(1, 10**10), Fraction(-1, 10**10), 1, 10**20, 10**20 + 500])
    point = [x + data.draw(move) for x in exact]
    verdict = check(problem, at(*point), tolerance=ROUNDED)
    errors = []
    forms = [{j: 1} for j in range(len(point))] + list(problem.model.rows)
    limits = [*problem.model.column_bounds, *problem.model.row_bounds]
    gain = sum(c * exact[j] for j, c in problem.model.objective.items())
    for form, (lower, upper) in zip([*forms, problem.model.objective], [*limits, (gain, gain)], strict=True):
        value = sum(a * point[j] for j, a in form.items())
        for side, end in ((-1, lower), (1, upper)):
            if end is not None and side * (value - end) > 0:
                errors.append(abs(value - end))
                floor = max(1, min(map(abs, form.values()), default=0))
                size = max(abs(end) or floor, sum(abs(a * exact[j]) for j, a in form.items()))
                assert not verdict or errors[-1] <= Fraction(ROUNDED) * size
    assert not verdict or verdict.forgiven == max(errors, default=None)


def test_an_optimum_at_the_origin_needs_an_absolute_tolerance():
    answer = at(4e-10, value=4e-10, status="optimal")
    assert not check(ORIGIN, answer, tolerance="1e-3")
    assert not check(ORIGIN, answer, absolute_tolerance="3e-10")
    assert check(ORIGIN, answer, absolute_tolerance="4e-10").forgiven == Fraction("4e-10")
