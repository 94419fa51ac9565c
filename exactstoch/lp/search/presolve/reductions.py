"""The rules that shrink a program. Each keeps its status, and its optimum up to a constant."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.lp.problem.model import Bounds, Model, Sparse, within
from exactstoch.lp.search.presolve.equations import Equations

_MOST_PASSES = 30
# A substitution may add this many more entries to the matrix than it removes.
_MOST_FILL = 4


def presolve(model: Model, budget: Budget) -> Equations:
    """Apply the rules until none applies. No bounds of the model may cross."""
    equations = Equations(model)
    reducer = _Reducer(equations)
    for _ in range(_MOST_PASSES):
        budget.report(f"presolving: {len(equations.rows):,} rows are left")
        size = len(equations.columns)
        for j in list(equations.columns):
            reducer.fix_if_settled(j)
        for i in list(equations.rows):
            budget.check()
            if not within(equations.sides[i], reducer.reach(i).whole()):
                # This row cannot hold, so the program is as infeasible without the others.
                for other in equations.rows.keys() - {i}:
                    equations.drop(other)
                return equations
            reducer.reduce_row(i)
        if len(equations.columns) == size:
            break
    return equations


class _Reach:
    """The least and the greatest value of a row's sum, and of that sum without one of its terms."""

    def __init__(self, row: Sparse, bounds: list[Bounds]) -> None:
        self.ends = [
            {j: bounds[j][(a > 0) == greatest] for j, a in row.items()} for greatest in (False, True)
        ]
        self._row = row
        self._endless = [{j for j, end in ends.items() if end is None} for ends in self.ends]
        self._sums = [sum((row[j] * end for j, end in ends.items() if end), ZERO) for ends in self.ends]

    def whole(self) -> Bounds:
        return None if self._endless[0] else self._sums[0], None if self._endless[1] else self._sums[1]

    def implied(self, j: int, side: Rational) -> Bounds:
        """The range in which the other terms leave variable j, if the sum is to equal `side`."""
        entry = self._row[j]
        first, second = (
            (side - total) / entry + (ends[j] or ZERO) if endless <= {j} else None
            for ends, endless, total in zip(self.ends, self._endless, self._sums, strict=True)
        )
        return (second, first) if entry > 0 else (first, second)


class _Reducer:
    def __init__(self, equations: Equations) -> None:
        self._equations = equations
        self._reaches: dict[int, _Reach] = {}

    def reach(self, i: int) -> _Reach:
        equations = self._equations
        if i in equations.changed:
            equations.changed.remove(i)
            self._reaches[i] = _Reach(equations.rows[i], equations.bounds)
        return self._reaches[i]

    def fix_if_settled(self, j: int) -> None:
        """Fix a variable whose bounds are equal, or at a bound toward which it can always move.

        It can if the move does not lower the objective, and each row's slack can follow without end.
        """
        equations = self._equations
        (lower, upper), cost = equations.bounds[j], equations.costs.get(j, ZERO)
        for end, rising in ((lower, False), (upper, True)):
            harmless = cost >= 0 if rising else cost <= 0
            if end is not None and (lower == upper or (harmless and self._slacks_follow(j, rising))):
                equations.fix(j, end)
                return

    def reduce_row(self, i: int) -> None:
        """Remove a row that can hold, if a rule allows it.

        A row that holds only at one end of its reach fixes all its variables. A variable whose bounds
        follow from the rows can be substituted, since nothing is lost with them. So can one of only
        two variables in a row, once the other has taken over its bounds.
        """
        equations, reach = self._equations, self.reach(i)
        row, side = equations.rows[i], equations.sides[i]
        if not row:
            equations.drop(i)
        elif side in reach.whole():
            greatest = side == reach.whole()[1]
            equations.force(i, {j: end or ZERO for j, end in reach.ends[greatest].items()}, greatest)
        elif len(row) == 2:
            k, j = sorted(row, key=lambda j: (len(equations.columns[j]), -j))
            equations.substitute(i, k, (j, _intersection(equations.bounds[j], reach.implied(j, side))))
        else:
            for count, k in sorted((len(equations.columns[k]), k) for k in row):
                if (count - 1) * (len(row) - 1) - (count + len(row) - 1) > _MOST_FILL:
                    return
                if self._has_implied_bounds(k):
                    equations.substitute(i, k)
                    return

    def _slacks_follow(self, j: int, rising: bool) -> bool:
        equations = self._equations
        for i in equations.columns[j]:
            row, slack = equations.rows[i], equations.width + i
            if slack == j or slack not in row or equations.bounds[slack][(row[j] > 0) == rising] is not None:
                return False
        return True

    def _has_implied_bounds(self, j: int) -> bool:
        equations = self._equations
        lower, upper = equations.bounds[j]
        for i in equations.columns[j]:
            least, greatest = self.reach(i).implied(j, equations.sides[i])
            if lower is not None and least is not None and least >= lower:
                lower = None
            if upper is not None and greatest is not None and greatest <= upper:
                upper = None
        return lower is None and upper is None


def _intersection(first: Bounds, second: Bounds) -> Bounds:
    lowers, uppers = ([end for end in ends if end is not None] for ends in zip(first, second, strict=True))
    return max(lowers, default=None), min(uppers, default=None)
