"""The table row of Pandora's Box with Recall."""

from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.pandora_recall.proof.rules import RecallProof
from exactstoch.related.pandora_recall.wording import describe_indices


class RecallKind(Kind[PandoraWithRecall, IndexPolicy, RecallProof]):
    title = "Pandora's Box with Recall"

    def search(self, problem: PandoraWithRecall, run: Run) -> Outcome[IndexPolicy, RecallProof]:
        from exactstoch.related.pandora_recall.search import search

        return search(problem).outcome(run.epsilon)

    def trivial(self, problem: PandoraWithRecall, run: Run) -> Outcome[IndexPolicy, RecallProof]:
        from exactstoch.related.pandora_recall.search import open_nothing

        return open_nothing(problem).outcome(run.epsilon)

    def summarise(self, problem: PandoraWithRecall) -> str:
        return counted(len(problem.variables), "box", "boxes")

    def describe(self, problem: PandoraWithRecall, outcome: Outcome[IndexPolicy, RecallProof]) -> list[str]:
        return [] if outcome.solution is None else describe_indices(problem, outcome.solution)


KIND = RecallKind()
