"""The table row of ProbeTop-r."""

from typing import Any

from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.audit import TracedKind, Tracing
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof.rules import Narrow, SubsetProof, Tangent
from exactstoch.probemax.wording import describe_subset
from exactstoch.topr.problem import TopR


class TopRKind(TracedKind[TopR, Subset, SubsetProof]):
    title = "ProbeTop-r"
    scheme_parameters = ("eps", "violation", "delta", "large_r")

    def search(self, problem: TopR, run: Run) -> Outcome[Subset, SubsetProof]:
        from exactstoch.topr.search import search

        return search(problem, run).outcome(run.epsilon)

    def scheme(self, problem: TopR, run: Run) -> Outcome[Subset, SubsetProof]:
        from exactstoch.topr.scheme import approximate

        return approximate(problem, run).outcome(run.epsilon)

    def tracing(self) -> Tracing[TopR, Any]:
        from exactstoch.topr.scheme.trace import TRACING

        return TRACING

    def upgraded(self, problem: TopR, outcome: Outcome[Subset, SubsetProof]) -> SubsetProof:
        planes = [step for step in outcome.proof.steps if isinstance(step, Tangent | Narrow)]
        if outcome.bound is None or all(step.bands is not None for step in planes):
            return outcome.proof
        from exactstoch.topr.relaxation import with_bands

        return with_bands(problem, outcome.bound, outcome.proof)

    def trivial(self, problem: TopR, run: Run) -> Outcome[Subset, SubsetProof]:
        from exactstoch.probemax.trivial import trivial_bracket

        return trivial_bracket(problem).outcome(run.epsilon)

    def summarise(self, problem: TopR) -> str:
        return f"{counted(len(problem.variables), 'variable')}, k = {problem.k}, r = {problem.r}"

    def describe(self, problem: TopR, outcome: Outcome[Subset, SubsetProof]) -> list[str]:
        return [] if outcome.solution is None else describe_subset(problem, outcome.solution)


KIND = TopRKind()
