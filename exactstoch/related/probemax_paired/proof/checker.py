"""The checker of ProbeMax on paired scenarios: its file format, results and answers."""

from typing import Unpack

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import BaseMaximisation
from exactstoch.core.records import Count, Record
from exactstoch.core.terms import Terms
from exactstoch.probemax.problem import Subset
from exactstoch.related.probemax_paired.problem import PairedProbeMax, PairedVariable
from exactstoch.related.probemax_paired.proof.rules import PairedProof, check_bound


class PairedVariableRecord(Record, frozen=True, kw_only=True):
    name: str | None = None
    values: tuple[Rational, ...]


class PairedRecord(Record, frozen=True):
    variables: tuple[PairedVariableRecord, ...]
    k: Count
    weights: tuple[Rational, ...] | None = None


class PairedChecker(BaseMaximisation[PairedProbeMax, PairedRecord, Subset, PairedProof]):
    record_type = PairedRecord
    solution_type = Subset
    proof_type = PairedProof

    def read(self, record: PairedRecord, normalize: bool, **terms: Unpack[Terms]) -> PairedProbeMax:
        weights = record.weights
        if normalize and weights and (total := sum(weights, ZERO)) > 0:
            weights = tuple(weight / total for weight in weights)
        variables = [PairedVariable(x.values, name=x.name) for x in record.variables]
        return PairedProbeMax(variables, int(record.k), weights, **terms)

    def write(self, problem: PairedProbeMax) -> PairedRecord:
        variables = tuple(PairedVariableRecord(name=x.name, values=x.values) for x in problem.variables)
        implied = variables and len(set(problem.weights)) == 1
        return PairedRecord(variables, Count(problem.k), None if implied else problem.weights)

    def value(self, problem: PairedProbeMax, solution: Subset) -> Rational:
        return problem.value(solution)

    def check_bound(self, problem: PairedProbeMax, bound: Rational, proof: PairedProof) -> None:
        check_bound(problem, bound, proof)

    def scale(self, problem: PairedProbeMax) -> Rational:
        """The largest E|X|."""
        rows, grain = problem._shares
        return grain * max((sum(map(abs, row)) for row in rows), default=0)


CHECKER = PairedChecker()
