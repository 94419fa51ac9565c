"""The table row of a problem that maximises an expectation over random variables."""

from abc import abstractmethod
from contextlib import suppress
from functools import partial
from typing import Protocol, TypeVar

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.judging import Target
from exactstoch.core.kind import Kind, Proof, S, Stored
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.run import Run
from exactstoch.core.verdict import Answer, Verdict, close
from exactstoch.distribution import Distribution
from exactstoch.errors import InfeasibleSolution, InvalidProof


class HasVariables(Protocol):
    @property
    def variables(self) -> tuple[Distribution, ...]: ...


P = TypeVar("P", bound=HasVariables)


class Maximisation(Kind[P, Stored, S, Proof]):
    """Statuses and verdicts follow from a solution's exact value and a checked upper bound."""

    @abstractmethod
    def value(self, problem: P, solution: S) -> Rational:
        """The exact value, or `InfeasibleSolution`."""

    @abstractmethod
    def check_bound(self, problem: P, bound: Rational, proof: Proof) -> None:
        """Raise `InvalidProof` unless the proof shows OPT <= bound."""

    @abstractmethod
    def bracket_by_search(self, problem: P, run: Run) -> Bracket[S, Proof]: ...

    @abstractmethod
    def bracket_by_scheme(self, problem: P, run: Run) -> Bracket[S, Proof]: ...

    def snapped(self, problem: P, solution: S, tolerance: Rational) -> S:
        """The solution with each rounded number in it put back on the value that it stands for."""
        return solution

    def search(self, problem: P, run: Run) -> Outcome[S, Proof]:
        return _outcome(self.bracket_by_search(problem, run), run.epsilon)

    def scheme(self, problem: P, run: Run) -> Outcome[S, Proof]:
        return _outcome(self.bracket_by_scheme(problem, run), run.epsilon)

    def confirm(self, problem: P, outcome: Outcome[S, Proof]) -> None:
        solution, value, bound = outcome.solution, outcome.value, outcome.bound
        if solution is None or value is None or bound is None:
            raise InvalidProof("the result must give a solution, a value and a bound")
        true_value = self.value(problem, solution)
        if value != true_value:
            raise InvalidProof(f"the solution is worth {readable(true_value)}, not {readable(value)}")
        if value > bound:
            raise InvalidProof(f"the bound {readable(bound)} is below the solution's value")
        supported = {
            "optimal": value == bound,
            "approximate": value >= (1 - outcome.epsilon) * bound,
            "undecided": True,
        }
        if not supported.get(outcome.status, False):
            raise InvalidProof(f"the value, the bound and epsilon do not show the status {outcome.status}")
        self.check_bound(problem, bound, outcome.proof)

    def judge(self, problem: P, answer: Answer[S], tolerance: Rational, run: Run) -> Verdict[S]:
        if answer.status in ("infeasible", "unbounded"):
            return Verdict("wrong-status", f"every instance has an optimum, so it is not {answer.status}")
        scale = scale_of(problem)
        claimed, value = answer.value, None
        if answer.solution is not None:
            try:
                values = self._values_of_readings(problem, answer.solution, tolerance)
            except InfeasibleSolution as error:
                return Verdict("infeasible-solution", str(error), claimed)
            agreeing = [v for v in values if claimed is None or close(claimed, v, tolerance, scale)]
            value = max(agreeing or values)
            if claimed is not None and not agreeing:
                reason = f"the solution is worth {readable(value)}, not {readable(claimed)}"
                return Verdict("wrong-value", reason, claimed, value)
        elif claimed is None:
            if answer.status == "undecided":
                return Verdict("undecided", "the answer says only that it is undecided")
            return Verdict("malformed", "a status alone leaves nothing to check; give a solution or a value")
        target = Target(claimed, value, answer.status == "optimal", run.epsilon, tolerance, scale)
        return target.judge(partial(self._checked_bracket, problem), run)

    def _values_of_readings(self, problem: P, solution: S, tolerance: Rational) -> list[Rational]:
        """The solution's value as written and, if that is feasible too, as snapped.

        A number near a value may have been meant as it stands, so snapping must never cost an answer.
        """
        values = [self.value(problem, solution)]
        if tolerance and (snapped := self.snapped(problem, solution, tolerance)) != solution:
            with suppress(InfeasibleSolution):
                values.append(self.value(problem, snapped))
        return values

    def _checked_bracket(self, problem: P, run: Run) -> Bracket[S, Proof]:
        bracket = self.bracket_by_search(problem, run)
        self.confirmed(problem, _outcome(bracket, run.epsilon))
        return bracket


def scale_of(problem: HasVariables) -> Rational:
    """The largest E|X|, which a tolerance is relative to where the true value is 0."""
    return max((2 * x.excess(ZERO) - x.mean for x in problem.variables), default=ZERO)


def _outcome(bracket: Bracket[S, Proof], epsilon: Rational) -> Outcome[S, Proof]:
    return Outcome(
        status=bracket.status(epsilon),
        solution=bracket.solution,
        value=bracket.value,
        bound=bracket.bound,
        proof=bracket.proof,
        epsilon=epsilon,
        details=bracket.details,
    )
