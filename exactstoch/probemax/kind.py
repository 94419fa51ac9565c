"""The table row of ProbeMax."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.records import Count, Record
from exactstoch.core.run import Run
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.core.words import counted
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof import SubsetProof, check_bound
from exactstoch.probemax.words import describe_subset


class ProbeMaxRecord(Record, frozen=True):
    variables: tuple[VariableRecord, ...]
    k: Count


class ProbeMaxKind(Maximisation[ProbeMax, ProbeMaxRecord, Subset, SubsetProof]):
    title = "ProbeMax"
    record_type = ProbeMaxRecord
    solution_type = Subset
    proof_type = SubsetProof

    def read(self, record: ProbeMaxRecord, normalize: bool) -> ProbeMax:
        return ProbeMax(read_variables(record.variables, normalize), int(record.k))

    def write(self, problem: ProbeMax) -> ProbeMaxRecord:
        return ProbeMaxRecord(tuple(map(write_variable, problem.variables)), Count(problem.k))

    def value(self, problem: ProbeMax, solution: Subset) -> Rational:
        return problem.value(solution)

    def check_bound(self, problem: ProbeMax, bound: Rational, proof: SubsetProof) -> None:
        check_bound(problem, bound, proof)

    def bracket_by_search(self, problem: ProbeMax, run: Run) -> Bracket[Subset, SubsetProof]:
        from exactstoch.probemax.search import search

        return search(problem, run)

    def bracket_by_scheme(self, problem: ProbeMax, run: Run) -> Bracket[Subset, SubsetProof]:
        from exactstoch.probemax.scheme import approximate

        return approximate(problem, run)

    def summarise(self, problem: ProbeMax) -> str:
        return f"{counted(len(problem.variables), 'variable')}, k = {problem.k}"

    def describe(self, problem: ProbeMax, outcome: Outcome[Subset, SubsetProof]) -> list[str]:
        return [] if outcome.solution is None else describe_subset(problem, outcome.solution)


KIND = ProbeMaxKind()
