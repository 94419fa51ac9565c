"""Solving a named program with the simplex."""

from contextlib import suppress

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Details, Outcome, Status
from exactstoch.core.run import Run
from exactstoch.errors import InvalidProof, LimitReached
from exactstoch.lp.model import Sparse, dot
from exactstoch.lp.problem import LinearProgram, Point
from exactstoch.lp.proof import LinearProof, dual_bound, least_within
from exactstoch.lp.simplex import Infeasible, Simplex, Unbounded


def search(problem: LinearProgram, run: Run) -> Outcome[Point, LinearProof]:
    """The exact outcome whatever epsilon is, or at a limit the point and the bound that are known."""
    simplex = Simplex(problem.model, run.budget)
    try:
        ending = simplex.run()
    except LimitReached:
        return _so_far(problem, simplex.feasible_point(), run)
    if isinstance(ending, Unbounded):
        proof = LinearProof(ray=ending.ray)
        return Outcome(
            status="unbounded", proof=proof, solution=problem.point(ending.point), epsilon=run.epsilon
        )
    proof = _proof(problem, ending.multipliers)
    if isinstance(ending, Infeasible):
        return Outcome(status="infeasible", proof=proof, epsilon=run.epsilon)
    solution, value = problem.point(ending.point), problem.sign * ending.value
    return Outcome(
        status="optimal", proof=proof, solution=solution, value=value, bound=value, epsilon=run.epsilon
    )


def _proof(problem: LinearProgram, multipliers: Sparse) -> LinearProof:
    return LinearProof(multipliers=tuple(multipliers.get(i, ZERO) for i in range(len(problem.rows))))


def _so_far(
    problem: LinearProgram, point: tuple[Rational, ...] | None, run: Run
) -> Outcome[Point, LinearProof]:
    value = None if point is None else dot(problem.model.objective, point)
    bound = None
    with suppress(InvalidProof):
        bound = dual_bound(problem.model, {})
    status: Status = "undecided"
    if value is not None and bound is not None and value >= least_within(run.epsilon, bound):
        status = "optimal" if value == bound else "approximate"
    return Outcome(
        status=status,
        proof=LinearProof() if bound is None else _proof(problem, {}),
        solution=None if point is None else problem.point(point),
        value=None if value is None else problem.sign * value,
        bound=None if bound is None else problem.sign * bound,
        epsilon=run.epsilon,
        details=Details(stopped=run.budget.limit),
    )
