"""The way for large sparse programs: presolve, estimate a basis, finish exactly and carry the result back."""

from collections.abc import Callable

from exactstoch.core.budget import Budget
from exactstoch.lp.problem.model import Model
from exactstoch.lp.search.estimate.sparse.steps import estimate_sparse
from exactstoch.lp.search.presolve.reductions import presolve
from exactstoch.lp.search.simplex.outcomes import Ending
from exactstoch.lp.search.simplex.solver import Simplex, checked

_BYTES_PER_ENTRY = 2000


def solve_large(model: Model, budget: Budget, on_step: Callable[[], None] | None = None) -> Ending | None:
    """A checked outcome with no basis, or `None` if there is no estimate. No bounds may cross."""
    entries = sum(map(len, model.rows)) + len(model.rows) + len(model.column_bounds)
    if _BYTES_PER_ENTRY * entries > budget.memory_bytes:
        return None
    equations = presolve(model, budget)
    smaller = equations.model()
    if (estimate := estimate_sparse(smaller, budget)) is None:
        return None
    return checked(model, equations.restore(Simplex(smaller, budget, on_step).run(*estimate)))
