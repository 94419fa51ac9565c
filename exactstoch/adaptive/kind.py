"""The table row of Adaptive ProbeMax."""

from typing import Any

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import successors
from exactstoch.adaptive.proof.rules import AdaptiveProof
from exactstoch.adaptive.wording import describe_gain, describe_policy
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.audit import TracedKind, Tracing

_UNLISTED = "For a value that is not listed, follow the nearest that is; or let next_probe in Python choose."


class AdaptiveKind(TracedKind[AdaptiveProbeMax, AdaptivePolicy, AdaptiveProof]):
    title = "Adaptive ProbeMax"
    scheme_parameters = ("eps", "theta", "delta_squared", "phi", "violation", "delta")

    def search(self, problem: AdaptiveProbeMax, run: Run) -> Outcome[AdaptivePolicy, AdaptiveProof]:
        from exactstoch.adaptive.search import search

        return search(problem, run).outcome(run.epsilon)

    def scheme(self, problem: AdaptiveProbeMax, run: Run) -> Outcome[AdaptivePolicy, AdaptiveProof]:
        from exactstoch.adaptive.scheme import approximate

        return approximate(problem, run).outcome(run.epsilon)

    def tracing(self) -> Tracing[AdaptiveProbeMax, Any]:
        from exactstoch.adaptive.scheme.trace import TRACING

        return TRACING

    def trivial(self, problem: AdaptiveProbeMax, run: Run) -> Outcome[AdaptivePolicy, AdaptiveProof]:
        from exactstoch.adaptive.trivial import trivial_bracket

        return trivial_bracket(problem).outcome(run.epsilon)

    def summarise(self, problem: AdaptiveProbeMax) -> str:
        return f"{counted(len(problem.variables), 'variable')}, k = {problem.k:,}"

    def describe(
        self, problem: AdaptiveProbeMax, outcome: Outcome[AdaptivePolicy, AdaptiveProof]
    ) -> list[str]:
        if outcome.solution is None:
            return []
        lines = describe_policy(problem.variables, outcome.solution)
        nodes = outcome.solution.policy
        if any(len(set(successors(node, problem.variables[node.probe].values))) > 1 for node in nodes):
            lines.append(_UNLISTED)
        subset, fixed_value = outcome.details.fixed_subset, outcome.details.fixed_value
        if outcome.value is not None and subset and fixed_value is not None:
            lines += describe_gain(problem.variables, outcome.value, subset, fixed_value)
        return lines


KIND = AdaptiveKind()
