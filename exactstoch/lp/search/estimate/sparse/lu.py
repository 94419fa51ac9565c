"""A sparse LU factorisation in fixed point, with Forrest and Tomlin's update.

A number x is held as the integer x * 2^BITS. Sums of products are *wide*: they carry 2 * BITS
fraction bits, and are shifted back once, when they are complete. Each basic variable has a slot,
which is the row of its pivot.
"""

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import mul
from typing import TypeAlias

from exactstoch.lp.search.estimate.sparse.markowitz import BITS, NOISE, Guard, Markowitz, Vector

_WIDE_NOISE = NOISE << BITS
_Lines: TypeAlias = dict[int, Vector]


class LU:
    """Factors as many of the `basic` columns as are independent. `head` maps each slot to its column."""

    def __init__(self, columns: Sequence[Vector], basic: Iterable[int], size: int, guard: Guard) -> None:
        elimination = Markowitz({j: columns[j] for j in basic}, size, guard)
        self.head, self._size = elimination.head, size
        # The keys are the slots in the order that makes U upper triangular.
        self._inverse_pivots = elimination.inverse_pivots
        self._l_columns = elimination.below
        self._l_rows: _Lines = {i: {} for i in reversed(self.head)}
        for slot, column in self._l_columns.items():
            for i, entry in column.items():
                self._l_rows.setdefault(i, {})[slot] = entry
        self._l_rows = {i: row for i, row in self._l_rows.items() if row}
        self._u_columns: list[Vector] = [{} for _ in range(size)]
        self._u_rows: list[Vector] = [{} for _ in range(size)]
        for slot, j in self.head.items():
            self._u_columns[slot] = column = elimination.above[j]
            for i, entry in column.items():
                self._u_rows[i][slot] = entry
        self._row_operations: list[tuple[int, Vector]] = []
        self._credit = elimination.work
        self._growth = 0

    @property
    def stale(self) -> bool:
        """Whether the updates have by now cost more than factoring afresh would."""
        return self._credit < 0

    def forward(self, column: Vector) -> list[int]:
        """The first half of solving Bx = column. The result is wide."""
        vector = [0] * self._size
        for i, entry in column.items():
            vector[i] = entry << BITS
        _eliminate(vector, self._l_columns)
        read = vector.__getitem__
        for slot, row in self._row_operations:
            vector[slot] += sum(map(mul, row.values(), map(read, row))) >> BITS
        return vector

    def backward(self, vector: list[int]) -> Vector:
        """The second half, which gives x by slot and uses up the vector."""
        return self._substitute(vector, [*reversed(self._inverse_pivots)], self._u_columns)

    def solve_column(self, column: Vector) -> Vector:
        return self.backward(self.forward(column))

    def across(self, row: Vector) -> Vector:
        """The first half of solving yB = row, which is given by slot."""
        vector = [0] * self._size
        for slot, entry in row.items():
            vector[slot] = entry << BITS
        return self._substitute(vector, [*self._inverse_pivots], self._u_rows)

    def back_across(self, half: Vector) -> Vector:
        """The second half, which gives y by row."""
        vector = [0] * self._size
        for slot, entry in half.items():
            vector[slot] = entry << BITS
        for slot, row in reversed(self._row_operations):
            if abs(wide := vector[slot]) > _WIDE_NOISE:
                share = wide >> BITS
                for i, entry in row.items():
                    vector[i] += share * entry
        _eliminate(vector, self._l_rows)
        return narrowed(vector)

    def replace(self, slot: int, variable: int, spike: Vector, half_row: Vector, pivot: int) -> None:
        """Put `variable` in `slot`, which moves to the end of U's order.

        `spike` is `forward` of the variable's column, narrowed, and `pivot` is the solved column's
        entry in the slot. `half_row` is `across` of a multiple of the slot's unit vector: it is the
        combination of U's rows that clears the slot's row.
        """
        for i in self._u_columns[slot]:
            del self._u_rows[i][slot]
        for other in self._u_rows[slot]:
            del self._u_columns[other][slot]
        own = half_row[slot]
        if operation := {i: (entry << BITS) // own for i, entry in half_row.items() if i != slot}:
            self._row_operations.append((slot, operation))
        spike.pop(slot, None)
        for i, entry in spike.items():
            self._u_rows[i][slot] = entry
        self._growth += len(spike) + 2 * len(operation) + 4 - len(self._u_columns[slot])
        self._u_columns[slot], self._u_rows[slot] = spike, {}
        self._inverse_pivots[slot] = (self._inverse_pivots.pop(slot) << BITS) // pivot
        self.head[slot] = variable
        self._credit -= max(self._growth, 0) + 20

    def _substitute(self, vector: list[int], order: list[int], lines: list[Vector]) -> Vector:
        solved, inverse_pivots, shift, noise = {}, self._inverse_pivots, 2 * BITS, NOISE
        # `compress` reads each entry only when its turn comes, and passes zeros at the speed of C.
        for slot in compress(order, map(vector.__getitem__, order)):
            share = vector[slot] * inverse_pivots[slot] >> shift
            if abs(share) > noise:
                solved[slot] = share
                for i, entry in lines[slot].items():
                    vector[i] -= share * entry
        return solved


def narrowed(vector: list[int]) -> Vector:
    """The entries of a wide vector that are more than noise."""
    return {
        i: entry >> BITS
        for i in compress(range(len(vector)), vector)
        if abs(entry := vector[i]) > _WIDE_NOISE
    }


def _eliminate(vector: list[int], lines: _Lines) -> None:
    for slot in compress(lines, map(vector.__getitem__, lines)):
        share = vector[slot] >> BITS
        if abs(share) > NOISE:
            for i, entry in lines[slot].items():
                vector[i] -= share * entry
