"""The table row of Pandora's Box with Commitment."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.core.variables import VariableRecord, read_variables
from exactstoch.core.words import counted
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora.proof import check_bound
from exactstoch.pandora.words import describe_boxes
from exactstoch.prophets.kind import snapped_policy
from exactstoch.prophets.proof import ProphetsProof
from exactstoch.prophets.stopping import StoppingPolicy


class BoxRecord(VariableRecord, frozen=True, kw_only=True):
    cost: Rational


class PandoraRecord(Record, frozen=True):
    variables: tuple[BoxRecord, ...]


class PandoraKind(Maximisation[Pandora, PandoraRecord, StoppingPolicy, ProphetsProof]):
    title = "Pandora's Box with Commitment"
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

    def snapped(self, problem: Pandora, solution: StoppingPolicy, tolerance: Rational) -> StoppingPolicy:
        return snapped_policy(problem.variables, solution, tolerance)

    def check_bound(self, problem: Pandora, bound: Rational, proof: ProphetsProof) -> None:
        check_bound(problem, bound, proof)

    def bracket_by_search(self, problem: Pandora, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
        from exactstoch.pandora.search import search

        return search(problem, run)

    def bracket_by_scheme(self, problem: Pandora, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
        from exactstoch.pandora.scheme import approximate

        return approximate(problem, run)

    def summarise(self, problem: Pandora) -> str:
        return counted(len(problem.variables), "box", "boxes")

    def describe(self, problem: Pandora, outcome: Outcome[StoppingPolicy, ProphetsProof]) -> list[str]:
        return [] if outcome.solution is None else describe_boxes(problem, outcome.solution)


KIND = PandoraKind()
