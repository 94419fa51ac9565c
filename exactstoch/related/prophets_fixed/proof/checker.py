"""The checker of prophets in a fixed order: its file format, results and answers."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation, Snap
from exactstoch.core.outcome import Details
from exactstoch.core.variables import read_variables
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.checker import CHECKER as FREE_ORDER
from exactstoch.prophets.proof.checker import ProphetsRecord, snapped_policy
from exactstoch.prophets.proof.orders import OrderProof, check_bound
from exactstoch.related.prophets_fixed.problem import FixedOrderProphets


class FixedOrderChecker(Maximisation[FixedOrderProphets, ProphetsRecord, StoppingPolicy, OrderProof]):
    record_type = ProphetsRecord
    solution_type = StoppingPolicy
    proof_type = OrderProof

    def read(self, record: ProphetsRecord, normalize: bool) -> FixedOrderProphets:
        return FixedOrderProphets(read_variables(record.variables, normalize))

    def write(self, problem: FixedOrderProphets) -> ProphetsRecord:
        return FREE_ORDER.write(problem.free_order)

    def value(self, problem: FixedOrderProphets, solution: StoppingPolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: FixedOrderProphets, solution: StoppingPolicy, snap: Snap) -> StoppingPolicy:
        return snapped_policy(problem.variables, solution, snap)

    def check_bound(self, problem: FixedOrderProphets, bound: Rational, proof: OrderProof) -> None:
        best_rule = StoppingPolicy(range(len(problem.variables)))
        check_bound(problem.free_order, lambda: problem.value(best_rule), bound, proof)

    def confirm_details(self, problem: FixedOrderProphets, details: Details) -> tuple[str, ...]:
        return FREE_ORDER.confirm_details(problem.free_order, details)


CHECKER = FixedOrderChecker()
