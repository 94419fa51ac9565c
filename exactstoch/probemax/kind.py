"""The table row of ProbeMax."""

from typing import Any

from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.audit import TracedKind, Tracing
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.wording import describe_subset


class ProbeMaxKind(TracedKind[ProbeMax, Subset, SubsetProof]):
    title = "ProbeMax"
    scheme_parameters = ("eps", "delta", "violation")

    def search(self, problem: ProbeMax, run: Run) -> Outcome[Subset, SubsetProof]:
        from exactstoch.probemax.search import search

        return search(problem, run).outcome(run.epsilon)

    def scheme(self, problem: ProbeMax, run: Run) -> Outcome[Subset, SubsetProof]:
        from exactstoch.probemax.scheme import approximate

        return approximate(problem, run).outcome(run.epsilon)

    def tracing(self) -> Tracing[ProbeMax, Any]:
        from exactstoch.probemax.scheme.trace import TRACING

        return TRACING

    def trivial(self, problem: ProbeMax, run: Run) -> Outcome[Subset, SubsetProof]:
        from exactstoch.probemax.trivial import trivial_bracket

        return trivial_bracket(problem).outcome(run.epsilon)

    def summarise(self, problem: ProbeMax) -> str:
        return f"{counted(len(problem.variables), 'variable')}, k = {problem.k}"

    def describe(self, problem: ProbeMax, outcome: Outcome[Subset, SubsetProof]) -> list[str]:
        return [] if outcome.solution is None else describe_subset(problem, outcome.solution)


KIND = ProbeMaxKind()
