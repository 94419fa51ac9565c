"""The checker of Adaptive ProbeMax: its file format, results and answers."""

from functools import cache
from typing import TypeVar

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax, PolicyNode
from exactstoch.adaptive.proof.rules import AdaptiveProof, check_bound
from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation, Snap
from exactstoch.core.outcome import Details
from exactstoch.core.records import Count, Record
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.errors import InfeasibleSolution, InvalidProof
from exactstoch.probemax.problem import ProbeMax, Subset

To = TypeVar("To")


class AdaptiveRecord(Record, frozen=True):
    k: Count
    variables: tuple[VariableRecord, ...]


class AdaptiveChecker(Maximisation[AdaptiveProbeMax, AdaptiveRecord, AdaptivePolicy, AdaptiveProof]):
    record_type = AdaptiveRecord
    solution_type = AdaptivePolicy
    proof_type = AdaptiveProof

    def read(self, record: AdaptiveRecord, normalize: bool) -> AdaptiveProbeMax:
        return AdaptiveProbeMax(read_variables(record.variables, normalize), int(record.k))

    def write(self, problem: AdaptiveProbeMax) -> AdaptiveRecord:
        return AdaptiveRecord(Count(problem.k), tuple(map(write_variable, problem.variables)))

    def value(self, problem: AdaptiveProbeMax, solution: AdaptivePolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: AdaptiveProbeMax, solution: AdaptivePolicy, snap: Snap) -> AdaptivePolicy:
        """Move each key onto the value that it rounds. Of two keys for one value, the nearer counts."""

        @cache
        def meant(probe: int, key: Rational) -> Rational:
            known = 0 <= probe < len(problem.variables)
            return snap(problem.variables[probe], key) if known else key

        def moved(probe: int, branches: dict[Rational, To]) -> dict[Rational, To]:
            keys = sorted(branches, key=lambda key: abs(key - meant(probe, key)), reverse=True)
            return {meant(probe, key): branches[key] for key in keys}

        def snapped_node(node: PolicyNode) -> PolicyNode:
            listed = node.next | moved(node.probe, node.next)
            return PolicyNode(node.probe, listed, moved(node.probe, node.ranges))

        return AdaptivePolicy(tuple(map(snapped_node, solution.policy)))

    def check_bound(self, problem: AdaptiveProbeMax, bound: Rational, proof: AdaptiveProof) -> None:
        check_bound(problem, bound, proof)

    def confirm_details(self, problem: AdaptiveProbeMax, details: Details) -> tuple[str, ...]:
        _confirm_fixed_set(problem, details)
        return "fixed_subset", "fixed_value"


def _confirm_fixed_set(problem: AdaptiveProbeMax, details: Details) -> None:
    subset, claimed = details.fixed_subset, details.fixed_value
    if subset is None and claimed is None:
        return
    if subset is None or claimed is None:
        raise InvalidProof("the result must give the fixed set and its value together")
    try:
        value = ProbeMax(problem.variables, problem.k).value(Subset(subset))
    except InfeasibleSolution as error:
        raise InvalidProof(f"the fixed set is not feasible: {error}") from None
    if value != claimed:
        raise InvalidProof(f"the fixed set is worth {readable(value)}, not {readable(claimed)}")


CHECKER = AdaptiveChecker()
