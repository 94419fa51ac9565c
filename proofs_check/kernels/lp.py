"""The pivot and the ratio tests of the simplex method, which solves the LP of Lemma 2.2."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.lp.search.simplex.kernels import flips_before_pivot, pivot_column, pivot_row, ratio_test
from proofs_check.engine.inputs import Inputs
from proofs_check.engine.kernel import kernel

Move = tuple[int, Rational, Rational, Rational | None, Rational | None]


def sparse(given: Inputs, name: str, size: int) -> dict[int, Rational]:
    """Any vector, without its zeros."""
    return {index: entry for index, entry in enumerate(given.numbers(name, size)) if entry}


def eta_column(given: Inputs) -> tuple[Rational, dict[int, Rational]]:
    """Column 2 of a matrix E that is otherwise the identity of size 3."""
    pivot = given.number("pivot")
    given.assume(pivot != 0)
    return pivot, sparse(given, "rest", 2)


@kernel("lemma-2.2")
def pivot_solves_for_a_column(given: Inputs) -> bool:
    """In 3 dimensions, the result x has Ex = v, and stores no zero."""
    (pivot, rest), v = eta_column(given), sparse(given, "v", 3)
    given.assume(2 in v)
    x = dict(v)
    pivot_column(x, 2, pivot, rest)
    rows = (x.get(i, ZERO) + rest.get(i, ZERO) * x[2] == v.get(i, ZERO) for i in (0, 1))
    return pivot * x[2] == v[2] and all(rows) and all(entry != 0 for entry in x.values())


@kernel("lemma-2.2")
def pivot_solves_for_a_row(given: Inputs) -> bool:
    """In 3 dimensions, the result is the last entry of the y with yE = v."""
    (pivot, rest), v = eta_column(given), sparse(given, "v", 3)
    own = v.get(2, ZERO)
    last = pivot_row(v, own, pivot, rest)
    return sum((v.get(i, ZERO) * entry for i, entry in rest.items()), last * pivot) == own


def any_move(given: Inputs, index: int) -> Move:
    value, rate = given.number(f"value[{index}]"), given.number(f"rate[{index}]")
    lower, upper = given.number_or_none(f"lower[{index}]"), given.number_or_none(f"upper[{index}]")
    given.assume(rate != 0 and (lower is None or upper is None or lower <= upper))
    return index, value, rate, lower, upper


def first_change(move: Move) -> Rational | None:
    """When a moving value first leaves or enters its range, from the interval of times that it is inside."""
    _, value, rate, lower, upper = move
    near, far = (lower, upper) if rate > 0 else (upper, lower)
    enters, leaves = (None if bound is None else (bound - value) / rate for bound in (near, far))
    if enters is not None and enters > 0:
        return enters
    return leaves if leaves is not None and leaves >= 0 else None


@kernel("lemma-2.2")
def ratio_test_stops_at_the_first_bound(given: Inputs) -> bool:
    """For 2 variables with any bounds, the step ends when one leaves or enters its range. Ties are kept."""
    moves = [any_move(given, index) for index in range(2)]
    times = {move[0]: time for move in moves if (time := first_change(move)) is not None}
    step, blockers = ratio_test(moves, ZERO)
    if step is None or not times:
        return step is None and not times and not blockers
    return step == min(times.values()) and blockers == [i for i, time in times.items() if time == step]


@kernel("lemma-2.2")
def dual_ratio_test_flips_while_violated(given: Inputs) -> bool:
    """For 4 variables, those flipped leave some violation, and the next one removes it."""
    violation = given.number("violation")
    reliefs = [given.number_or_none(f"relief[{index}]") for index in range(4)]
    given.assume(violation > 0 and all(relief is None or relief >= 0 for relief in reliefs))
    flips = flips_before_pivot(violation, reliefs)
    flipped = [relief for relief in reliefs[:flips] if relief is not None]
    left = violation - sum(flipped, ZERO)
    removed = all(relief is None or relief >= left for relief in reliefs[flips : flips + 1])
    return len(flipped) == flips and left > 0 and removed
