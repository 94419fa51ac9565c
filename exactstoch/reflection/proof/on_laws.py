"""The checker of any problem under a sense and a fallback, when some laws have infinitely many values."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.checker import Search
from exactstoch.core.maximisation import stated_bracket
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.phrases import worth
from exactstoch.core.run import Run
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import Tolerance, with_largest_error
from exactstoch.core.verdict import Answer, Verdict
from exactstoch.errors import InfeasibleSolution, InvalidProof, require
from exactstoch.infinite.proof.checker import BracketChecker, valuation_of
from exactstoch.infinite.proof.rules import MOST_BITS
from exactstoch.infinite.proof.valuation import Fineness, Valuation
from exactstoch.reflection.problem import Lowered, MayTakeNothing, Reflection
from exactstoch.reflection.proof.rules import ReflectedProof, on_plain_instance, plain_details, reflection_in
from exactstoch.related.prophets_multi.problem import UnitPolicy
from exactstoch.related.prophets_random.problem import ArrivalPolicy

# A reflection whose loss is at most about this. It is untrusted, since any reflection is sound.
FindReflection: TypeAlias = Callable[[Any, Rational], Reflection]


class View(NamedTuple):
    """How a solution is valued: from which origin, and how finely on that plain instance."""

    reflection: Reflection
    fineness: Fineness


class ReflectedValuation(Valuation[Any, Any]):
    """Bounds on the sign times a solution's value, so that more is better. Its fineness is a `View`."""

    @property
    def kept(self) -> int:
        return int(self.problem._places)

    def require_feasible(self, solution: Any) -> None:
        _, instance, lowered = self.problem._reflection.lowered(solution)
        valuation_of(instance).require_feasible(lowered)

    def at_least(self, solution: Any, fineness: Any) -> Rational:
        return gain_at_least(fineness.reflection.lowered(solution), fineness)

    def at_most(self, solution: Any, fineness: Any) -> Rational:
        reflection, instance, lowered = fineness.reflection.lowered(solution)
        most = valuation_of(instance).at_most(lowered, _seen_from(reflection, fineness))
        return sign_of(self.problem) * Rational(reflection.total_outward(most))

    def branch_points(self, solution: Any) -> dict[int, set[Rational]]:
        _, instance, lowered = self.problem._reflection.lowered(solution)
        return valuation_of(instance).branch_points(lowered)

    def explained(self, solution: Any, tolerance: Tolerance, verdict: Verdict[Any]) -> Verdict[Any]:
        return valuation_of(self.problem).explained(solution, tolerance, verdict)


def gain_at_least(lowered: Lowered, view: View) -> Rational:
    reflection, instance, solution = lowered
    least = valuation_of(instance).at_least(solution, _seen_from(reflection, view))
    return reflection.sign * reflection.total_outward(least - reflection.loss(view.fineness.bits))


def _seen_from(reflection: Reflection, view: View) -> Fineness:
    """The same cells from an origin that a solution has moved, with a cut where the origin was."""
    depth, cuts = reflection.inward(view.reflection.origin), view.fineness.cuts
    if not depth:
        return view.fineness
    everyone = range(len(reflection.problem.variables))
    return view.fineness._replace(cuts={j: [depth, *(depth + t for t in cuts.get(j, ()))] for j in everyone})


class ReflectedBracketChecker(BracketChecker):
    def __init__(
        self, plain: BracketChecker, find: Callable[..., Any], find_reflection: FindReflection
    ) -> None:
        super().__init__(plain._finite, find)
        self._plain, self._find_reflection = plain, find_reflection
        self.proof_type = ReflectedProof[plain.proof_type, plain.solution_type]  # type: ignore

    def valuation(self, problem: Any) -> Valuation[Any, Any]:
        return ReflectedValuation(problem)

    def confirm_result(self, problem: Any, outcome: Outcome[Any, Any]) -> None:
        sign, proof = sign_of(problem), outcome.proof
        stated, reflection = stated_bracket(outcome, sign), reflection_in(problem, proof)
        with on_plain_instance(reflection):
            self._plain.check_bound(reflection.plain, reflection.total_inward(stated.bound), proof.reduced)
        lowered = reflection.lowered(stated.solution)
        if proof.witness is not None:
            optimal = stated.solution in (ArrivalPolicy("best"), UnitPolicy("best"))
            require(optimal, "only the best rule takes a witness")
            lowered = lowered._replace(solution=proof.witness)
        valuation_of(lowered.instance).require_feasible(lowered.solution)
        proved = gain_at_least(lowered, View(reflection, proof.reduced.fineness))
        if sign * stated.value > proved:
            raise InvalidProof(
                f"all that is shown is that the solution {worth(sign)} {decimal(sign * proved, 17)}"
            )

    def confirm_details(self, problem: Any, details: Details) -> tuple[str, ...]:
        if details.prophet_bounds is None:
            return ()
        low, high = details.prophet_bounds
        reflection = self._find_reflection(problem, (high - low) / 16)
        facts = plain_details(reflection, details, reflection.loss(bits_for(high - low)))
        with on_plain_instance(reflection):
            return self._plain.confirm_details(reflection.plain, facts)

    def judge(
        self, problem: Any, answer: Answer[Any], tolerance: Tolerance, run: Run, search: Search[Any, Any, Any]
    ) -> Verdict[Any]:
        """A threshold that was to take all of a finite variable may miss the worst by its rounding."""
        try:
            if answer.solution is not None:
                problem._reflection.lowered(answer.solution)
        except MayTakeNothing:
            snapped, moves = self.snapped(problem, answer.solution, tolerance)
            verdict = super().judge(problem, replace(answer, solution=snapped), tolerance, run, search)
            return with_largest_error(verdict, moves) if verdict.forgiven is None else verdict
        except InfeasibleSolution:
            pass
        return super().judge(problem, answer, tolerance, run, search)


def bits_for(width: Rational) -> int:
    """Enclosures with this many bits are far narrower than the width."""
    return min(64 + max(-log_size(width), 0), MOST_BITS) if width > 0 else 64
