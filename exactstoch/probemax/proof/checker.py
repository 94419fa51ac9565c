"""The checker of ProbeMax: its file format, results and answers."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation
from exactstoch.core.records import Count, Record
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.rules import SubsetProof, check_bound


class ProbeMaxRecord(Record, frozen=True):
    variables: tuple[VariableRecord, ...]
    k: Count


class ProbeMaxChecker(Maximisation[ProbeMax, ProbeMaxRecord, Subset, SubsetProof]):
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


CHECKER = ProbeMaxChecker()
