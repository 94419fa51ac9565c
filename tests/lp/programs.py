"""Linear programs for the tests, and an independent judge of them."""

from fractions import Fraction

from hypothesis import strategies as st

from exactstoch import Column, LinearProgram, Row, dump
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.lp.search.simplex import Optimal
from exactstoch.lp.search.simplex.solver import Simplex
from tests.benchmarks.peers.lp import optimum
from tests.support import TINY


def program(sense, columns, rows=(), offset=0):
    """Columns x0, x1, ... are (objective, lower, upper), and rows r0, r1, ... (entries, lower, upper)."""
    return LinearProgram(
        sense,
        [Column(f"x{j}", *column) for j, column in enumerate(columns)],
        [
            Row(f"r{i}", {f"x{j}": entry for j, entry in enumerate(entries) if entry}, *bounds)
            for i, (entries, *bounds) in enumerate(rows)
        ],
        offset,
    )


@st.composite
def programs(draw, most_columns=5, most_rows=5):
    """Most ranges hold one hidden point, often at an end, so feasible and degenerate programs are common."""
    number = st.sampled_from([0, 0, 0, 1, 1, -1, -1, 2, -3, Fraction(1, 3), 1 + TINY, 10**12])
    room = st.sampled_from([None] * 6 + [0] * 6 + [1, 1, 2, 2, 5, 5, TINY, -TINY])

    def around(centre):
        below, above = draw(room), draw(room)
        return None if below is None else centre - below, None if above is None else centre + above

    hidden = [draw(number) for _ in range(draw(st.integers(0, most_columns)))]
    rows = []
    for _ in range(draw(st.integers(0, most_rows))):
        entries = [draw(number) for _ in hidden]
        if rows and draw(st.integers(0, 4)) == 0:
            entries = [a + b for a, b in zip(rows[0][0], rows[-1][0], strict=True)]
        activity = sum(a * x for a, x in zip(entries, hidden, strict=True))
        rows.append((entries, *around(activity + draw(st.sampled_from([0, 0, 0, 0, 1, -4])))))
    columns = [(draw(number), *around(x)) for x in hidden]
    return program(draw(st.sampled_from(["min", "max"])), columns, rows, draw(number))


def sparse_program(seed, size=30, magnitudes=1):
    """A feasible program with equalities, ranges and bounded columns, large enough to be estimated."""
    coins = Coins(seed, "sparse program")

    def number():
        return Fraction(coins.below(1999) - 999, 100) * 10 ** coins.below(magnitudes)

    hidden = [coins.below(3) for _ in range(size + size // 2)]
    rows = []
    for i in range(size):
        entries = [0 if coins.below(size // 5) else number() for _ in hidden]
        activity = sum(a * x for a, x in zip(entries, hidden, strict=True))
        rows.append((entries, activity - i % 3, None if i % 4 == 1 else activity))
    return program("max", [(number(), 0, 9) for _ in hidden], rows)


def z3_optimum(problem):
    """The optimal value, "infeasible" or "unbounded"."""
    found = optimum("z3", dump(LinearProgram(problem.sense, problem.columns, problem.rows)))
    return found if isinstance(found, str) else found + problem.offset


def conclusion(result):
    """A result in the form of `z3_optimum`."""
    return result.value if result.status == "optimal" else result.status


def reached(ending, problem=None):
    """An ending of the simplex in that form: for `problem` if it is given, and otherwise for the model."""
    if not isinstance(ending, Optimal):
        return type(ending).__name__.lower()
    return ending.value if problem is None else problem.sign * ending.value + problem.offset


def counted_steps(model, start, suspect=None):
    """The ending of the exact simplex, and how many steps it took."""
    steps = []
    return Simplex(model, Budget(), lambda: steps.append(1)).run(start, suspect), len(steps)
