"""Sparse Gaussian elimination in fixed point, where a pivot must be large as well as sparse."""

from collections.abc import Callable, Mapping
from heapq import heapify, heappop, heappush
from typing import TypeAlias

BITS = 118
UNIT = 1 << BITS
# A number up to this size is taken for a 0 with rounding errors.
NOISE = UNIT >> 80
# A pivot is at most this many bits shorter than the largest entry left in its column.
_PIVOT_SPREAD = 10
_COLUMNS_TRIED = 3

Vector: TypeAlias = dict[int, int]
# Told the number of entries that the factors have so far. It raises `LimitReached` to end the work.
Guard: TypeAlias = Callable[[int], None]


class Markowitz:
    """Factors as many of the columns as are independent.

    In the order of the pivots, `head` maps a row to its column, `inverse_pivots` to 1 over its pivot
    and `below` to its column of L, if that has entries. `above[j]` is column j of U without the pivot.
    """

    def __init__(self, columns: Mapping[int, Vector], size: int, guard: Guard) -> None:
        self.head: dict[int, int] = {}
        self.inverse_pivots: Vector = {}
        self.below: dict[int, Vector] = {}
        self.above: dict[int, Vector] = {j: {} for j in columns}
        self._columns = {j: dict(column) for j, column in columns.items()}
        self._rows: list[set[int]] = [set() for _ in range(size)]
        for j, column in columns.items():
            for i in column:
                self._rows[i].add(j)
        self._entries = sum(map(len, columns.values()))
        self.work = 3 * self._entries + 30 * size
        self._short_columns = [(len(column), j) for j, column in columns.items()]
        self._short_rows = [(len(row), i) for i, row in enumerate(self._rows)]
        heapify(self._short_columns)
        heapify(self._short_rows)
        while (chosen := self._sparsest_pivot()) is not None:
            guard(self._entries)
            self._eliminate(*chosen)

    def _sparsest_pivot(self) -> tuple[int, int] | None:
        """Markowitz's rule, tried on the shortest column and the shortest row."""
        rows, columns, heap = self._rows, self._columns, self._short_columns
        while heap and not 0 < heap[0][0] == len(columns.get(heap[0][1], ())):
            heappop(heap)
        if not heap:
            return None
        length, j = heap[0]
        if length == 1:
            return next(iter(columns[j])), j
        least = self._least_pivot(j)
        width, i = min((len(rows[i]), i) for i, entry in columns[j].items() if abs(entry) >= least)
        heap = self._short_rows
        while not 0 < heap[0][0] == len(rows[heap[0][1]]):
            heappop(heap)
        other_width, other = heap[0]
        for other_length, k in sorted((len(columns[k]), k) for k in rows[other])[:_COLUMNS_TRIED]:
            if (other_length - 1) * (other_width - 1) >= (length - 1) * (width - 1):
                break
            # A row's only entry changes no other column, so it may be of any size.
            if other_width == 1 or abs(columns[k][other]) >= self._least_pivot(k):
                return other, k
        return i, j

    def _least_pivot(self, j: int) -> int:
        return max(map(abs, self._columns[j].values())) >> _PIVOT_SPREAD

    def _eliminate(self, i: int, j: int) -> None:
        rows, columns = self._rows, self._columns
        pivot_column, row = columns.pop(j), rows[i]
        pivot, rows[i] = pivot_column.pop(i), set()
        row.remove(j)
        below = {other: (entry << BITS) // pivot for other, entry in pivot_column.items()}
        for k in row:
            column = columns[k]
            self.above[k][i] = share = column.pop(i)
            for other, entry in below.items():
                if other not in column:
                    if abs(fill := -share * entry >> BITS) > NOISE:
                        column[other] = fill
                        rows[other].add(k)
                        self._entries += 1
                elif abs(difference := column[other] - (share * entry >> BITS)) > NOISE:
                    column[other] = difference
                else:
                    del column[other]
                    rows[other].remove(k)
            heappush(self._short_columns, (len(column), k))
        for other in below:
            rows[other].remove(j)
            heappush(self._short_rows, (len(rows[other]), other))
        self.head[i], self.inverse_pivots[i] = j, (1 << 2 * BITS) // pivot
        if below:
            self.below[i] = below
        self.work += (len(row) + 3) * (2 * len(below) + 3)
