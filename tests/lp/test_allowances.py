"""No numbers earn an answer more than the instance allows, and no verdict turns on our own vertex."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Column, LinearProgram, Point, Row, check, solve
from exactstoch.arithmetic.parsing import exact_or_decimal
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


def moved(data, numbers):
    """The numbers with noise, rounded to doubles, or with a huge amount added."""
    move = st.sampled_from([0, 0, 0, 0, Fraction(1, 10**10), Fraction(-1, 10**10), 1, 10**20, 10**20 + 500])
    return [data.draw(st.sampled_from([x, exact_or_decimal(float(x))])) + data.draw(move) for x in numbers]


@given(programs(), st.data())
def test_what_is_forgiven_is_bounded_by_the_instance(problem, data):
    best = solve(problem)
    if best.status != "optimal":
        return
    exact = list(best.solution.columns.values())
    point = moved(data, exact)
    verdict = check(problem, at(*point), tolerance=ROUNDED)
    errors = []
    forms = [{j: 1} for j in range(len(point))] + list(problem.model.rows)
    limits = [*problem.model.column_bounds, *problem.model.row_bounds]
    largest = max([1, *map(abs, exact), *(abs(end) for ends in limits for end in ends if end)])
    gain = sum(c * exact[j] for j, c in problem.model.objective.items())
    for form, (lower, upper) in zip([*forms, problem.model.objective], [*limits, (gain, gain)], strict=True):
        value = sum(a * point[j] for j, a in form.items())
        for side, end in ((-1, lower), (1, upper)):
            if end is not None and side * (value - end) > 0:
                errors.append(abs(value - end))
                size = max(abs(end), largest * sum(map(abs, form.values())))
                assert not verdict or errors[-1] <= 4 * Fraction(ROUNDED) * size
    assert not verdict or verdict.forgiven == max(errors, default=None)


def mirrored(problem, answer, data):
    """The same program and answer, with some columns and rows negated, and all in another order."""
    signs = {part.name: data.draw(st.sampled_from([1, -1])) for part in (*problem.columns, *problem.rows)}

    def bounds(part):
        ends = [None if end is None else signs[part.name] * end for end in (part.lower, part.upper)]
        return ends[:: signs[part.name]]

    def signed(numbers, sign=1):
        return {name: sign * signs[name] * number for name, number in numbers.items()}

    columns = [Column(c.name, signs[c.name] * c.objective, *bounds(c)) for c in problem.columns]
    rows = [Row(r.name, signed(r.coefficients, signs[r.name]), *bounds(r)) for r in problem.rows]
    shuffled = (data.draw(st.permutations(parts)) for parts in (columns, rows))
    if "solution" in answer:
        answer = answer | {"solution": {key: signed(part) for key, part in answer["solution"].items()}}
    return LinearProgram(problem.sense, *shuffled, problem.offset), answer


@st.composite
def wide_programs(draw):
    """Many optimal vertices, near the origin and far from it, at which large terms cancel."""
    ends = st.sampled_from([(0, 1), (0, 10**9), (-(10**9), 0), (0, None), (-(10**9), 10**9)])
    columns = [(draw(st.sampled_from([0, 1, -1])), *draw(ends)) for _ in range(3)]
    entries = st.lists(st.sampled_from([0, 1, -1, -3]), min_size=3, max_size=3)
    rows = [(draw(entries), draw(st.sampled_from([0, None])), 0) for _ in range(draw(st.integers(1, 2)))]
    return program("max", columns, rows)


@settings(max_examples=300)
@given(programs() | wide_programs(), st.data())
def test_a_verdict_does_not_depend_on_signs_or_order(problem, data):
    aims = [
        Column(c.name, data.draw(st.sampled_from([c.objective, 0, 1, -1])), c.lower, c.upper)
        for c in problem.columns
    ]
    vertex = solve(LinearProgram(problem.sense, aims, problem.rows)).solution
    if vertex is None:
        return
    solution = {"columns": dict(zip(vertex.columns, moved(data, vertex.columns.values()), strict=True))}
    if (duals := solve(problem).solution.duals) and data.draw(st.booleans()):
        solution["duals"] = dict(zip(duals, moved(data, duals.values()), strict=True))
    [value] = moved(data, [problem.value(vertex)])
    answer = data.draw(
        st.sampled_from([{"solution": solution}, {"value": value}, {"solution": solution, "value": value}])
    )
    options = {"tolerance": ROUNDED, "epsilon": data.draw(st.sampled_from([0, 0, "1/10"]))}
    verdict = check(problem, answer, **options)
    other = check(*mirrored(problem, answer, data), **options)
    assert (other.verdict, other.forgiven) == (verdict.verdict, verdict.forgiven)
    assert verdict.verdict != "undecided"


@pytest.mark.parametrize("sign", [1, -1])
def test_wide_bounds_excuse_no_shortfall_and_any_optimal_vertex_may_be_rounded(sign):
    wide = sorted((0, sign * 10**9))
    problem = program("max", [(1, 0, 1), (sign, *wide), (-sign, *wide)], [([0, 1, -1], 0, 0)])
    assert check(problem, at(0, sign * 10**9, sign * 10**9), tolerance=ROUNDED).verdict == "suboptimal"
    problem = program("max", [(1, 0, 1), (0, *wide), (0, None)], [([0, 1, -3], 0, 0)])
    assert check(problem, at(1, sign * 1e9, sign * 1e9 / 3), tolerance=ROUNDED)


def test_a_far_vertex_of_nearly_parallel_rows_may_be_rounded():
    slope = 1 + Fraction(3, 10**12)
    problem = program("max", [(0,), (0,)], [([1, -3], None, 0), ([1, -3 * slope], -1, None)])
    far = 1 / (slope - 1)
    assert problem.value(Point({"x0": far, "x1": far / 3})) == 0
    assert check(problem, at(float(far), float(far / 3)), tolerance=ROUNDED).forgiven > Fraction(ROUNDED)


def test_an_optimum_at_the_origin_needs_an_absolute_tolerance():
    answer = at(4e-10, value=4e-10, status="optimal")
    assert not check(ORIGIN, answer, tolerance="1e-3")
    assert not check(ORIGIN, answer, absolute_tolerance="3e-10")
    assert check(ORIGIN, answer, absolute_tolerance="4e-10").forgiven == Fraction("4e-10")
