"""The checker of Free-Order Prophets: its file format, results and answers."""

from collections.abc import Sequence

from exactstoch.arithmetic.display import between, readable
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation, Snap
from exactstoch.core.outcome import Details
from exactstoch.core.records import Record
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.distribution import Distribution
from exactstoch.errors import InvalidProof
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.maximum import prophet_enclosure
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof, check_bound


class ProphetsRecord(Record, frozen=True):
    variables: tuple[VariableRecord, ...]


def snapped_policy(variables: Sequence[Distribution], policy: StoppingPolicy, snap: Snap) -> StoppingPolicy:
    """Move each threshold onto the value that it rounds. An infeasible policy is left for `value`."""
    order, thresholds = policy.order, policy.thresholds
    if thresholds is None or len(thresholds) > len(order) or not all(0 <= j < len(variables) for j in order):
        return policy
    steps = zip(order, thresholds, strict=False)
    return StoppingPolicy(order, tuple(t if t is None else snap(variables[j], t) for j, t in steps))


class ProphetsChecker(Maximisation[Prophets, ProphetsRecord, StoppingPolicy, ProphetsProof]):
    record_type = ProphetsRecord
    solution_type = StoppingPolicy
    proof_type = ProphetsProof

    def read(self, record: ProphetsRecord, normalize: bool) -> Prophets:
        return Prophets(read_variables(record.variables, normalize))

    def write(self, problem: Prophets) -> ProphetsRecord:
        return ProphetsRecord(tuple(map(write_variable, problem.variables)))

    def value(self, problem: Prophets, solution: StoppingPolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: Prophets, solution: StoppingPolicy, snap: Snap) -> StoppingPolicy:
        return snapped_policy(problem.variables, solution, snap)

    def check_bound(self, problem: Prophets, bound: Rational, proof: ProphetsProof) -> None:
        check_bound(problem, bound, proof)

    def confirm_details(self, problem: Prophets, details: Details) -> tuple[str, ...]:
        stated = details.prophet
        if stated is not None and stated != problem.prophet_value:
            raise InvalidProof(f"the prophet gets {readable(problem.prophet_value)}, not {readable(stated)}")
        if details.prophet_bounds is not None:
            low, high = details.prophet_bounds
            known = prophet_enclosure(problem.variables) if stated is None else Enclosure(stated, stated)
            if low <= known.high and known.low <= high and not low <= known.low <= known.high <= high:
                known = Enclosure(problem.prophet_value, problem.prophet_value)
            if not low <= known.low <= known.high <= high:
                raise InvalidProof(f"the prophet gets {between(*known)}, which is outside prophet_bounds")
        return "prophet", "prophet_bounds"


CHECKER = ProphetsChecker()
