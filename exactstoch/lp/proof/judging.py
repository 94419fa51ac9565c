"""Judging the status and the value in someone else's answer to a linear program.

In this module a *gain* is the objective times the program's sign, so that more is better.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Outcome
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Error, Tolerance, with_largest_error
from exactstoch.core.verdict import NO_OPTIMUM, Answer, Verdict, VerdictName
from exactstoch.errors import LimitReached
from exactstoch.lp.problem import Column, LinearProgram, Point, Row
from exactstoch.lp.problem.model import Model, dot
from exactstoch.lp.proof.allowances import least_terms, modest_entry
from exactstoch.lp.proof.rules import LinearProof, least_within

Finding: TypeAlias = tuple[VerdictName, str]

_TRUE_OF = {
    "infeasible": ("infeasible", "infeasible-or-unbounded", "undecided", None),
    "unbounded": ("unbounded", "infeasible-or-unbounded", "feasible", "undecided", None),
}


@dataclass(frozen=True)
class Judge:
    """`solve` returns a checked outcome of any program. It is not called when the answer refutes itself."""

    problem: LinearProgram
    answer: Answer[Point]
    tolerance: Tolerance
    run: Run
    solve: Callable[[LinearProgram], Outcome[Point, LinearProof]]

    @cached_property
    def truth(self) -> Outcome[Point, LinearProof]:
        return self.solve(self.problem)

    @cached_property
    def best_point(self) -> list[Rational]:
        """Our own point, where there is one. No verdict may depend on which of several it is."""
        return self.problem.coordinates(self.truth.solution or Point({}))

    @cached_property
    def optimal(self) -> Model | None:
        """A model whose points are the optimal ones, or all if there is no optimum. `None` if unsolved."""
        model, truth = self.problem.model, self.truth
        if truth.status != "optimal":
            return model if truth.status == "unbounded" else None
        best = dot(model.objective, self.best_point)
        return replace(
            model, rows=[*model.rows, model.objective], row_bounds=[*model.row_bounds, (best, None)]
        )

    def optimum(self, model: Model) -> Rational | None:
        """An `Optimum`, for the questions about a program that a tolerance raises."""
        columns = (
            Column(str(j), model.objective.get(j, ZERO), *ends) for j, ends in enumerate(model.column_bounds)
        )
        rows = (
            Row(str(i), {str(j): entry for j, entry in row.items()}, *ends)
            for i, (row, ends) in enumerate(zip(model.rows, model.row_bounds, strict=True))
        )
        outcome = self.solve(LinearProgram("max", columns, rows))
        if outcome.status not in ("optimal", "infeasible"):
            raise LimitReached(self.run.budget.limit)
        return outcome.value

    def without_solution(self) -> Verdict[Point]:
        said, claimed = self.answer.status, self.answer.value
        if claimed is None and said == "undecided":
            return Verdict("undecided", "the answer says only that it is undecided")
        verdict = self.with_figures(self.refute_status() or self._of_value_and_status())
        if claimed is None or not verdict:
            return verdict
        error = self.error_in_gain(self.problem.sign * claimed)
        return with_largest_error(verdict, [Error(error, "the claimed value")])

    def refute_status(self) -> Finding | None:
        said, truth = self.answer.status, self.truth
        fact = None
        if truth.status in _TRUE_OF:
            fact = None if said in _TRUE_OF[truth.status] else f"the program is {truth.status}"
        elif said == "infeasible" and truth.solution is not None:
            fact = "the program has a feasible point"
        elif said == "unbounded" and truth.bound is not None:
            fact = f"nothing beats {readable(truth.bound)}"
        elif said == "infeasible-or-unbounded" and truth.solution is not None and truth.bound is not None:
            fact = "the program has an optimum"
        return None if fact is None else ("wrong-status", f"the answer says {said}, but {fact}")

    def of_gain(self, gain: Rational, slack: Rational, too_low: VerdictName, breach: str | None) -> Finding:
        """Hold a gain, known to within `slack`, to every optimum between our value and our bound.

        `breach` names a bound that the answer's point breaks, but within the tolerance.
        """
        sign, truth, said = self.problem.sign, self.truth, self.answer.status
        shown = readable(sign * gain)
        if truth.value is not None and gain + slack < sign * truth.value:
            better = f"the answer is worth {shown}, and another solution is worth {readable(truth.value)}"
            if gain + slack < least_within(self.run.epsilon, sign * truth.value):
                return too_low, better
            if said == "optimal":
                return "wrong-status", f"the status is not optimal: {better}"
        if truth.bound is None or said in NO_OPTIMUM:
            return self.undecided()
        if gain - slack > sign * truth.bound:
            beyond = f"nothing beats {readable(truth.bound)}, but the answer is worth {shown}"
            return ("infeasible-solution", f"{breach}; {beyond}") if breach else ("wrong-value", beyond)
        attained = (self.answer.solution is not None and not breach) or (
            truth.value is not None and gain - slack <= sign * truth.value
        )
        if attained and gain + slack >= sign * truth.bound:
            near = " to within the tolerance" if breach or gain != sign * truth.bound else ""
            return "accepted", f"the answer is optimal{near}, worth {shown}"
        if attained and gain + slack >= self._goal(sign * truth.bound):
            return "accepted", f"{shown} is within epsilon of the bound {readable(truth.bound)}"
        return self.undecided()

    def error_in_gain(self, gain: Rational, *, attained: bool = False) -> Rational:
        """How far an accepted gain can lie below what it must reach, or above what can be attained."""
        sign, value, bound = self.problem.sign, self.truth.value, self.truth.bound
        below = ZERO if bound is None else self._goal(sign * bound) - gain
        return max(below, ZERO if attained or value is None else gain - sign * value)

    def undecided(self) -> Finding:
        return "undecided", f"the program was not solved ({self.run.budget.limit})"

    def with_figures(self, finding: Finding, value: Rational | None = None) -> Verdict[Point]:
        truth = self.truth
        return Verdict(*finding, self.answer.value, value, truth.value, truth.bound, truth.solution)

    def _goal(self, optimum: Rational) -> Rational:
        return optimum if self.answer.status == "optimal" else least_within(self.run.epsilon, optimum)

    def _of_value_and_status(self) -> Finding:
        said, claimed, truth = self.answer.status, self.answer.value, self.truth
        if truth.status in _TRUE_OF:
            if claimed is not None:
                return "wrong-value", f"the program is {truth.status}, so it has no optimal value"
            return "accepted", f"the program is {truth.status}"
        if said in NO_OPTIMUM or truth.solution is None:
            return self.undecided()
        if claimed is not None:
            return self._of_value(self.problem.sign * claimed)
        if truth.bound is not None:
            return "accepted", "the program has an optimum; the answer gives only its status"
        return ("accepted", "the program is feasible") if said == "feasible" else self.undecided()

    def _of_value(self, gain: Rational) -> Finding:
        """A relative tolerance is relative to the optimum, so it can refute nothing until that is known."""
        truth, objective = self.truth, self.problem.model.objective
        if self.optimal is not None:
            size = truth.value
            if not size and gain and self.tolerance.relative:
                size = least_terms(objective, self.optimal, self.optimum)
            slack = self.tolerance.allowance(size or modest_entry(objective))
            return self.of_gain(gain, slack, "wrong-value", None)
        finding = self.of_gain(gain, self.tolerance.absolute, "wrong-value", None)
        return self.undecided() if self.tolerance.relative and finding[0] != "accepted" else finding
