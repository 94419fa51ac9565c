"""A revised simplex in 64-bit fixed point. It only guides the search, so its errors cost time alone."""

from copy import copy

import numpy as np

from exactstoch.santa.proof.covers import Integers

BITS = 24
UNIT = 1 << BITS
_LEAST_PIVOT = UNIT >> 10
_TOLERANCE = UNIT >> 19


class Simplex:
    """A basis of `columns` x = `right`, x >= 0, with whole columns. It starts as the identity.

    `values`, `right` and the inverse count in parts of `UNIT`. The caller knows each basic column by
    its entry in `labels`, and may change `costs`, which leaves the basis feasible, if it then settles
    the duals.
    """

    def __init__(self, right: Integers) -> None:
        self._right = right
        self.reset()

    def reset(self) -> None:
        size = len(self._right)
        self.columns = np.eye(size, dtype=np.int64)
        self._inverse = self.columns << BITS
        self.values = self._right.copy()
        self.labels = np.arange(size, dtype=np.int64)
        self.costs = np.zeros(size, dtype=np.int64)
        self.duals = np.zeros(size, dtype=np.int64)
        self.pivots = 0

    def copy(self) -> "Simplex":
        other = copy(self)
        other.columns, other._inverse = self.columns.copy(), self._inverse.copy()
        other.values, other.labels, other.costs = self.values.copy(), self.labels.copy(), self.costs.copy()
        return other

    def settle_duals(self) -> None:
        """Pivots leave errors in the duals, and new costs more. Correct them by their exact residual."""
        for _ in range(2):
            residual = self.costs - self.duals @ self.columns
            self.duals = self.duals + ((residual @ self._inverse + UNIT // 2) >> BITS)

    def enter(self, column: Integers, label: int, cost: int) -> bool:
        """Pivot the column in, unless no row bounds it. Among near ties the largest pivot wins."""
        direction = self._inverse @ column
        (rows,) = (direction > _LEAST_PIVOT).nonzero()
        if not len(rows):
            return False
        row = rows[(((self.values[rows] + _TOLERANCE) << BITS) // direction[rows]).argmin()]
        pivot = direction[row]
        scaled, step = (self._inverse[row] << BITS) // pivot, (self.values[row] << BITS) // pivot
        self.duals = self.duals + (((cost - self.duals @ column) * scaled + UNIT // 2) >> BITS)
        self._inverse -= (direction[:, None] * scaled + UNIT // 2) >> BITS
        self.values = np.maximum(self.values - (direction * step >> BITS), 0)
        self._inverse[row], self.values[row] = scaled, step
        self.columns[:, row], self.labels[row], self.costs[row] = column, label, cost
        self.pivots += 1
        return True

    def refine(self) -> None:
        """Square the error of the inverse by a step of Newton's method. If it is too large, start again."""
        error = (np.eye(len(self.values), dtype=np.int64) << BITS) - self.columns @ self._inverse
        self._inverse += (self._inverse @ error + UNIT // 2) >> BITS
        values = self._inverse @ self._right >> BITS
        self.values, self.pivots = np.maximum(values, 0), 0
        if abs(error).max() > UNIT >> 5 or values.min() < -UNIT >> 3:
            self.reset()
