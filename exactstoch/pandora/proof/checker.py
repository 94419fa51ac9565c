"""The checker of Pandora's Box with Commitment: its file format, results and answers."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation, Snap
from exactstoch.core.records import Record
from exactstoch.core.variables import VariableRecord, read_variables
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora.proof.rules import check_bound
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.checker import snapped_policy
from exactstoch.prophets.proof.rules import ProphetsProof


class BoxRecord(VariableRecord, frozen=True, kw_only=True):
    cost: Rational


class PandoraRecord(Record, frozen=True):
    variables: tuple[BoxRecord, ...]


class PandoraChecker(Maximisation[Pandora, PandoraRecord, StoppingPolicy, ProphetsProof]):
    record_type = PandoraRecord
    solution_type = StoppingPolicy
    proof_type = ProphetsProof

    def read(self, record: PandoraRecord, normalize: bool) -> Pandora:
        return Pandora(read_variables(record.variables, normalize), [box.cost for box in record.variables])

    def write(self, problem: Pandora) -> PandoraRecord:
        boxes = (
            BoxRecord(name=x.name, values=x.values, probabilities=x.probabilities, cost=cost)
            for x, cost in zip(problem.variables, problem.costs, strict=True)
        )
        return PandoraRecord(tuple(boxes))

    def value(self, problem: Pandora, solution: StoppingPolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: Pandora, solution: StoppingPolicy, snap: Snap) -> StoppingPolicy:
        return snapped_policy(problem.variables, solution, snap)

    def check_bound(self, problem: Pandora, bound: Rational, proof: ProphetsProof) -> None:
        check_bound(problem, bound, proof)


CHECKER = PandoraChecker()
