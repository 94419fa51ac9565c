"""The checker of ProbeTop-r: its file format, results and answers."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation
from exactstoch.core.records import Count, Record
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.rules import check_bound


class TopRRecord(Record, frozen=True):
    variables: tuple[VariableRecord, ...]
    k: Count
    r: Count


class TopRChecker(Maximisation[TopR, TopRRecord, Subset, SubsetProof]):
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


CHECKER = TopRChecker()
