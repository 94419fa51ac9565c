"""The certificates of linear programming and their checkers. See docs/certificates/lp.md."""

from collections.abc import Mapping, Sequence

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Outcome
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof
from exactstoch.lp.problem import LinearProgram, Point
from exactstoch.lp.problem.model import Bounds, Model, Sparse, dot, within


class LinearProof(Record, frozen=True):
    """`multipliers` has a number for each row, and `ray` one for each column."""

    multipliers: tuple[Rational, ...] | None = None
    ray: tuple[Rational, ...] | None = None


def least_within(epsilon: Rational, optimum: Rational) -> Rational:
    """The least value that is within epsilon of a maximum of either sign. It rises with the maximum."""
    return optimum - epsilon * abs(optimum)


def check_outcome(problem: LinearProgram, outcome: Outcome[Point, LinearProof]) -> None:
    """Raise `InvalidProof` or `InfeasibleSolution` unless everything in the outcome is proved."""
    model, sign, status, proof = problem.model, problem.sign, outcome.status, outcome.proof
    value, bound = outcome.value, outcome.bound
    true_value = None if outcome.solution is None else problem.value(outcome.solution)
    if value is not None and value != true_value:
        raise InvalidProof(f"the result gives no solution that is worth {readable(value)}")
    if bound is not None:
        proved = sign * dual_bound(model, _multipliers(model, proof)) + problem.offset
        if sign * bound < sign * proved:
            raise InvalidProof(f"the multipliers prove the bound {readable(proved)}, not {readable(bound)}")
    if outcome.solution is not None and outcome.solution.duals is not None:
        _check_duals(problem, outcome.solution.duals, true_value)
    if status == "infeasible":
        check_farkas(model, _multipliers(model, proof))
    elif status == "unbounded":
        if true_value is None or proof.ray is None:
            raise InvalidProof("the status unbounded needs a solution and a ray")
        check_ray(model, proof.ray)
    elif status != "undecided":
        if value is None or bound is None or status == "feasible":
            raise InvalidProof(
                "a program with an optimum needs a value, a bound and a status that relates them"
            )
        if sign * value < least_within(outcome.epsilon if status == "approximate" else ZERO, sign * bound):
            raise InvalidProof(f"the value, the bound and epsilon do not show the status {status}")
    if proof.multipliers is not None and bound is None and status != "infeasible":
        raise InvalidProof("the proof has multipliers, but the result has no bound for them to prove")
    if proof.ray is not None and status != "unbounded":
        raise InvalidProof(f"the proof has a ray, but the status is {status}")


def _check_duals(problem: LinearProgram, duals: Mapping[str, Rational], value: Rational | None) -> None:
    """Duals are optimal if, as multipliers, they bound the objective by a value that is attained."""
    try:
        bound = dual_bound(problem.model, dict(enumerate(problem.multipliers(duals))))
    except InvalidProof as error:
        raise InvalidProof(f"the duals are wrong: {error}") from None
    if (proved := problem.sign * bound + problem.offset) != value:
        raise InvalidProof(f"the duals prove the bound {readable(proved)}, which is not the solution's value")


def dual_bound(model: Model, multipliers: Sparse) -> Rational:
    """A number that the objective of no feasible point exceeds, or `InvalidProof`.

    For any y, c.x = y.(Ax) + (c - yA).x, and each term on the right is largest at one of its
    bounds. So a positive multiplier uses its row's upper bound, and a negative one the lower.
    """
    return _bound(model, model.objective, multipliers)


def check_farkas(model: Model, multipliers: Sparse) -> None:
    """Raise `InvalidProof` unless the model is shown to have no feasible point.

    Either two bounds cross, or the multipliers bound the objective 0 by a negative number.
    """
    if not model.has_crossed_bounds() and (bound := _bound(model, {}, multipliers)) >= 0:
        raise InvalidProof(f"the multipliers give 0 <= {readable(bound)}, which is no contradiction")


def check_point(model: Model, point: Sequence[Rational]) -> None:
    """Raise `InvalidProof` unless the point is feasible."""
    for place, value, bounds in _activities(model, point):
        if not within(value, bounds):
            raise InvalidProof(f"the point breaks a bound of {place}")


def check_ray(model: Model, ray: Sequence[Rational]) -> None:
    """Raise `InvalidProof` unless moving along the ray improves the objective and nears no bound."""
    for place, rate, (lower, upper) in _activities(model, ray):
        if (rate < 0 and lower is not None) or (rate > 0 and upper is not None):
            raise InvalidProof(f"the ray runs into a bound of {place}")
    if dot(model.objective, ray) <= 0:
        raise InvalidProof("the ray does not improve the objective")


def _multipliers(model: Model, proof: LinearProof) -> Sparse:
    if proof.multipliers is None or len(proof.multipliers) != len(model.rows):
        raise InvalidProof(f"the proof must give a multiplier for each of the {len(model.rows)} rows")
    return dict(enumerate(proof.multipliers))


def _activities(model: Model, vector: Sequence[Rational]) -> list[tuple[str, Rational, Bounds]]:
    if len(vector) != len(model.column_bounds):
        raise InvalidProof(f"{len(vector)} numbers are given for {len(model.column_bounds)} columns")
    return [
        *((f"column {j}", vector[j], bounds) for j, bounds in enumerate(model.column_bounds)),
        *((f"row {i}", dot(row, vector), model.row_bounds[i]) for i, row in enumerate(model.rows)),
    ]


def _bound(model: Model, objective: Sparse, multipliers: Sparse) -> Rational:
    total, reduced = ZERO, dict(objective)
    for i, multiplier in multipliers.items():
        if not 0 <= i < len(model.rows):
            raise InvalidProof(f"a multiplier is for none of the {len(model.rows)} rows")
        if multiplier:
            total += _largest(multiplier, model.row_bounds[i], "row", i)
            for j, entry in model.rows[i].items():
                reduced[j] = reduced.get(j, ZERO) - multiplier * entry
    terms = (_largest(cost, model.column_bounds[j], "column", j) for j, cost in reduced.items() if cost)
    return sum(terms, total)


def _largest(factor: Rational, bounds: Bounds, noun: str, index: int) -> Rational:
    side, bound = ("upper", bounds[1]) if factor > 0 else ("lower", bounds[0])
    if bound is None:
        raise InvalidProof(f"the multipliers rely on the {side} bound of {noun} {index}, which has none")
    return factor * bound
