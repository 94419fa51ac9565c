"""Judging the solution in someone else's answer to a linear program. The point is taken as it is written."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.tolerance import NOT_COMPARED, Error, with_largest_error
from exactstoch.core.verdict import NO_OPTIMUM, Verdict
from exactstoch.errors import InfeasibleSolution, InvalidProof
from exactstoch.lp.problem import Point
from exactstoch.lp.problem.model import Sparse, dot
from exactstoch.lp.proof.allowances import Allowances, modest_entry, unit_of
from exactstoch.lp.proof.duals import dual_errors
from exactstoch.lp.proof.judging import Judge

# Whether to forgive an error in a sum over the point, given its coefficients and its target.
Forgives: TypeAlias = Callable[[Rational, Sparse, Rational], bool]


def judge_solution(judge: Judge, solution: Point) -> Verdict[Point]:
    try:
        point = judge.problem.coordinates(solution)
        judge.problem.multipliers(solution.duals or {})
    except InfeasibleSolution as error:
        return Verdict("infeasible-solution", str(error), judge.answer.value)
    return _PointJudge(judge, point, solution.duals).verdict()


class _PointJudge:
    def __init__(self, judge: Judge, point: list[Rational], duals: Mapping[str, Rational] | None) -> None:
        problem, model = judge.problem, judge.problem.model
        self._judge, self._problem, self._duals, self._claimed = judge, problem, duals, judge.answer.value
        self._breaches = list(problem.breaches(point))
        self._point, self._gain = point, problem.gain(point)
        self._value = problem.sign * self._gain
        unit = unit_of(end for bounds in (*model.column_bounds, *model.row_bounds) for end in bounds)
        self._allowances = Allowances(judge.tolerance, point, unit, model, judge.optimum)

    def verdict(self) -> Verdict[Point]:
        """The ceilings on errors depend on the optimum, which a limit may keep us from finding.

        Then an answer is accepted only if it passes at the lowest that the ceilings could be, and refuted
        only if it fails with no ceiling at all.
        """
        judge, objective, explained = self._judge, self._problem.model.objective, self._allowances.explained

        def is_explained(error: Rational, form: Sparse, target: Rational) -> bool:
            return error <= explained(form)

        for refusal in (self._infeasible(is_explained), self._wrongly_valued(is_explained, ZERO)):
            if refusal is not None:
                return refusal
        if not self._breaches and judge.answer.status == "infeasible":
            reason = "the answer says infeasible, but its own solution is feasible"
            return Verdict("wrong-status", reason, self._claimed, self._value)
        waived = judge.tolerance.waives(judge.answer.status)
        if waived and not self._breaches:
            return self._as_feasible()
        truth = judge.truth
        if truth.status == "infeasible":
            reason = f"{self._breaches[0]}, and the program is infeasible"
            return Verdict("infeasible-solution", reason, self._claimed)
        if waived:
            return judge.with_figures(judge.undecided()) if truth.solution is None else self._as_feasible()
        self._allowances = replace(self._allowances, optimal=judge.optimal)
        if judge.optimal is not None:
            return self._against_truth(self._allowances.forgives, self._slack)
        if strict := self._against_truth(self._allowances.forgives, lambda: judge.tolerance.absolute):
            return strict
        lenient = self._against_truth(is_explained, lambda: explained(objective))
        return judge.with_figures(judge.undecided(), self._value) if lenient else lenient

    def _as_feasible(self) -> Verdict[Point]:
        """The verdict in a feasible program, where any of its points is a right one."""
        model, claimed, value = self._problem.model, self._claimed, self._value
        forgives = replace(self._allowances, optimal=model).forgives
        own = dot(model.objective, self._point)
        for refusal in (self._infeasible(forgives), self._wrongly_valued(forgives, own)):
            if refusal is not None:
                return refusal
        errors = [Error(breach.size, breach.place) for breach in self._breaches]
        errors += [] if claimed is None else [Error(abs(claimed - value), "the claimed value")]
        reason = f"the solution is feasible and is worth {readable(value)}; {NOT_COMPARED}"
        reason += "" if self._duals is None else ", and its duals were not checked"
        return with_largest_error(Verdict("accepted", reason, claimed, value), errors)

    @property
    def _best(self) -> Rational | None:
        """The objective of the model at an optimal point, if there is one and it is known."""
        problem, truth = self._problem, self._judge.truth
        if truth.status != "optimal" or truth.value is None:
            return None
        return problem.sign * (truth.value - problem.offset)

    def _slack(self) -> Rational:
        """The error to forgive in the objective.

        Terms that cancel there excuse a shortfall only if a point that the answer rounds does not have it.
        """
        allowances, objective, best = self._allowances, self._problem.model.objective, self._best or ZERO
        plain = min(allowances.explained(objective), allowances.plain_ceiling(objective, best))
        error = self._judge.error_in_gain(self._gain, attained=not self._breaches)
        if error <= plain or not allowances.forgives(error, objective, best):
            return plain
        own = dot(objective, self._point)
        if own > best:
            return error
        nearby = self._judge.optimum(allowances.nearby())
        return error if nearby is not None and nearby + plain >= own + error else plain

    def _infeasible(self, forgives: Forgives) -> Verdict[Point] | None:
        for breach in self._breaches:
            if not forgives(breach.size, breach.form, breach.bound):
                return Verdict("infeasible-solution", str(breach), self._claimed)
        return None

    def _wrongly_valued(self, forgives: Forgives, target: Rational) -> Verdict[Point] | None:
        """The tolerance may scale with the point's own value, as that is held to the optimum separately."""
        problem, claimed, value = self._problem, self._claimed, self._value
        size = max(abs(value), abs(problem.offset)) or modest_entry(problem.model.objective)
        if claimed is None or abs(claimed - value) <= self._judge.tolerance.allowance(size):
            return None
        if forgives(abs(claimed - value), problem.model.objective, target):
            return None
        reason = f"the solution is worth {readable(value)}, not {readable(claimed)}"
        return Verdict("wrong-value", reason, claimed, value)

    def _against_truth(self, forgives: Forgives, slack: Callable[[], Rational]) -> Verdict[Point]:
        """`slack()` is the error to forgive in the objective."""
        judge, breaches = self._judge, self._breaches
        if (refusal := self._infeasible(forgives)) is not None:
            return refusal
        if judge.truth.status == "unbounded":
            verdict = self._in_unbounded_program(slack())
        else:
            breach = str(breaches[0]) if breaches else None
            finding = judge.refute_status() or judge.of_gain(self._gain, slack(), "suboptimal", breach)
            verdict = judge.with_figures(finding, self._value)
        if not verdict:
            return verdict
        if (refusal := self._wrongly_valued(forgives, self._best or ZERO)) is not None:
            return refusal
        errors = [Error(breach.size, breach.place) for breach in breaches]
        errors.append(Error(judge.error_in_gain(self._gain, attained=not breaches), "the objective"))
        if self._claimed is not None:
            errors.append(Error(abs(self._claimed - self._value), "the claimed value"))
        if self._duals is None:
            return with_largest_error(verdict, errors)
        return self._with_duals(verdict, self._duals, errors)

    def _with_duals(
        self, verdict: Verdict[Point], duals: Mapping[str, Rational], errors: list[Error]
    ) -> Verdict[Point]:
        judge, truth, objective = self._judge, self._judge.truth, self._problem.model.objective
        if truth.status == "unbounded":
            reason = "the program is unbounded, so it has no duals"
            return Verdict("wrong-value", reason, self._claimed, self._value)
        if (best := self._best) is None:
            return judge.with_figures(judge.undecided(), self._value)
        leeway = ZERO if judge.answer.status == "optimal" else judge.run.epsilon * abs(truth.value or ZERO)

        def forgives(excess: Rational) -> bool:
            return self._allowances.is_under_ceiling(excess, objective, best)

        try:
            errors = errors + dual_errors(judge, duals, self._point, best + leeway, forgives)
        except InvalidProof as error:
            return replace(verdict, verdict="wrong-value", reason=f"the duals are wrong: {error}")
        return with_largest_error(replace(verdict, reason=f"{verdict.reason}, and its duals agree"), errors)

    def _in_unbounded_program(self, slack: Rational) -> Verdict[Point]:
        """Unless the answer says unbounded, show a point far enough along the ray to refute it."""
        judge, problem, truth, value = self._judge, self._problem, self._judge.truth, self._value
        refusal = judge.refute_status()
        if (
            (judge.answer.status in NO_OPTIMUM and not refusal)
            or truth.solution is None
            or not truth.proof.ray
        ):
            reason = "the program is unbounded, and the solution is feasible"
            return Verdict("accepted", reason, self._claimed, value)
        start, ray = problem.coordinates(truth.solution), truth.proof.ray
        target = (abs(self._gain) + slack + 1) / (1 - judge.run.epsilon)
        steps = max(0, ceil((target - problem.gain(start)) / dot(problem.model.objective, ray)))
        better = problem.point([x + steps * rate for x, rate in zip(start, ray, strict=True)])
        worth = problem.value(better)
        figures = f"the solution is worth {readable(value)}, and another {readable(worth)}"
        finding = refusal or ("suboptimal", f"the program is unbounded: {figures}")
        return replace(judge.with_figures(finding, value), best_value=worth, best_solution=better)
