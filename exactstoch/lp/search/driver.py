"""Solving a named program with the simplex."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Details, Outcome, Status
from exactstoch.core.run import Run
from exactstoch.errors import InvalidProof, LimitReached
from exactstoch.lp.problem import LinearProgram, Point
from exactstoch.lp.problem.model import Model, Sparse
from exactstoch.lp.proof.rules import LinearProof, dual_bound, least_within
from exactstoch.lp.search.simplex import Basis, Infeasible, Unbounded
from exactstoch.lp.search.simplex.outcomes import Ending
from exactstoch.lp.search.simplex.solver import Simplex

# With fewer rows or columns, exact steps are so few and so cheap that an estimate saves nothing.
_LEAST_SIZE_TO_ESTIMATE = 25
# A dense tableau is the quicker up to the first number of cells, rows times columns. It stays so up to
# the second, which is all that it holds, if the matrix has an entry for every few cells.
_MOST_DENSE_CELLS, _MOST_FILLED_CELLS, _CELLS_PER_ENTRY = 2**19, 2**22, 20
# The tableau's primal simplex moves one column a step, where the dual simplex flips many at once.
_MOST_DENSE_COLUMNS = 2**12
# A solver in doubles stops this near the optimum as a rule. From further away, an estimate is quicker.
_MOST_STEPS_FROM_A_HINT = 40


def search(problem: LinearProgram, run: Run) -> Outcome[Point, LinearProof]:
    """The exact outcome whatever epsilon is, or at a limit the point and the bound that are known."""
    steps = count(1)

    def on_step() -> None:
        run.budget.report(f"exact step {next(steps):,}")

    model = problem.model
    simplex = Simplex(model, run.budget, on_step)
    try:
        ending = (
            _from_hint(problem, run, on_step)
            or _if_large(model, run.budget, on_step)
            or simplex.run(_start(model, run.budget))
        )
    except LimitReached:
        return _so_far(problem, simplex, run)
    if isinstance(ending, Unbounded):
        proof = LinearProof(ray=ending.ray)
        return Outcome(
            status="unbounded", proof=proof, solution=problem.point(ending.point), epsilon=run.epsilon
        )
    proof = _proof(problem, ending.multipliers)
    if isinstance(ending, Infeasible):
        return Outcome(status="infeasible", proof=proof, epsilon=run.epsilon)
    solution = problem.point(ending.point, proof.multipliers)
    value = problem.sign * ending.value + problem.offset
    return Outcome(
        status="optimal", proof=proof, solution=solution, value=value, bound=value, epsilon=run.epsilon
    )


def _worth_estimating(model: Model) -> bool:
    size = min(len(model.rows), len(model.column_bounds))
    return size >= _LEAST_SIZE_TO_ESTIMATE and not model.has_crossed_bounds()


def _suits_a_tableau(model: Model) -> bool:
    cells = len(model.rows) * len(model.column_bounds)
    filled = cells <= min(_MOST_FILLED_CELLS, _CELLS_PER_ENTRY * sum(map(len, model.rows)))
    return len(model.column_bounds) <= _MOST_DENSE_COLUMNS and (cells <= _MOST_DENSE_CELLS or filled)


class _FarFromOptimal(Exception):
    pass


def _from_hint(problem: LinearProgram, run: Run, on_step: Callable[[], None]) -> Ending | None:
    """The outcome, if it is only a few exact steps from the answer that is being judged."""
    hint, model, steps = run._hint, problem.model, count(1)
    if not isinstance(hint, Point) or not _worth_estimating(model):
        return None
    from exactstoch.lp.search.estimate.hinted import hinted_basis

    def counted_step() -> None:
        on_step()
        if next(steps) > _MOST_STEPS_FROM_A_HINT:
            raise _FarFromOptimal

    multipliers = None if hint.duals is None else problem.multipliers(hint.duals)
    with suppress(_FarFromOptimal, LimitReached):
        basis = hinted_basis(model, problem.coordinates(hint), multipliers, run.budget)
        return None if basis is None else Simplex(model, run.budget, counted_step).run(basis)
    return None


def _if_large(model: Model, budget: Budget, on_step: Callable[[], None]) -> Ending | None:
    if not _worth_estimating(model) or _suits_a_tableau(model):
        return None
    from exactstoch.lp.search.large import seek_near_ray, solve_large

    huge = len(model.rows) * len(model.column_bounds) > _MOST_FILLED_CELLS
    try:
        return (seek_near_ray(model, budget) if huge else None) or solve_large(model, budget, on_step)
    except LimitReached:
        # The other methods may need less memory, and otherwise they report what is known.
        return None


def _start(model: Model, budget: Budget) -> Basis | None:
    if not _worth_estimating(model):
        return None
    from exactstoch.lp.search.estimate.rough import estimate_basis

    try:
        return estimate_basis(model, budget)
    except LimitReached:
        # The exact simplex will stop at once too, but its first point may be feasible.
        return None


def _proof(problem: LinearProgram, multipliers: Sparse) -> LinearProof:
    return LinearProof(multipliers=tuple(multipliers.get(i, ZERO) for i in range(len(problem.rows))))


def _best_bound(model: Model, duals: Sparse) -> tuple[Rational | None, Sparse]:
    """The better of two bounds: from the columns' ranges alone, and from the duals of usable sign."""
    usable = {i: y for i, y in duals.items() if model.row_bounds[i][1 if y > 0 else 0] is not None}
    found: list[tuple[Rational, Sparse]] = []
    for multipliers in ({}, usable):
        with suppress(InvalidProof):
            found.append((dual_bound(model, multipliers), multipliers))
    return min(found, key=lambda pair: pair[0]) if found else (None, {})


def _so_far(problem: LinearProgram, simplex: Simplex, run: Run) -> Outcome[Point, LinearProof]:
    point = simplex.feasible_point()
    value = None if point is None else problem.gain(point)
    bound, multipliers = _best_bound(problem.model, simplex.multipliers())
    bound = None if bound is None else bound + problem.sign * problem.offset
    status: Status = "undecided"
    if value is not None and bound is not None and value >= least_within(run.epsilon, bound):
        status = "optimal" if value == bound else "approximate"
    proof = LinearProof() if bound is None else _proof(problem, multipliers)
    duals = proof.multipliers if status == "optimal" else None
    return Outcome(
        status=status,
        proof=proof,
        solution=None if point is None else problem.point(point, duals),
        value=None if value is None else problem.sign * value,
        bound=None if bound is None else problem.sign * bound,
        epsilon=run.epsilon,
        details=Details(stopped=run.budget.limit),
    )
