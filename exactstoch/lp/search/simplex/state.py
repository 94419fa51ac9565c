"""A basic solution, and the moves between one and the next.

Row i gets the variable n + i, equal to its activity. The constraints then read Ax - s = 0, and
every variable, structural or not, has a cost, a column and two optional bounds.
"""

from collections.abc import Callable
from functools import cached_property

from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.lp.problem.model import Model, Sparse
from exactstoch.lp.search.simplex.factor import Factor, Multipliers
from exactstoch.lp.search.simplex.kernels import subtract_multiple
from exactstoch.lp.search.simplex.outcomes import Basis, Place, resting_value

_BYTES_PER_VARIABLE = 1000
_BYTES_PER_ENTRY = 400


class State:
    """`values` always solves the equations, with each nonbasic variable at a bound, or at 0 if free.

    By slot, `basic_costs` holds the objective and `violations` the objective of phase 1: a positive
    weight for a variable below its lower bound, and a negative one for a variable above its upper.
    """

    def __init__(
        self, model: Model, basis: Basis, budget: Budget, on_step: Callable[[], None] | None = None
    ) -> None:
        self.model, self.budget, self._on_step = model, budget, on_step
        self.width, self.height = n, m = len(model.column_bounds), len(model.rows)
        self._bytes = _BYTES_PER_VARIABLE * (n + m) + _BYTES_PER_ENTRY * sum(map(len, model.rows))
        budget.reserve(self._bytes)
        self.columns: list[dict[int, Rational]] = [{} for _ in range(n)] + [{i: -ONE} for i in range(m)]
        for i, row in enumerate(model.rows):
            for j, entry in row.items():
                if entry:
                    self.columns[j][i] = entry
        self.costs = [model.objective.get(j, ZERO) for j in range(n)] + [ZERO] * m
        self.lower = [lower for lower, _ in (*model.column_bounds, *model.row_bounds)]
        self.upper = [upper for _, upper in (*model.column_bounds, *model.row_bounds)]
        places = _padded(basis.columns, n, "lower") + _padded(basis.rows, m, "basic")
        self.values = [
            resting_value(place, self.lower[j], self.upper[j], ZERO) for j, place in enumerate(places)
        ]
        self._factorise([j for j, place in enumerate(places) if place == "basic"])
        self._solve_basic_values()
        self._read_costs()

    @cached_property
    def units(self) -> list[Rational]:
        """For each variable, a power of 2 that is a typical amount of it once the matrix is equilibrated."""
        sizes = [{i: log_size(entry) for i, entry in column.items()} for column in self.columns[: self.width]]
        row_sizes: dict[int, int] = {}
        for column in sizes:
            for i, size in column.items():
                row_sizes[i] = max(size, row_sizes.get(i, size))
        exponents = [min((row_sizes[i] - size for i, size in column.items()), default=0) for column in sizes]
        exponents += [row_sizes.get(i, 0) for i in range(self.height)]
        powers = {exponent: Rational(2) ** exponent for exponent in set(exponents)}
        return [powers[exponent] for exponent in exponents]

    def can_move(self, variable: int, rising: bool) -> bool:
        """Whether a nonbasic variable has room in this direction."""
        return self.values[variable] != (self.upper if rising else self.lower)[variable]

    def span(self, variable: int) -> Rational | None:
        lower, upper = self.lower[variable], self.upper[variable]
        return None if lower is None or upper is None else upper - lower

    def multipliers(self) -> Multipliers:
        """The duals of the current phase."""
        return self.factor.solve_row(self.violations or self.basic_costs)

    def move(self, variable: int, change: Rational, solved: Sparse) -> None:
        """Change a nonbasic variable, whose solved column is given, and let the basic ones follow."""
        if change:
            self.values[variable] += change
            for slot, entry in solved.items():
                self.values[self.factor.head[slot]] -= change * entry
                self._note_violation(slot)

    def exchange(self, slot: int, variable: int, solved: Sparse) -> None:
        """Make `variable` basic in place of the one in `slot`, which must be at a bound."""
        self.basic.remove(self.factor.head[slot])
        self.basic.add(variable)
        self.factor.replace(slot, variable, solved)
        self._note_violation(slot)
        self.basic_costs.pop(slot, None)
        if self.costs[variable]:
            self.basic_costs[slot] = self.costs[variable]
        if self.factor.stale:
            self._factorise(sorted(self.basic))
            self._read_costs()
        if self._on_step is not None:
            self._on_step()

    def point(self) -> tuple[Rational, ...]:
        return tuple(self.values[: self.width])

    def basis(self) -> Basis:
        places = tuple(map(self._place, range(len(self.values))))
        return Basis(places[: self.width], places[self.width :])

    def _place(self, variable: int) -> Place:
        if variable in self.basic:
            return "basic"
        return "upper" if self.values[variable] == self.upper[variable] else "lower"

    def _factorise(self, basic: list[int]) -> None:
        """Dependent columns are left out, and rows that lack a pivot get their own variable."""
        self.factor = Factor(self.columns, basic, self.height, self._guard)
        head = self.factor.head
        if not len(basic) == len(head) == self.height:
            self._factorise([head.get(i, self.width + i) for i in range(self.height)])
        self.basic = set(self.factor.head.values())

    def _guard(self, factor_bytes: int) -> None:
        self.budget.check()
        # The old factors and their updates live on until the new ones are complete.
        self.budget.reserve(self._bytes + 3 * factor_bytes)

    def _solve_basic_values(self) -> None:
        residual: dict[int, Rational] = {}
        for j, value in enumerate(self.values):
            if value and j not in self.basic:
                subtract_multiple(residual, value, self.columns[j])
        solved = self.factor.solve_column(residual)
        for slot, j in self.factor.head.items():
            self.values[j] = solved.get(slot, ZERO)

    def _read_costs(self) -> None:
        self.basic_costs = {slot: self.costs[j] for slot, j in self.factor.head.items() if self.costs[j]}
        self.violations: dict[int, Rational] = {}
        for slot in self.factor.head:
            self._note_violation(slot)

    def _note_violation(self, slot: int) -> None:
        j = self.factor.head[slot]
        value, lower, upper = self.values[j], self.lower[j], self.upper[j]
        if lower is not None and value < lower:
            self.violations[slot] = 1 / self.units[j]
        elif upper is not None and value > upper:
            self.violations[slot] = -1 / self.units[j]
        elif slot in self.violations:
            del self.violations[slot]


def _padded(places: tuple[Place, ...], length: int, default: Place) -> tuple[Place, ...]:
    return places[:length] + (default,) * (length - len(places))
