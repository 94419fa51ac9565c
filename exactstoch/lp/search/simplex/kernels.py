"""The arithmetic of one simplex step, over any ordered field. Vectors are sparse: index to entry."""

from collections.abc import Iterable, Mapping, Sequence

from exactstoch.arithmetic.ordered import F, R


def subtract_multiple(vector: dict[int, R], factor: R, other: Mapping[int, R]) -> None:
    """Replace `vector` by `vector - factor * other`, dropping the entries that cancel."""
    for index, entry in other.items():
        if index not in vector:
            vector[index] = -(factor * entry)
        elif difference := vector[index] - factor * entry:
            vector[index] = difference
        else:
            del vector[index]


def pivot_column(vector: dict[int, F], slot: int, pivot: F, rest: Mapping[int, F]) -> None:
    """Replace v by the x with Ex = v, for a v that has an entry at `slot`.

    E is the identity but for column `slot`, which holds `pivot` on the diagonal and `rest` off it.
    """
    vector[slot] = share = vector[slot] / pivot
    subtract_multiple(vector, share, rest)


def pivot_row(vector: Mapping[int, F], own: F, pivot: F, rest: Mapping[int, F]) -> F:
    """The one entry in which the y with yE = v differs from v, where v holds `own`. E is as above."""
    for index, entry in rest.items():
        if index in vector:
            own = own - entry * vector[index]
    return own / pivot


def blocking_bound(value: R, rising: bool, lower: R | None, upper: R | None) -> R | None:
    """The first bound at which a moving value would turn infeasible, or feasible again."""
    if lower is not None and value < lower:
        return lower if rising else None
    if upper is not None and value > upper:
        return None if rising else upper
    return upper if rising else lower


def ratio_test(moves: Iterable[tuple[int, F, F, F | None, F | None]], zero: F) -> tuple[F | None, list[int]]:
    """The longest step that passes no blocking bound, and the indices that block it.

    A move is (index, value, rate, lower, upper), with a rate other than 0. `None` is an endless step.
    """
    shortest: F | None = None
    blockers: list[int] = []
    for index, value, rate, lower, upper in moves:
        bound = blocking_bound(value, rate > zero, lower, upper)
        if bound is None:
            continue
        step = (bound - value) / rate
        if shortest is None or step < shortest:
            shortest, blockers = step, [index]
        elif step <= shortest:
            blockers.append(index)
    return shortest, blockers


def flips_before_pivot(violation: R, reliefs: Sequence[R | None]) -> int:
    """The first position at which the reliefs add up to a positive `violation`, else their number.

    This is the dual ratio test with bound flipping. A relief is what a variable takes off the
    violation by crossing its whole range, and `None` is an endless range.
    """
    for position, relief in enumerate(reliefs):
        if relief is None or relief >= violation:
            return position
        violation = violation - relief
    return len(reliefs)
