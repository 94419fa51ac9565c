"""The table row of Free-Order Prophets."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.core.variables import VariableRecord, read_variables, snapped_value, write_variable
from exactstoch.core.words import counted
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.proof import ProphetsProof, check_bound
from exactstoch.prophets.stopping import StoppingPolicy
from exactstoch.prophets.words import describe_policy


class ProphetsRecord(Record, frozen=True):
    variables: tuple[VariableRecord, ...]


def snapped_policy(
    variables: Sequence[Distribution], policy: StoppingPolicy, tolerance: Rational
) -> StoppingPolicy:
    """Move each threshold onto the value that it rounds. An infeasible policy is left for `value`."""
    order, thresholds = policy.order, policy.thresholds
    if thresholds is None or len(thresholds) != len(order) or not all(0 <= j < len(variables) for j in order):
        return policy
    steps = zip(order, thresholds, strict=True)
    return StoppingPolicy(
        order, tuple(t if t is None else snapped_value(variables[j], t, tolerance) for j, t in steps)
    )


class ProphetsKind(Maximisation[Prophets, ProphetsRecord, StoppingPolicy, ProphetsProof]):
    title = "Free-Order Prophets"
    record_type = ProphetsRecord
    solution_type = StoppingPolicy
    proof_type = ProphetsProof

    def read(self, record: ProphetsRecord, normalize: bool) -> Prophets:
        return Prophets(read_variables(record.variables, normalize))

    def write(self, problem: Prophets) -> ProphetsRecord:
        return ProphetsRecord(tuple(map(write_variable, problem.variables)))

    def value(self, problem: Prophets, solution: StoppingPolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: Prophets, solution: StoppingPolicy, tolerance: Rational) -> StoppingPolicy:
        return snapped_policy(problem.variables, solution, tolerance)

    def check_bound(self, problem: Prophets, bound: Rational, proof: ProphetsProof) -> None:
        check_bound(problem, bound, proof)

    def bracket_by_search(self, problem: Prophets, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.search import search

        return search(problem, run)

    def bracket_by_scheme(self, problem: Prophets, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.scheme import approximate

        return approximate(problem, run)

    def summarise(self, problem: Prophets) -> str:
        return counted(len(problem.variables), "variable")

    def describe(self, problem: Prophets, outcome: Outcome[StoppingPolicy, ProphetsProof]) -> list[str]:
        return [] if outcome.solution is None else describe_policy(problem.variables, outcome.solution)


KIND = ProphetsKind()
