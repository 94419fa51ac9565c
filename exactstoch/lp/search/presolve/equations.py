"""A program as equations from which variables and rows can be taken out, and the way back."""

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.lp.problem.model import Bounds, Model, Sparse, dot
from exactstoch.lp.search.presolve.undoing import (
    Forcing,
    Heir,
    Priced,
    Substitution,
    restore_multipliers,
    restore_values,
)
from exactstoch.lp.search.simplex.kernels import subtract_multiple
from exactstoch.lp.search.simplex.outcomes import Basis, Ending, Infeasible, Optimal, Unbounded


class Equations:
    """Maximise `costs . x` with `rows[i] . x = sides[i]`, where each x[j] is within `bounds[j]`.

    Variable `width + i` is the *slack* of row i, and starts as its activity. While the row remains,
    its slack is in no other row and costs nothing. `changed` gathers the rows that were altered.
    """

    def __init__(self, model: Model) -> None:
        self._model, self.width = model, len(model.column_bounds)
        self.bounds = [*model.column_bounds, *model.row_bounds]
        self.costs = {j: cost for j, cost in model.objective.items() if cost}
        self.rows = {
            i: {j: entry for j, entry in row.items() if entry} | {self.width + i: -ONE}
            for i, row in enumerate(model.rows)
        }
        self.sides = [ZERO] * len(self.rows)
        self.columns: dict[int, set[int]] = {j: set() for j in range(len(self.bounds))}
        for i, row in self.rows.items():
            for j in row:
                self.columns[j].add(i)
        self.changed = set(self.rows)
        self._fixed: dict[int, Rational] = {}
        self._records: list[Substitution | Forcing] = []

    def fix(self, j: int, value: Rational) -> None:
        self._fixed[j] = value
        self.changed |= self.columns[j]
        for i in self.columns.pop(j):
            self.sides[i] -= self.rows[i].pop(j) * value

    def drop(self, i: int) -> dict[int, Rational]:
        """Remove a row. Unless a record says otherwise, its multiplier will be 0."""
        for j in self.rows[i]:
            self.columns[j].remove(i)
        return self.rows.pop(i)

    def force(self, i: int, values: Sparse, greatest: bool) -> None:
        """Remove a row that holds only at these values of its variables."""
        self._records.append(Forcing(i, greatest, [self._priced(j) for j in values]))
        self.drop(i)
        for j, value in values.items():
            self.fix(j, value)

    def substitute(self, i: int, k: int, inherited: tuple[int, Bounds] | None = None) -> None:
        """Remove variable k by means of row i. Its bounds must be implied, or else be `inherited`."""
        priced, heir = self._priced(k), None
        if inherited is not None:
            j, (lower, upper) = inherited
            heir = Heir(self._priced(j), lower != self.bounds[j][0], upper != self.bounds[j][1])
            self.bounds[j] = lower, upper
            self.changed |= self.columns[j]
        row = self.drop(i)
        pivot = row.pop(k)
        terms, constant = {j: -entry / pivot for j, entry in row.items()}, self.sides[i] / pivot
        self._records.append(Substitution(i, k, constant, terms, priced, heir))
        if k in self.costs:
            subtract_multiple(self.costs, -self.costs.pop(k), terms)
        self.changed |= self.columns[k]
        for other in self.columns.pop(k):
            entry = self.rows[other].pop(k)
            self.sides[other] -= entry * constant
            subtract_multiple(self.rows[other], -entry, terms)
            for j in terms:
                if j in self.rows[other]:
                    self.columns[j].add(other)
                else:
                    self.columns[j].discard(other)

    def model(self) -> Model:
        """What remains, with the slacks of the remaining rows as their activities again."""
        position = {j: k for k, j in enumerate(self._variables())}
        row_bounds: list[Bounds] = []
        for i, row in self.rows.items():
            lower, upper = self.bounds[self.width + i] if self.width + i in row else (ZERO, ZERO)
            side = self.sides[i]
            row_bounds.append(
                (None if lower is None else lower + side, None if upper is None else upper + side)
            )
        return Model(
            column_bounds=[self.bounds[j] for j in position],
            rows=[{position[j]: a for j, a in row.items() if j in position} for row in self.rows.values()],
            row_bounds=row_bounds,
            objective={position[j]: cost for j, cost in self.costs.items() if j in position},
        )

    def restore(self, ending: Ending) -> Ending:
        """The outcome of the first program, given that of `model()`. It comes with no basis."""
        if isinstance(ending, Infeasible):
            return Infeasible(self._multipliers(ending.multipliers, costed=False), Basis())
        point = self._values(ending.point, ray=False)
        if isinstance(ending, Unbounded):
            return Unbounded(point, self._values(ending.ray, ray=True), Basis())
        multipliers = self._multipliers(ending.multipliers, costed=True)
        return Optimal(point, dot(self._model.objective, point), multipliers, Basis())

    def _priced(self, j: int) -> Priced:
        return Priced(self.costs.get(j, ZERO), {i: self.rows[i][j] for i in self.columns[j]})

    def _variables(self) -> list[int]:
        return [j for j in self.columns if j - self.width not in self.rows]

    def _values(self, known: tuple[Rational, ...], *, ray: bool) -> tuple[Rational, ...]:
        given = dict(zip(self._variables(), known, strict=True)) | ({} if ray else self._fixed)
        values = [given.get(j, ZERO) for j in range(len(self.bounds))]
        restore_values(self._records, values, ray=ray)
        return tuple(values[: self.width])

    def _multipliers(self, known: Sparse, *, costed: bool) -> Sparse:
        multipliers = [ZERO] * len(self.sides)
        for position, i in enumerate(self.rows):
            multipliers[i] = known.get(position, ZERO)
        restore_multipliers(self._records, multipliers, costed=costed)
        return {i: multiplier for i, multiplier in enumerate(multipliers) if multiplier}
