"""The checker of max-min allocation, which shares its files and its proofs with Santa Claus."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import BaseMaximisation
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.related.max_min.proof.rules import check_bound
from exactstoch.santa.problem import Assignment
from exactstoch.santa.proof.checker import CHECKER as SANTA
from exactstoch.santa.proof.checker import SantaRecord
from exactstoch.santa.proof.rules import SantaProof


class MaxMinChecker(BaseMaximisation[MaxMin, SantaRecord, Assignment, SantaProof]):
    record_type = SantaRecord
    solution_type = Assignment
    proof_type = SantaProof

    def read(self, record: SantaRecord, normalize: bool) -> MaxMin:
        santa = SANTA.read(record, normalize)
        return MaxMin(santa.machines, santa.jobs)

    def write(self, problem: MaxMin) -> SantaRecord:
        return SANTA.write(problem.santa)

    def value(self, problem: MaxMin, solution: Assignment) -> Rational:
        return problem.value(solution)

    def check_bound(self, problem: MaxMin, bound: Rational, proof: SantaProof) -> None:
        check_bound(problem, bound, proof)

    def scale(self, problem: MaxMin) -> Rational:
        """A sum of loads has nothing that could cancel, so no relative error moves it off 0."""
        return ZERO


CHECKER = MaxMinChecker()
