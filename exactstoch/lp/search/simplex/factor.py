"""The inverse of the basis, kept as a product of eta matrices.

Each basic variable has a slot, which is the number of a row. A row that holds only one basic
variable is *lone*: it is solved first for a column and last for a row, and then only on demand.
So thousands of "at most one" rows cost a step nothing unless the step touches them.
"""

from collections.abc import Iterable, Mapping, Sequence

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.lp.problem.model import Sparse
from exactstoch.lp.search.simplex.elimination import Elimination, Eta, Guard
from exactstoch.lp.search.simplex.kernels import pivot_column, pivot_row


class Multipliers(dict[int, Rational]):
    """The y with yB = v. Index it by any row: an entry is worked out when it is first read."""

    def __init__(self, partial: Sparse, lone: Mapping[int, Eta], size: int) -> None:
        self._partial, self._lone, self._size = partial, lone, size

    def __missing__(self, row: int) -> Rational:
        entry = self._partial.get(row, ZERO)
        if (eta := self._lone.get(row)) is not None:
            entry = pivot_row(self._partial, entry, eta.pivot, eta.rest)
        self[row] = entry
        return entry

    def nonzero(self) -> dict[int, Rational]:
        return {row: entry for row in range(self._size) if (entry := self[row])}


class Factor:
    """Factors as many of the `basic` columns as are independent. `head` maps each slot to its column."""

    def __init__(self, columns: Sequence[Sparse], basic: Iterable[int], size: int, guard: Guard) -> None:
        rows: list[dict[int, Rational]] = [{} for _ in range(size)]
        for j in basic:
            for i, entry in columns[j].items():
                rows[i][j] = entry
        lone_row_of = {j: i for i, row in enumerate(rows) if len(row) == 1 for j in row}
        self._lone: dict[int, Eta] = {}
        for j, i in lone_row_of.items():
            rest = dict(columns[j])
            self._lone[i] = Eta(i, rest.pop(i), rest)
        shared = {
            i: {j: entry for j, entry in row.items() if j not in lone_row_of}
            for i, row in enumerate(rows)
            if len(row) > 1
        }
        elimination = Elimination(shared, guard)
        self.head = {i: j for j, i in lone_row_of.items()} | elimination.pivots
        self._size = size
        self._etas = elimination.etas
        self._credit = 2 * elimination.work + 4 * size + 50
        self._update_size = 0

    @property
    def stale(self) -> bool:
        """Whether the updates have by now cost more than factoring afresh would."""
        return self._credit < 0

    def solve_column(self, column: Sparse) -> dict[int, Rational]:
        """The x with Bx = column, by slot."""
        vector = dict(column)
        for row in column:
            if row in self._lone:
                pivot_column(vector, *self._lone[row])
        for slot, pivot, rest in self._etas:
            if slot in vector:
                pivot_column(vector, slot, pivot, rest)
        return vector

    def solve_row(self, costs: dict[int, Rational]) -> Multipliers:
        """The y with yB = costs, which are given by slot."""
        vector = costs.copy()
        for slot, pivot, rest in reversed(self._etas):
            if entry := pivot_row(vector, vector.pop(slot, ZERO), pivot, rest):
                vector[slot] = entry
        return Multipliers(vector, self._lone, self._size)

    def replace(self, slot: int, variable: int, solved: Sparse) -> None:
        """Put in `slot` the variable for whose column `solve_column` gave `solved`."""
        rest = dict(solved)
        self._etas.append(Eta(slot, rest.pop(slot), rest))
        self.head[slot] = variable
        self._update_size += len(solved) + 2
        self._credit -= self._update_size
