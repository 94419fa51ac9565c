"""The outcome of a linear program in words."""

from collections.abc import Iterable, Sequence

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import abridged, printable
from exactstoch.lp.problem import Column, LinearProgram, Point, Row
from exactstoch.lp.proof.rules import LinearProof


def describe_outcome(problem: LinearProgram, outcome: Outcome[Point, LinearProof]) -> list[str]:
    if outcome.status == "infeasible":
        return _contradiction(problem, outcome.proof.multipliers or ())
    if outcome.solution is None:
        return []
    listing = _nonzero(problem.columns, problem.coordinates(outcome.solution))
    if not listing:
        lines = ["Set every column to 0."]
    elif len(listing) < len(problem.columns):
        lines = ["Set these columns, and the others to 0:", *abridged(listing)]
    else:
        lines = ["Set the columns to:", *abridged(listing)]
    if duals := _nonzero(
        problem.rows, (problem.sign * y for y in problem.multipliers(outcome.solution.duals or {}))
    ):
        lines += [
            "The duals, which are the optimum's rates of change as these rows' bounds rise:",
            *abridged(duals),
        ]
    if outcome.status == "unbounded" and outcome.proof.ray is not None:
        lines.append("Adding any positive multiple of this stays feasible and improves the objective:")
        lines += abridged(_nonzero(problem.columns, outcome.proof.ray))
    return lines


def _contradiction(problem: LinearProgram, multipliers: Sequence[Rational]) -> list[str]:
    parts: list[Column | Row] = [*problem.columns, *problem.rows]
    for part in parts:
        if part.lower is not None and part.upper is not None and part.lower > part.upper:
            return [f"The lower bound of {printable(part.name)} is above its upper bound."]
    heading = "These multiples of the rows add up to a constraint that no columns within their bounds meet:"
    return [heading, *abridged(_nonzero(problem.rows, multipliers))]


def _nonzero(parts: Iterable[Column | Row], numbers: Iterable[Rational]) -> list[str]:
    pairs = zip(parts, numbers, strict=True)
    return [f"  {printable(part.name)}: {readable(number)}" for part, number in pairs if number]
