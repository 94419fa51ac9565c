"""The checker of a problem that has an optimum: the greatest value or, if its sense is `min`, the least."""

from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Protocol, TypeAlias, TypeVar

from exactstoch.arithmetic.display import between, decimal, readable
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.checker import Checker, Proof, S, Search, Stored
from exactstoch.core.judging import Target
from exactstoch.core.outcome import Bracket, Outcome, is_near
from exactstoch.core.phrases import worth
from exactstoch.core.run import Run
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import NOT_COMPARED, Error, Tolerance, with_largest_error
from exactstoch.core.verdict import NO_OPTIMUM, Answer, Verdict
from exactstoch.distribution import Distribution
from exactstoch.errors import InfeasibleSolution, InvalidProof


class HasVariables(Protocol):
    @property
    def variables(self) -> tuple[Distribution, ...]: ...


P = TypeVar("P")
OnVariables = TypeVar("OnVariables", bound=HasVariables)
# The variable's value that a number rounds, or the number itself if none is within the tolerance.
Snap: TypeAlias = Callable[[Distribution, Rational], Rational]


class BaseMaximisation(Checker[P, Stored, S, Proof]):
    """Statuses and verdicts follow from a solution's exact value and a checked bound."""

    @abstractmethod
    def value(self, problem: P, solution: S) -> Rational:
        """The exact value, or `InfeasibleSolution`."""

    @abstractmethod
    def check_bound(self, problem: P, bound: Rational, proof: Proof) -> None:
        """Raise `InvalidProof` unless the proof shows that no solution is better than the bound."""

    @abstractmethod
    def scale(self, problem: P) -> Rational:
        """What a tolerance is relative to where the true value is 0."""

    def snapped(self, problem: P, solution: S, snap: Snap) -> S:
        """The solution with each rounded number in it put back on the value that it stands for."""
        return solution

    def rounded_worth(self, problem: P, solution: S | None) -> Enclosure | None:
        """What the solution is worth, if it names the optimal rule and its exact value is out of reach."""
        return None

    def explained(
        self, problem: P, solution: S | None, tolerance: Tolerance, verdict: Verdict[S]
    ) -> Verdict[S]:
        """The same verdict, with anything more that can be said in its reason."""
        return verdict

    def confirm_result(self, problem: P, outcome: Outcome[S, Proof]) -> None:
        sign = sign_of(problem)
        if (ends := self.rounded_worth(problem, outcome.solution)) is not None:
            stated = stated_bracket(outcome, sign).value
            if any(sign * stated > sign * end for end in ends):
                only = "to be worth only" if sign > 0 else "to cost as much as"
                raise InvalidProof(f"the best rule is shown {only} {between(*ends)}")
        elif outcome.solution is not None and outcome.value is not None:
            true_value = self.value(problem, outcome.solution)
            if outcome.value != true_value:
                raise InvalidProof(
                    f"the solution {worth(sign)} {readable(true_value)}, not {readable(outcome.value)}"
                )
        self.check_bound(problem, stated_bracket(outcome, sign).bound, outcome.proof)

    def judge(
        self, problem: P, answer: Answer[S], tolerance: Tolerance, run: Run, search: Search[P, S, Proof]
    ) -> Verdict[S]:
        verdict = self._verdict(problem, answer, tolerance, run, search)
        return self.explained(problem, answer.solution, tolerance, verdict)

    def _verdict(
        self, problem: P, answer: Answer[S], tolerance: Tolerance, run: Run, search: Search[P, S, Proof]
    ) -> Verdict[S]:
        if answer.status in NO_OPTIMUM:
            return Verdict("wrong-status", f"every instance has an optimum, so it is not {answer.status}")
        scale, sign = self.scale(problem), sign_of(problem)
        if (ends := self.rounded_worth(problem, answer.solution)) is not None:
            return _best_rule_verdict(answer, ends, tolerance, sign)
        claimed, value = answer.value, None
        errors: list[Error] = []
        if answer.solution is not None:
            try:
                readings = self._readings(problem, answer.solution, tolerance)
            except InfeasibleSolution as error:
                return Verdict("infeasible-solution", str(error), claimed)
            # The allowance comes from the solution's true value, so the claim cannot inflate it.
            agreeing = [
                v for v in readings if claimed is None or abs(claimed - v) <= tolerance.allowance(v or scale)
            ]
            value = max(agreeing or readings, key=lambda reading: sign * reading)
            if claimed is not None and not agreeing:
                reason = f"the solution {worth(sign)} {readable(value)}, not {readable(claimed)}"
                return Verdict("wrong-value", reason, claimed, value)
            errors = readings[value] + (
                [] if claimed is None else [Error(abs(claimed - value), "the claimed value")]
            )
            if tolerance.waives(answer.status):
                reason = f"the solution is feasible and {worth(sign)} {readable(value)}; {NOT_COMPARED}"
                return with_largest_error(Verdict("accepted", reason, claimed, value), errors)
        elif claimed is None:
            if answer.status == "undecided":
                return Verdict("undecided", "the answer says only that it is undecided")
            return Verdict("malformed", "a status alone leaves nothing to check; give a solution or a value")
        target = Target(claimed, value, answer.status == "optimal", run.epsilon, tolerance, scale, sign)
        return with_largest_error(target.judge(partial(self._checked_bracket, problem, search), run), errors)

    def _readings(self, problem: P, solution: S, tolerance: Tolerance) -> dict[Rational, list[Error]]:
        """The solution's value as written and, if that is feasible too, as snapped, with the moves made.

        A number near a value may have been meant as it stands, so snapping must never cost an answer.
        """
        moves: list[Error] = []
        snap = partial(snap_within, tolerance, moves)
        readings: dict[Rational, list[Error]] = {self.value(problem, solution): []}
        if tolerance.forgives_rounding and (snapped := self.snapped(problem, solution, snap)) != solution:
            with suppress(InfeasibleSolution):
                readings.setdefault(self.value(problem, snapped), moves)
        return readings

    def _checked_bracket(self, problem: P, search: Search[P, S, Proof], run: Run) -> Bracket[S, Proof]:
        return stated_bracket(self.confirmed(problem, search(problem, run)), sign_of(problem))


class Maximisation(BaseMaximisation[OnVariables, Stored, S, Proof]):
    """The value is an expectation over random variables."""

    def scale(self, problem: OnVariables) -> Rational:
        return scale_of(problem)


def _best_rule_verdict(answer: Answer[S], ends: Enclosure, tolerance: Tolerance, sign: int) -> Verdict[S]:
    """The best rule is optimal. Beside a bound, its claimed value need only be no better than its own."""
    (worse, better), claimed = ends[::sign], answer.value
    reason, figures = (
        f"the best rule {worth(sign)} {between(*ends)}",
        (claimed, worse, worse, better, answer.solution),
    )
    if claimed is not None:
        errors = [sign * (claimed - end) if answer.value_is_a_bound else abs(claimed - end) for end in ends]
        least, most = sorted(map(tolerance.allowance, ends))
        if min(errors) > most and not ends.low <= claimed <= ends.high:
            return Verdict("wrong-value", f"{reason}, not {decimal(claimed, 24)}", *figures)
        if max(errors) > least:
            return Verdict(
                "undecided", f"{reason}, which cannot confirm the value; give a tolerance", *figures
            )
    return Verdict("accepted", f"{reason}, which is optimal", *figures)


def snap_within(
    tolerance: Tolerance, moves: list[Error], variable: Distribution, number: Rational
) -> Rational:
    """A `Snap` that adds each move that it makes to `moves`."""
    nearest = min(variable.values, key=lambda value: abs(value - number))
    if abs(nearest - number) > tolerance.allowance(nearest):
        return number
    moves.append(Error(abs(nearest - number), f"a number that was read as {readable(nearest)}"))
    return nearest


def scale_of(problem: HasVariables) -> Rational:
    """The largest E|X|, which a tolerance is relative to where the true value is 0."""
    return max((2 * x.excess(ZERO) - x.mean for x in problem.variables), default=ZERO)


def stated_bracket(outcome: Outcome[S, Proof], sign: int = 1) -> Bracket[S, Proof]:
    """The figures of a result, once they are seen to show its status."""
    if outcome.solution is None or outcome.value is None or outcome.bound is None:
        raise InvalidProof("the result must give a solution, a value and a bound")
    value, bound = outcome.value, outcome.bound
    if value != bound and (value > bound) == (sign > 0):
        side = "below" if sign > 0 else "above"
        raise InvalidProof(f"the bound {readable(bound)} is {side} the solution's value")
    supported = {
        "optimal": value == bound,
        "approximate": is_near(value, bound, outcome.epsilon),
        "undecided": True,
    }
    if not supported.get(outcome.status, False):
        raise InvalidProof(f"the value, the bound and epsilon do not show the status {outcome.status}")
    return Bracket(outcome.solution, value, bound, outcome.proof, outcome.details)
