"""Judging the duals in someone else's answer, against an exact optimum.

Let x be any optimal point, y the multipliers and d = c - yA. The bound that y proves exceeds the optimum
by the sum, over rows and columns, of the factor y[i] or d[j] times the distance from x to the bound that
this factor uses. No term is negative, so no error can hide behind another.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.tolerance import Error, Tolerance
from exactstoch.errors import InvalidProof, quoted
from exactstoch.lp.problem import LinearProgram
from exactstoch.lp.problem.model import Bounds, dot
from exactstoch.lp.proof.allowances import Allowances, unit_of


class _Factor(NamedTuple):
    """A row's multiplier or a column's reduced cost, with where the optimal point has that row or column."""

    name: str
    factor: Rational
    activity: Rational
    bounds: Bounds
    allowance: Rational


@dataclass(frozen=True)
class DualJudge:
    """`point` and `multipliers` are our own, and have been proved optimal."""

    problem: LinearProgram
    point: Sequence[Rational]
    multipliers: Sequence[Rational]
    tolerance: Tolerance

    def errors(self, duals: Mapping[str, Rational], leeway: Rational, slack: Rational) -> list[Error]:
        """The errors forgiven, or `InvalidProof`.

        The duals' bound may miss the optimum by `leeway`, which epsilon gives, and `slack` for rounding.
        """
        errors, terms = [], []
        for name, factor, activity, (lower, upper), allowance in self._factors(duals):
            side, end = ("upper", upper) if factor > 0 else ("lower", lower)
            if not factor or end == activity:
                continue
            if abs(factor) <= allowance:
                errors.append(Error(abs(factor), name))
                continue
            stated = f"{name} is {readable(self.problem.sign * factor)}"
            if end is None:
                raise InvalidProof(f"{stated}, which needs a finite {side} bound")
            terms.append(
                (factor * (end - activity), f"{stated}, but an optimal point is off its {side} bound")
            )
        excess = sum((term for term, _ in terms), ZERO) - leeway
        if excess > slack:
            raise InvalidProof(max(terms)[1])
        return [*errors, Error(excess, "the bound that the duals prove")]

    def _factors(self, duals: Mapping[str, Rational]) -> Iterator[_Factor]:
        problem, model = self.problem, self.problem.model
        given = problem.multipliers(duals)
        allowances = Allowances(self.tolerance, given, unit_of(model.objective.values()))
        columns: list[dict[int, Rational]] = [{} for _ in problem.columns]
        for i, (row, form) in enumerate(zip(problem.rows, model.rows, strict=True)):
            for j, entry in form.items():
                columns[j][i] = entry
            # A dual is negligible only if its effect on every reduced cost is.
            allowance = self.tolerance.allowance(allowances.unit / max([ONE, *map(abs, form.values())]))
            name = f"the dual of row {quoted(row.name)}"
            yield _Factor(name, given[i], dot(form, self.point), model.row_bounds[i], allowance)
        for j, (column, form) in enumerate(zip(problem.columns, columns, strict=True)):
            cost = model.objective.get(j, ZERO)
            allowance = allowances.allowed(form, cost, self.multipliers)
            name = f"the reduced cost of column {quoted(column.name)}"
            yield _Factor(name, cost - dot(form, given), self.point[j], model.column_bounds[j], allowance)
