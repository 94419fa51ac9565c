"""The way for large sparse programs: presolve, estimate a basis, finish exactly and carry the result back."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import InvalidProof
from exactstoch.lp.problem.model import Model, Sparse, dot, within
from exactstoch.lp.proof.rules import check_point, check_ray
from exactstoch.lp.search.estimate.sparse.steps import estimate_sparse
from exactstoch.lp.search.presolve.reductions import presolve
from exactstoch.lp.search.simplex.kernels import subtract_multiple
from exactstoch.lp.search.simplex.outcomes import Basis, Ending, Optimal, Unbounded, resting_value
from exactstoch.lp.search.simplex.primal import primal_steps
from exactstoch.lp.search.simplex.solver import Simplex, checked
from exactstoch.lp.search.simplex.state import State

_BYTES_PER_ENTRY = 2000
# The estimate takes about one step for each row, so the short exact run adds little to it.
_ROWS_PER_EXACT_STEP = 10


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


def seek_near_ray(model: Model, budget: Budget) -> Ending | None:
    """The checked outcome of a short exact run, if the first point is feasible and there may be a ray.

    The primal simplex stops at the first ray that it meets, where the dual simplex must run to its end.
    """
    start = [resting_value("lower", *bounds, ZERO) for bounds in model.column_bounds]
    rows = zip(model.rows, model.row_bounds, strict=True)
    if not all(within(dot(row, start), bounds) for row, bounds in rows) or not _endless_gains(model):
        return None
    most = len(model.rows) // _ROWS_PER_EXACT_STEP
    ending = next(filter(None, islice(primal_steps(State(model, Basis(), budget), most), most)), None)
    return None if ending is None else checked(model, ending)


def _endless_gains(model: Model) -> dict[int, bool]:
    """The columns with no bound in the direction that improves the objective, and whether that is up."""
    costs = model.objective.items()
    return {j: cost > 0 for j, cost in costs if cost and model.column_bounds[j][cost > 0] is None}


def _ray_of_one_column(model: Model) -> tuple[Rational, ...] | None:
    """A column whose move improves the objective and nears no bound, of its own or of a row."""
    rises = _endless_gains(model)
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
