"""A program in fixed point, in units that bring its numbers near 1."""

from collections.abc import Iterable
from statistics import median_low

from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import Rational
from exactstoch.lp.problem.model import Model

FRACTION_BITS = 58
_PASSES = 4


class Scaled:
    """Numbers have `bits` fraction bits, and variable n + i is the activity of row i.

    Up to a common factor, variable j is counted in units of 2^`units[j]`. No entry of `columns` or
    `costs` is as large as 2.
    """

    def __init__(self, model: Model, bits: int = FRACTION_BITS) -> None:
        n = len(model.column_bounds)
        self.units = units = _unit_exponents(model)
        self.columns: list[dict[int, int]] = [{} for _ in range(n)]
        for i, row in enumerate(model.rows):
            for j, entry in row.items():
                self.columns[j][i] = _fixed(entry, bits + units[j] - units[n + i])
        largest = max((log_size(cost) + units[j] for j, cost in model.objective.items()), default=0)
        self.costs = {j: _fixed(cost, bits + units[j] - largest) for j, cost in model.objective.items()}
        bounds = list(zip((*model.column_bounds, *model.row_bounds), units, strict=True))
        typical = median_low([log_size(end) - unit for ends, unit in bounds for end in ends if end] or [0])
        shift = bits - typical
        self.lower, self.upper = (
            [None if (end := ends[side]) is None else _fixed(end, shift - unit) for ends, unit in bounds]
            for side in (0, 1)
        )


def _unit_exponents(model: Model) -> list[int]:
    """Rows and columns are centred on 1 in turn, and then the largest entry of each column is made 1."""
    rows = [{j: log_size(entry) for j, entry in row.items() if entry} for row in model.rows]
    columns: list[dict[int, int]] = [{} for _ in model.column_bounds]
    for i, row in enumerate(rows):
        for j, size in row.items():
            columns[j][i] = size
    of_columns = [0] * len(columns)
    for _ in range(_PASSES):
        of_rows = [_middle(size + of_columns[j] for j, size in row.items()) for row in rows]
        of_columns = [_middle(of_rows[i] - size for i, size in column.items()) for column in columns]
    of_columns = [min((of_rows[i] - size for i, size in column.items()), default=0) for column in columns]
    return of_columns + of_rows


def _middle(sizes: Iterable[int]) -> int:
    ordered = sorted(sizes) or [0]
    return (ordered[0] + ordered[-1]) // 2


def _fixed(value: Rational, exponent: int) -> int:
    top, bottom = value.numerator, value.denominator
    return int((top << exponent) // bottom if exponent >= 0 else top // (bottom << -exponent))
