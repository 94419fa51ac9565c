"""Judging someone else's answer to a linear program.

Inside this module a *gain* is the objective times the program's sign, so that more is better.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.outcome import Outcome
from exactstoch.core.run import Run
from exactstoch.core.verdict import Answer, Verdict, VerdictName
from exactstoch.errors import InfeasibleSolution
from exactstoch.lp.problem import LinearProgram, Point
from exactstoch.lp.problem.model import dot
from exactstoch.lp.proof.readings import readings, size_of_terms
from exactstoch.lp.proof.rules import LinearProof, least_within

Finding: TypeAlias = tuple[VerdictName, str]


@dataclass(frozen=True)
class Judge:
    """`solve` returns a checked outcome. It is not called when the answer refutes itself."""

    problem: LinearProgram
    answer: Answer[Point]
    tolerance: Rational
    run: Run
    solve: Callable[[], Outcome[Point, LinearProof]]

    def verdict(self) -> Verdict[Point]:
        answer = self.answer
        if answer.status in ("infeasible", "unbounded") and (refusal := self._refute_status()):
            return self._with_figures(refusal)
        if answer.solution is not None:
            return self._of_solution(answer.solution)
        if answer.value is None and answer.status == "undecided":
            return Verdict("undecided", "the answer says only that it is undecided")
        return self._with_figures(self._refute_status() or self._of_value_and_status())

    @cached_property
    def _truth(self) -> Outcome[Point, LinearProof]:
        return self.solve()

    def _refute_status(self) -> Finding | None:
        said, truth = self.answer.status, self._truth
        if said == "infeasible" and truth.solution is not None:
            return "wrong-status", "the answer says infeasible, but the program has a feasible point"
        if said == "unbounded" and truth.bound is not None:
            return "wrong-status", f"the answer says unbounded, but nothing beats {readable(truth.bound)}"
        allowed = {"infeasible": ("infeasible",), "unbounded": ("unbounded", "feasible")}.get(truth.status)
        if allowed and said not in (*allowed, "undecided", None):
            return "wrong-status", f"the answer says {said}, but the program is {truth.status}"
        return None

    def _of_value_and_status(self) -> Finding:
        said, claimed, truth = self.answer.status, self.answer.value, self._truth
        if truth.status in ("infeasible", "unbounded"):
            if claimed is not None:
                return "wrong-value", f"the program is {truth.status}, so it has no optimal value"
            return "accepted", f"the program is {truth.status}"
        if said in ("infeasible", "unbounded") or truth.solution is None:
            return self._undecided()
        if claimed is not None:
            return self._of_value(self.problem.sign * claimed, truth.solution)
        if truth.bound is not None:
            return "accepted", "the program has an optimum; the answer gives only its status"
        return ("accepted", "the program is feasible") if said == "feasible" else self._undecided()

    def _of_value(self, gain: Rational, best: Point) -> Finding:
        """The tolerance is relative to the optimum, so it can refute nothing until that is known."""
        truth = self._truth
        if truth.status == "optimal":
            scale = abs(truth.value or ZERO) or self._scale(self.problem.coordinates(best))
            return self._of_gain(gain, self.tolerance * scale, "wrong-value", None)
        finding = self._of_gain(gain, ZERO, "wrong-value", None)
        return self._undecided() if self.tolerance and finding[0] != "accepted" else finding

    def _of_solution(self, solution: Point) -> Verdict[Point]:
        """The most favourable verdict on any reading of the solution."""
        try:
            point = self.problem.coordinates(solution)
        except InfeasibleSolution as error:
            return Verdict("infeasible-solution", str(error), self.answer.value)
        rank = {"accepted": 0, "undecided": 1, "infeasible-solution": 3}
        given, *cleaned = map(self._of_point, readings(self.problem.model, point, self.tolerance))
        best = min([given, *cleaned], key=lambda verdict: rank.get(verdict.verdict, 2))
        return (
            best
            if best is given
            else replace(best, reason=f"with negligible coordinates read as 0, {best.reason}")
        )

    def _of_point(self, point: list[Rational]) -> Verdict[Point]:
        problem, claimed = self.problem, self.answer.value
        if broken := problem.broken_constraint(point, self.tolerance):
            return Verdict("infeasible-solution", broken, claimed)
        gain = problem.gain(point)
        value = problem.sign * gain
        if claimed is not None and abs(claimed - value) > self.tolerance * self._scale(point):
            reason = f"the solution is worth {readable(value)}, not {readable(claimed)}"
            return Verdict("wrong-value", reason, claimed, value)
        forgiven = problem.broken_constraint(point) if self.tolerance else None
        if forgiven and self._truth.status == "infeasible":
            return Verdict("infeasible-solution", f"{forgiven}, and the program is infeasible", claimed)
        if not forgiven and self.answer.status == "infeasible":
            return Verdict(
                "wrong-status", "the answer says infeasible, but its own solution is feasible", claimed, value
            )
        slack = self.tolerance * size_of_terms(problem.model, point)
        if self._truth.status == "unbounded":
            return self._in_unbounded_program(gain, slack)
        finding = self._refute_status() or self._of_gain(gain, slack, "suboptimal", forgiven)
        return self._with_figures(finding, value)

    def _of_gain(
        self, gain: Rational, slack: Rational, too_low: VerdictName, forgiven: str | None
    ) -> Finding:
        """Hold a gain, known to within `slack`, to every optimum between our value and our bound."""
        sign, truth, said = self.problem.sign, self._truth, self.answer.status
        shown = readable(sign * gain)
        if truth.value is not None and gain + slack < sign * truth.value:
            better = f"the answer is worth {shown}, and another solution is worth {readable(truth.value)}"
            if gain + slack < least_within(self.run.epsilon, sign * truth.value):
                return too_low, better
            if said == "optimal":
                return "wrong-status", f"the status is not optimal: {better}"
        if truth.bound is None or said in ("infeasible", "unbounded"):
            return self._undecided()
        if gain - slack > sign * truth.bound:
            beyond = f"nothing beats {readable(truth.bound)}, but the answer is worth {shown}"
            return ("infeasible-solution", f"{forgiven}; {beyond}") if forgiven else ("wrong-value", beyond)
        attained = (self.answer.solution is not None and not forgiven) or (
            truth.value is not None and gain - slack <= sign * truth.value
        )
        if attained and gain + slack >= sign * truth.bound:
            near = " to within the tolerance" if forgiven or gain != sign * truth.bound else ""
            return "accepted", f"the answer is optimal{near}, worth {shown}"
        if (
            attained
            and said != "optimal"
            and gain + slack >= least_within(self.run.epsilon, sign * truth.bound)
        ):
            return "accepted", f"{shown} is within epsilon of the bound {readable(truth.bound)}"
        return self._undecided()

    def _in_unbounded_program(self, gain: Rational, slack: Rational) -> Verdict[Point]:
        """Unless the answer says unbounded, show a point far enough along the ray to refute it."""
        problem, truth, claimed = self.problem, self._truth, self.answer.value
        value, objective = problem.sign * gain, problem.model.objective
        if self.answer.status == "unbounded" or truth.solution is None or truth.proof.ray is None:
            return Verdict(
                "accepted", "the program is unbounded, and the solution is feasible", claimed, value
            )
        start, ray = problem.coordinates(truth.solution), truth.proof.ray
        target = (abs(gain) + slack + 1) / (1 - self.run.epsilon)
        steps = max(0, ceil((target - problem.gain(start)) / dot(objective, ray)))
        better = problem.point([x + steps * rate for x, rate in zip(start, ray, strict=True)])
        worth = problem.value(better)
        figures = f"the solution is worth {readable(value)}, and another {readable(worth)}"
        finding = self._refute_status() or ("suboptimal", f"the program is unbounded: {figures}")
        return replace(self._with_figures(finding, value), best_value=worth, best_solution=better)

    def _scale(self, point: list[Rational]) -> Rational:
        """What a claimed value is relative to. Where every term is 0, a modest cost stands in."""
        costs = [abs(cost) for cost in self.problem.model.objective.values() if cost] or [ZERO]
        terms = size_of_terms(self.problem.model, point) + abs(self.problem.offset)
        return terms or max(min(costs), min(ONE, max(costs)))

    def _undecided(self) -> Finding:
        return "undecided", f"the program was not solved ({self.run.budget.limit})"

    def _with_figures(self, finding: Finding, value: Rational | None = None) -> Verdict[Point]:
        truth = self._truth
        return Verdict(*finding, self.answer.value, value, truth.value, truth.bound, truth.solution)
