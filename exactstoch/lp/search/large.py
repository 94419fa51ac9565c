"""The way for large sparse programs: presolve, estimate a basis, finish exactly and carry the result back."""

from collections.abc import Callable
from dataclasses import replace

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import InvalidProof
from exactstoch.lp.problem.model import Model, Sparse
from exactstoch.lp.proof.rules import check_point, check_ray
from exactstoch.lp.search.estimate.sparse.steps import estimate_sparse
from exactstoch.lp.search.presolve.reductions import presolve
from exactstoch.lp.search.simplex.kernels import subtract_multiple
from exactstoch.lp.search.simplex.outcomes import Basis, Ending, Optimal, Unbounded
from exactstoch.lp.search.simplex.solver import Simplex, checked
from exactstoch.lp.search.simplex.state import State

_BYTES_PER_ENTRY = 2000


def solve_large(model: Model, budget: Budget, on_step: Callable[[], None] | None = None) -> Ending | None:
    """A checked outcome with no basis, or `None` if the estimate fails. No bounds may cross."""
    entries = sum(map(len, model.rows)) + len(model.rows) + len(model.column_bounds)
    if _BYTES_PER_ENTRY * entries > budget.memory_bytes:
        return None
    equations = presolve(model, budget)
    smaller = equations.model()
    # Once a ray is known, any feasible point settles the program, and one is found sooner without costs.
    ray = _ray_of_one_column(smaller)
    ending = _from_estimate(smaller if ray is None else replace(smaller, objective={}), budget, on_step)
    if ray is not None and isinstance(ending, Optimal):
        ending = Unbounded(ending.point, ray, Basis())
    return None if ending is None else checked(model, equations.restore(ending))


def _ray_of_one_column(model: Model) -> tuple[Rational, ...] | None:
    """A column whose move improves the objective and nears no bound, of its own or of a row."""
    rises = {
        j: cost > 0
        for j, cost in model.objective.items()
        if cost and model.column_bounds[j][cost > 0] is None
    }
    for row, bounds in zip(model.rows, model.row_bounds, strict=True):
        for j in row.keys() & rises.keys():
            if bounds[(row[j] > 0) == rises[j]] is not None:
                del rises[j]
    if not rises:
        return None
    chosen = min(rises)
    return tuple(model.objective[j] if j == chosen else ZERO for j in range(len(model.column_bounds)))


def _from_estimate(model: Model, budget: Budget, on_step: Callable[[], None] | None) -> Ending | None:
    if (estimate := estimate_sparse(model, budget)) is None:
        return None
    if estimate.rates:
        return _along_ray(State(model, estimate.basis, budget), estimate.rates)
    return Simplex(model, budget, on_step).run(estimate.basis, estimate.suspect)


def _along_ray(state: State, rates: Sparse) -> Unbounded | None:
    """A point and a ray, or `None` if the estimate was wrong.

    Each nonbasic variable j of `rates` is set to t * rates[j], and the basic ones follow. The point is
    at the least t >= 0 at which every moving variable has passed the bound behind it.
    """
    column: dict[int, Rational] = {}
    for j, rate in rates.items():
        subtract_multiple(column, rate, state.columns[j])
        if state.values[j]:
            state.move(j, -state.values[j], state.factor.solve_column(state.columns[j]))
    moving = {state.factor.head[slot]: rate for slot, rate in state.factor.solve_column(column).items()}
    moving.update(rates)
    length = ZERO
    for j, rate in moving.items():
        if (behind := (state.lower if rate > 0 else state.upper)[j]) is not None:
            length = max(length, (behind - state.values[j]) / rate)
    ray = tuple(moving.get(j, ZERO) for j in range(state.width))
    point = tuple(x + length * rate for x, rate in zip(state.point(), ray, strict=True))
    try:
        check_point(state.model, point)
        check_ray(state.model, ray)
    except InvalidProof:
        return None
    return Unbounded(point, ray, Basis())
