"""The table row of Multi-Dimensional Santa Claus."""

from typing import Any

from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.audit import TracedKind, Tracing
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.wording import describe_assignment


class SantaKind(TracedKind[SantaClaus, Assignment, SantaProof]):
    title = "Multi-Dimensional Santa Claus"
    scheme_parameters = ("eps", "delta")

    def search(self, problem: SantaClaus, run: Run) -> Outcome[Assignment, SantaProof]:
        from exactstoch.santa.search import search

        return search(problem, run)

    def scheme(self, problem: SantaClaus, run: Run) -> Outcome[Assignment, SantaProof]:
        from exactstoch.santa.scheme import approximate

        return approximate(problem, run)

    def tracing(self) -> Tracing[SantaClaus, Any]:
        from exactstoch.santa.scheme.trace import TRACING

        return TRACING

    def summarise(self, problem: SantaClaus) -> str:
        sizes = {"job": len(problem.jobs), "machine": len(problem.machines), "dimension": problem.dimensions}
        return ", ".join(counted(size, noun) for noun, size in sizes.items())

    def describe(self, problem: SantaClaus, outcome: Outcome[Assignment, SantaProof]) -> list[str]:
        return [] if outcome.solution is None else describe_assignment(problem, outcome.solution)


KIND = SantaKind()
