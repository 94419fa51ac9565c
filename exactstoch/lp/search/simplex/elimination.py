"""Sparse Gaussian elimination. Arithmetic is exact, so pivots are chosen for sparsity alone."""

from collections.abc import Callable, Mapping
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeAlias

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.lp.search.simplex.kernels import subtract_multiple

# Told the bytes that the factors take so far. It raises `LimitReached` to end the elimination.
Guard: TypeAlias = Callable[[int], None]
_BYTES_PER_ENTRY = 300


class Eta(NamedTuple):
    """The identity matrix but for column `slot`, which holds `pivot` on the diagonal and `rest` off it."""

    slot: int
    pivot: Rational
    rest: Mapping[int, Rational]


class Elimination:
    """Factors as many independent columns as there are into `etas`, L's and then U's.

    `pivots` maps each row that was used to its column, and `work` counts the operations.
    """

    def __init__(self, rows: dict[int, dict[int, Rational]], guard: Guard) -> None:
        self._rows = rows
        self._columns: dict[int, set[int]] = {}
        for i, row in rows.items():
            for j in row:
                self._columns.setdefault(j, set()).add(i)
        self._short_rows = [(len(row), i) for i, row in rows.items()]
        self._short_columns = [(len(column), j) for j, column in self._columns.items()]
        heapify(self._short_rows)
        heapify(self._short_columns)
        self._above: dict[int, dict[int, Rational]] = {j: {} for j in self._columns}
        self.pivots: dict[int, int] = {}
        self.etas: list[Eta] = []
        self.work = self._bytes = 0
        self._entries = sum(map(len, rows.values()))
        while (chosen := self._sparsest_pivot()) is not None:
            guard(self._bytes + _BYTES_PER_ENTRY * self._entries)
            self._eliminate(*chosen)
        self.etas += [Eta(i, ONE, self._above[j]) for i, j in reversed(self.pivots.items()) if self._above[j]]

    def _sparsest_pivot(self) -> tuple[int, int] | None:
        """Markowitz's rule, tried on the shortest row and the shortest column."""
        rows, columns = self._rows, self._columns
        j = _shortest(self._short_columns, columns)
        if j is None:
            return None
        down = min(columns[j], key=lambda i: (len(rows[i]), i)), j
        if len(columns[j]) == 1 or (i := _shortest(self._short_rows, rows)) is None:
            return down
        across = i, min(rows[i], key=lambda j: len(columns[j]))
        return min(down, across, key=lambda at: (len(rows[at[0]]) - 1) * (len(columns[at[1]]) - 1))

    def _eliminate(self, i: int, j: int) -> None:
        row = self._rows.pop(i)
        pivot = row.pop(j)
        row = {k: entry / pivot for k, entry in row.items()}
        below = {other: self._rows[other].pop(j) for other in sorted(self._columns.pop(j)) if other != i}
        for other, factor in below.items():
            self._entries -= len(self._rows[other])
            subtract_multiple(self._rows[other], factor, row)
            self._entries += len(self._rows[other])
            heappush(self._short_rows, (len(self._rows[other]), other))
        for k, entry in row.items():
            self._above[k][i] = entry
            column = self._columns[k]
            column.remove(i)
            for other in below:
                if k in self._rows[other]:
                    column.add(other)
                else:
                    column.discard(other)
            heappush(self._short_columns, (len(column), k))
        self.pivots[i] = j
        self.etas.append(Eta(i, pivot, below))
        pivot_bytes = (pivot.numerator.bit_length() + pivot.denominator.bit_length()) // 8
        self._bytes += pivot_bytes * (len(row) + len(below))
        self.work += (len(row) + 2) * (len(below) + 2)


def _shortest(heap: list[tuple[int, int]], lines: Mapping[int, set[int] | dict[int, Rational]]) -> int | None:
    """The shortest line that is not empty. Heap entries that are out of date are dropped on the way."""
    while heap:
        length, index = heap[0]
        if length and len(lines.get(index, ())) == length:
            return index
        heappop(heap)
    return None
