"""The checker of Pandora's Box with Recall: its file format, results and answers."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation, Snap
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.distribution import Distribution
from exactstoch.pandora.proof.checker import CHECKER as COMMITTED
from exactstoch.pandora.proof.checker import PandoraRecord
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.pandora_recall.proof.indices import with_wrong_indices
from exactstoch.related.pandora_recall.proof.rules import RecallProof, check_bound


class RecallChecker(Maximisation[PandoraWithRecall, PandoraRecord, IndexPolicy, RecallProof]):
    record_type = PandoraRecord
    solution_type = IndexPolicy
    proof_type = RecallProof

    def read(self, record: PandoraRecord, normalize: bool) -> PandoraWithRecall:
        boxes = COMMITTED.read(record, normalize)
        return PandoraWithRecall(boxes.variables, boxes.costs)

    def write(self, problem: PandoraWithRecall) -> PandoraRecord:
        return COMMITTED.write(problem.committed)

    def value(self, problem: PandoraWithRecall, solution: IndexPolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: PandoraWithRecall, solution: IndexPolicy, snap: Snap) -> IndexPolicy:
        """The number that an index rounds is Weitzman's."""
        pairs = zip(problem.indices, solution.indices, strict=True)
        return IndexPolicy(snap(Distribution({right: 1}), given) for right, given in pairs)

    def check_bound(self, problem: PandoraWithRecall, bound: Rational, proof: RecallProof) -> None:
        check_bound(problem, bound, proof)

    def explained(
        self,
        problem: PandoraWithRecall,
        solution: IndexPolicy | None,
        tolerance: Tolerance,
        verdict: Verdict[IndexPolicy],
    ) -> Verdict[IndexPolicy]:
        return with_wrong_indices(problem, solution, tolerance, verdict)


CHECKER = RecallChecker()
