"""Judging the duals in someone else's answer, against an exact optimum.

Let x be any point, y the multipliers and d = c - yA. The bound that y proves is c . x plus the sum, over
rows and columns, of the factor y[i] or d[j] times the distance from x to the bound that this factor uses.
So x matters only to the negligible factors, which are left out of the sum. It is the answer's own point.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from operator import ge
from typing import NamedTuple

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.tolerance import Error
from exactstoch.errors import InvalidProof, quoted
from exactstoch.lp.problem.model import Bounds, Model, dot
from exactstoch.lp.proof.allowances import Allowances, unit_of
from exactstoch.lp.proof.judging import Judge


class _Factor(NamedTuple):
    """A row's multiplier or a column's reduced cost, with where the point has that row or column."""

    name: str
    factor: Rational
    activity: Rational
    bounds: Bounds
    is_negligible: Callable[[Rational], bool]


def dual_errors(
    judge: Judge,
    duals: Mapping[str, Rational],
    point: Sequence[Rational],
    most: Rational,
    forgives: Callable[[Rational], bool],
) -> list[Error]:
    """The errors forgiven, or `InvalidProof`. The duals must bound the model's objective by `most`."""
    errors, terms = [], [(ZERO, "they bound the optimum too loosely")]
    for name, factor, activity, (lower, upper), is_negligible in _factors(judge, duals, point):
        side, end = ("upper", upper) if factor > 0 else ("lower", lower)
        if not factor or end == activity:
            continue
        if is_negligible(abs(factor)):
            errors.append(Error(abs(factor), name))
            continue
        stated = f"{name} is {readable(judge.problem.sign * factor)}"
        if end is None:
            raise InvalidProof(f"{stated}, which needs a finite {side} bound")
        terms.append((factor * (end - activity), f"{stated}, but the solution is off its {side} bound"))
    excess = sum((term for term, _ in terms), dot(judge.problem.model.objective, point)) - most
    if not forgives(excess):
        raise InvalidProof(max(terms)[1])
    return [*errors, Error(excess, "the bound that the duals prove")]


def _factors(judge: Judge, duals: Mapping[str, Rational], point: Sequence[Rational]) -> Iterator[_Factor]:
    problem, model, tolerance = judge.problem, judge.problem.model, judge.tolerance
    given, unit = problem.multipliers(duals), unit_of(model.objective.values())
    optimal = _optimal_multipliers(model, judge.best_point)
    costs = [model.objective.get(j, ZERO) for j in range(len(point))]
    # A multiplier's size can be traced back to the costs, through the columns whose reduced cost is about 0.
    balanced = Model(
        column_bounds=[(None, None)] * len(given), rows=optimal.rows, row_bounds=[(c, c) for c in costs]
    )
    allowances = Allowances(tolerance, given, unit, balanced, judge.optimum, optimal)
    for row, y, form, bounds in zip(problem.rows, given, model.rows, model.row_bounds, strict=True):
        # A dual is negligible only if its effect on every reduced cost is.
        most = tolerance.allowance(unit / max([ONE, *map(abs, form.values())]))
        yield _Factor(f"the dual of row {quoted(row.name)}", y, dot(form, point), bounds, partial(ge, most))
    for j, (column, form, cost) in enumerate(zip(problem.columns, optimal.rows, costs, strict=True)):
        name = f"the reduced cost of column {quoted(column.name)}"
        is_negligible = partial(allowances.forgives, form=form, target=cost)
        yield _Factor(name, cost - dot(form, given), point[j], model.column_bounds[j], is_negligible)


def _optimal_multipliers(model: Model, best: Sequence[Rational]) -> Model:
    """A model whose points are the optimal multipliers. It has a row for each column.

    They are those whose factors use only bounds that an optimal point meets. Any optimal point will do.
    """
    columns: list[dict[int, Rational]] = [{} for _ in best]
    signs, sums = [], []
    for i, (form, (lower, upper)) in enumerate(zip(model.rows, model.row_bounds, strict=True)):
        activity = dot(form, best)
        signs.append((None if activity == lower else ZERO, None if activity == upper else ZERO))
        for j, entry in form.items():
            columns[j][i] = entry
    for j, (lower, upper) in enumerate(model.column_bounds):
        cost = model.objective.get(j, ZERO)
        sums.append((None if best[j] == upper else cost, None if best[j] == lower else cost))
    return Model(column_bounds=signs, rows=columns, row_bounds=sums)
