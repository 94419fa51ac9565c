"""The checker of any problem on finite laws, under a sense and a fallback."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias, cast

import msgspec

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.maximisation import BaseMaximisation, Snap, snap_within
from exactstoch.core.outcome import Details
from exactstoch.core.terms import Terms
from exactstoch.core.tolerance import Error, Tolerance
from exactstoch.core.variables import has_laws, read_variables
from exactstoch.core.verdict import Verdict
from exactstoch.errors import require
from exactstoch.reflection.problem import MayTakeNothing, exact_value
from exactstoch.reflection.proof.rules import ReflectedProof, on_plain_instance, plain_details, reflection_in

AnyProof: TypeAlias = ReflectedProof[Any, Any]


class ReflectedChecker(BaseMaximisation[Any, Any, Any, AnyProof]):
    """`plain` checks the same problem's plain instances."""

    def __init__(self, plain: BaseMaximisation[Any, Any, Any, Any]) -> None:
        self._plain = plain
        self.record_type, self.solution_type = plain.record_type, plain.solution_type
        self.proof_type = ReflectedProof[plain.proof_type, plain.solution_type]  # type: ignore[name-defined]

    def read(self, record: Any, normalize: bool, terms: Terms | None = None) -> Any:
        """A record has no terms. Without them a negative value may be refused, so the values come last."""
        if not has_laws(self.record_type):
            return cast(Any, self._plain).read(record, normalize, **(terms or {}))
        zero = partial(msgspec.structs.replace, values=(ZERO,), probabilities=(ONE,))
        blank = msgspec.structs.replace(record, variables=tuple(map(zero, record.variables)))
        given: Any = {"sense": None, "fallback": "default", **(terms or {})}
        variables = read_variables(record.variables, normalize)
        return replace(self._plain.read(blank, normalize), variables=variables, **given)

    def write(self, problem: Any) -> Any:
        """All of the instance but its terms, which `exactstoch.formats.instances` writes."""
        return self._plain.write(problem)

    def value(self, problem: Any, solution: Any) -> Rational:
        return exact_value(problem, solution)

    def rounded_worth(self, problem: Any, solution: Any) -> Enclosure | None:
        """The best rule is written alike on both instances."""
        reflection = problem._reflection
        ends = self._plain.rounded_worth(reflection.plain, solution)
        return ends and Enclosure(*sorted(map(reflection.total_outward, ends)))

    def check_bound(self, problem: Any, bound: Rational, proof: AnyProof) -> None:
        require(proof.witness is None, "on finite laws a value is exact, so the proof takes no witness")
        reflection = reflection_in(problem, proof)
        with on_plain_instance(reflection):
            self._plain.check_bound(reflection.plain, reflection.total_inward(bound), proof.reduced)

    def confirm_details(self, problem: Any, details: Details) -> Collection[str]:
        reflection = problem._reflection
        facts = plain_details(reflection, details, ZERO)
        with on_plain_instance(reflection):
            return self._plain.confirm_details(reflection.plain, facts)

    def scale(self, problem: Any) -> Rational:
        return max(self._plain.scale(problem), abs(problem.fallback or ZERO))

    def snapped(self, problem: Any, solution: Any, snap: Snap) -> Any:
        return self._plain.snapped(problem, solution, snap)

    def explained(
        self, problem: Any, solution: Any, tolerance: Tolerance, verdict: Verdict[Any]
    ) -> Verdict[Any]:
        return self._plain.explained(problem, solution, tolerance, verdict)

    def _readings(self, problem: Any, solution: Any, tolerance: Tolerance) -> dict[Rational, list[Error]]:
        """A threshold that was to take every value may miss the worst by its rounding."""
        try:
            return super()._readings(problem, solution, tolerance)
        except MayTakeNothing:
            moves: list[Error] = []
            snapped = self.snapped(problem, solution, partial(snap_within, tolerance, moves))
            return {self.value(problem, snapped): moves}
