"""The checker of any problem on variables, when some have infinitely many values."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.checker import Checker, Search
from exactstoch.core.maximisation import Maximisation, snap_within, stated_bracket
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.problem import ProblemName
from exactstoch.core.run import Run
from exactstoch.core.solutions import Steppable
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import Error, Tolerance
from exactstoch.core.verdict import NO_OPTIMUM, Answer, Verdict
from exactstoch.distribution import Distribution
from exactstoch.errors import InvalidProof, require
from exactstoch.infinite.problem import Instance, with_zeros
from exactstoch.infinite.proof.arrivals import ArrivalValuation
from exactstoch.infinite.proof.judging import FindFineness, Judgement
from exactstoch.infinite.proof.probing import AdaptiveValuation, SetValuation
from exactstoch.infinite.proof.prophet import confirm_prophet
from exactstoch.infinite.proof.recall import IndexValuation
from exactstoch.infinite.proof.rules import (
    MOST_BITS,
    BracketProof,
    gains_at,
    level_bound,
    require_above,
    upper_instance,
)
from exactstoch.infinite.proof.stopping import PandoraValuation, ProphetsValuation
from exactstoch.infinite.proof.units import UnitsValuation
from exactstoch.infinite.proof.valuation import Valuation
from exactstoch.laws.identity import copy_key

AnyProof: TypeAlias = BracketProof[Any]

# Of two readings of an answer, the one whose verdict comes earlier here counts.
_KINDEST_FIRST = ("accepted", "undecided", "wrong-status", "suboptimal", "wrong-value")

_VALUATIONS: dict[ProblemName, Callable[[Any], Valuation[Instance, Any]]] = {
    "prophets": ProphetsValuation,
    "prophets-fixed": ProphetsValuation,
    "prophets-random": ArrivalValuation,
    "prophets-multi": UnitsValuation,
    "pandora": PandoraValuation,
    "pandora-recall": IndexValuation,
    "probemax": SetValuation,
    "top-r": SetValuation,
    "adaptive-probemax": AdaptiveValuation,
}


def valuation_of(problem: Instance) -> Valuation[Instance, Any]:
    return _VALUATIONS[problem.problem_name](problem)


def require_bits(proof: AnyProof) -> None:
    require(1 <= proof.bits <= MOST_BITS, f"bits must be from 1 to {MOST_BITS}")


class BracketChecker(Checker[Instance, Any, Any, AnyProof]):
    """`finite` checks the problem on finite laws. `find` is untrusted, since any fineness is sound."""

    def __init__(self, finite: Maximisation[Any, Any, Any, Any], find: FindFineness) -> None:
        self._finite, self._find = finite, find
        self.record_type, self.solution_type = finite.record_type, finite.solution_type
        self.proof_type = BracketProof[finite.proof_type]  # type: ignore[name-defined]

    def read(self, record: Any, normalize: bool) -> Any:
        return self._finite.read(record, normalize)

    def write(self, problem: Instance) -> Any:
        """All of the instance but its laws, which `exactstoch.formats.laws` writes."""
        return self._finite.write(with_zeros(problem))

    def valuation(self, problem: Instance) -> Valuation[Instance, Any]:
        return valuation_of(problem)

    def value_bounds(self, problem: Instance, solution: Any, run: Run) -> Enclosure:
        """An enclosure of a solution's value that is about `run.epsilon` of it wide."""
        valuation = self.valuation(problem)
        solution = solution._under(problem) if isinstance(solution, Steppable) else solution
        valuation.require_feasible(solution)
        fineness = self._find(problem, solution, run)
        low, high = valuation.at_least(solution, fineness), valuation.at_most(solution, fineness)
        return Enclosure(low, high) if sign_of(problem) > 0 else Enclosure(-high, -low)

    def confirm_result(self, problem: Instance, outcome: Outcome[Any, AnyProof]) -> None:
        stated, proof = stated_bracket(outcome), outcome.proof
        require_bits(proof)
        valuation = valuation_of(problem)
        valuation.require_feasible(stated.solution)
        proved = valuation.at_least(stated.solution, proof.fineness)
        if stated.value > proved:
            raise InvalidProof(f"the solution is shown to be worth only about {decimal(proved, 17)}")
        self.check_bound(problem, stated.bound, proof)

    def check_bound(self, problem: Instance, bound: Rational, proof: AnyProof) -> None:
        """Raise `InvalidProof` unless the proof shows OPT <= bound."""
        require_bits(proof)
        valuation = valuation_of(problem)
        if proof.finite is not None:
            require(proof.level is None, "a proof has finite laws or a level, not both")
            self._check_finite_laws(problem, bound, proof)
            return
        require(not proof.upper and proof.finite_bound is None, "the finite laws need their proof")
        if proof.level is None:
            valuation.require_optimum_at_most(bound, proof.fineness)
        else:
            require(proof.level >= 0, "the level must not be negative")
            shown = level_bound(valuation, proof.level, gains_at(valuation, proof.level, proof.bits))
            require(shown <= bound, f"the level gives about {decimal(shown, 17)}, which is above the bound")

    def confirm_details(self, problem: Instance, details: Details) -> tuple[str, ...]:
        stated = details.prophet_bounds
        return ("prophet_bounds",) if stated and confirm_prophet(valuation_of(problem), *stated) else ()

    def judge(
        self,
        problem: Instance,
        answer: Answer[Any],
        tolerance: Tolerance,
        run: Run,
        search: Search[Instance, Any, AnyProof],
    ) -> Verdict[Any]:
        def checked(run: Run) -> Any:
            return stated_bracket(self.confirmed(problem, search(problem, run)), sign_of(problem))

        valuation = self.valuation(problem)
        verdict = Judgement(valuation, answer, tolerance, run).verdict(checked, self._find)
        if (
            tolerance.forgives_rounding
            and answer.solution is not None
            and answer.status not in NO_OPTIMUM  # Then the solution was not even found feasible.
            and verdict.verdict in _KINDEST_FIRST[1:]
        ):
            snapped, moves = self.snapped(problem, answer.solution, tolerance)
            if snapped != answer.solution:
                judgement = Judgement(valuation, replace(answer, solution=snapped), tolerance, run, moves)
                second = judgement.verdict(checked, self._find)
                if second.verdict in _KINDEST_FIRST[: _KINDEST_FIRST.index(verdict.verdict)]:
                    verdict = second
        return valuation.explained(answer.solution, tolerance, verdict)

    def snapped(self, problem: Instance, solution: Any, tolerance: Tolerance) -> tuple[Any, list[Error]]:
        """The solution with each rounded value of a finite variable put back, and the moves made."""
        moves: list[Error] = []
        finite = {id(x) for x in problem.variables if isinstance(x, Distribution)}

        def snap(x: Distribution, number: Rational) -> Rational:
            return snap_within(tolerance, moves, x, number) if id(x) in finite else number

        return self._finite.snapped(with_zeros(problem), solution, snap), moves

    def _check_finite_laws(self, problem: Instance, bound: Rational, proof: AnyProof) -> None:
        if proof.finite_bound is None:
            raise InvalidProof("the finite laws need their bound")
        require(len(proof.upper) == len(problem.variables), "the proof needs one entry for each variable")
        seen = set()
        for j, (x, upper) in enumerate(zip(problem.variables, proof.upper, strict=True)):
            try:
                if upper is None:
                    require(isinstance(x, Distribution), "it needs a finite law above it")
                elif (pair := (copy_key(x), upper)) not in seen:
                    require_above(x, upper, proof.bits)
                    seen.add(pair)
            except InvalidProof as error:
                raise InvalidProof(f"variable {j}: {error}") from None
        instance, slack = upper_instance(valuation_of(problem), proof.upper)
        require(
            proof.finite_bound + slack <= bound,
            "the finite bound and the slacks add up to more than the bound",
        )
        self._finite.check_bound(instance, proof.finite_bound, proof.finite)
