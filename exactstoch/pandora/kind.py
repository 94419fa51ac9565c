"""The table row of Pandora's Box with Commitment."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.core.words import counted
from exactstoch.errors import InputError
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora.proof import check_bound
from exactstoch.pandora.words import describe_boxes
from exactstoch.prophets.kind import snapped_policy
from exactstoch.prophets.proof import ProphetsProof
from exactstoch.prophets.stopping import StoppingPolicy


class PandoraRecord(Record, frozen=True):
    variables: tuple[VariableRecord, ...]


class PandoraKind(Maximisation[Pandora, PandoraRecord, StoppingPolicy, ProphetsProof]):
    title = "Pandora's Box with Commitment"
    record_type = PandoraRecord
    solution_type = StoppingPolicy
    proof_type = ProphetsProof

    def read(self, record: PandoraRecord, normalize: bool) -> Pandora:
        costs = []
        for index, variable in enumerate(record.variables):
            if variable.cost is None:
                raise InputError(f"variables[{index}] has no cost; give each box one (0 if it is free)")
            costs.append(variable.cost)
        return Pandora(read_variables(record.variables, normalize), costs)

    def write(self, problem: Pandora) -> PandoraRecord:
        return PandoraRecord(tuple(map(write_variable, problem.variables, problem.costs)))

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
