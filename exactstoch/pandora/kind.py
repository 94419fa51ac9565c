"""The table row of Pandora's Box with Commitment."""

from typing import Any

from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.audit import TracedKind, Tracing
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora.wording import describe_boxes
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof


class PandoraKind(TracedKind[Pandora, StoppingPolicy, ProphetsProof]):
    title = "Pandora's Box with Commitment"
    scheme_parameters = ("eps", "delta", "violation")

    def search(self, problem: Pandora, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.pandora.search import search

        return search(problem, run).outcome(run.epsilon)

    def scheme(self, problem: Pandora, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.pandora.scheme import approximate

        return approximate(problem, run).outcome(run.epsilon)

    def tracing(self) -> Tracing[Pandora, Any]:
        from exactstoch.pandora.scheme.trace import TRACING

        return TRACING

    def trivial(self, problem: Pandora, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.pandora.reduction import bracket_for_boxes
        from exactstoch.prophets.trivial import trivial_bracket

        return bracket_for_boxes(problem, trivial_bracket(problem.capped)).outcome(run.epsilon)

    def summarise(self, problem: Pandora) -> str:
        return counted(len(problem.variables), "box", "boxes")

    def describe(self, problem: Pandora, outcome: Outcome[StoppingPolicy, ProphetsProof]) -> list[str]:
        return [] if outcome.solution is None else describe_boxes(problem, outcome.solution)


KIND = PandoraKind()
