"""The table row of ProbeTop-r."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.records import Count, Record
from exactstoch.core.run import Run
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.core.words import counted
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof import SubsetProof
from exactstoch.probemax.words import describe_subset
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof import check_bound


class TopRRecord(Record, frozen=True):
    variables: tuple[VariableRecord, ...]
    k: Count
    r: Count


class TopRKind(Maximisation[TopR, TopRRecord, Subset, SubsetProof]):
    title = "ProbeTop-r"
    record_type = TopRRecord
    solution_type = Subset
    proof_type = SubsetProof

    def read(self, record: TopRRecord, normalize: bool) -> TopR:
        return TopR(read_variables(record.variables, normalize), int(record.k), int(record.r))

    def write(self, problem: TopR) -> TopRRecord:
        return TopRRecord(tuple(map(write_variable, problem.variables)), Count(problem.k), Count(problem.r))

    def value(self, problem: TopR, solution: Subset) -> Rational:
        return problem.value(solution)

    def check_bound(self, problem: TopR, bound: Rational, proof: SubsetProof) -> None:
        check_bound(problem, bound, proof)

    def bracket_by_search(self, problem: TopR, run: Run) -> Bracket[Subset, SubsetProof]:
        from exactstoch.topr.search import search

        return search(problem, run)

    def bracket_by_scheme(self, problem: TopR, run: Run) -> Bracket[Subset, SubsetProof]:
        from exactstoch.topr.scheme import approximate

        return approximate(problem, run)

    def summarise(self, problem: TopR) -> str:
        return f"{counted(len(problem.variables), 'variable')}, k = {problem.k}, r = {problem.r}"

    def describe(self, problem: TopR, outcome: Outcome[Subset, SubsetProof]) -> list[str]:
        return [] if outcome.solution is None else describe_subset(problem, outcome.solution)


KIND = TopRKind()
