"""The checker of prophets in a random order: its file format, results and answers."""

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation, Snap
from exactstoch.core.outcome import Details
from exactstoch.core.variables import read_variables
from exactstoch.prophets.proof.checker import CHECKER as FREE_ORDER
from exactstoch.prophets.proof.checker import ProphetsRecord
from exactstoch.prophets.proof.orders import OrderProof, check_bound
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets


class RandomOrderChecker(Maximisation[RandomOrderProphets, ProphetsRecord, ArrivalPolicy, OrderProof]):
    record_type = ProphetsRecord
    solution_type = ArrivalPolicy
    proof_type = OrderProof

    def read(self, record: ProphetsRecord, normalize: bool) -> RandomOrderProphets:
        return RandomOrderProphets(read_variables(record.variables, normalize))

    def write(self, problem: RandomOrderProphets) -> ProphetsRecord:
        return FREE_ORDER.write(problem.free_order)

    def value(self, problem: RandomOrderProphets, solution: ArrivalPolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: RandomOrderProphets, solution: ArrivalPolicy, snap: Snap) -> ArrivalPolicy:
        if solution.thresholds == "best":
            return solution
        pairs = zip(problem.variables, solution.thresholds, strict=True)
        return ArrivalPolicy(t if t is None else snap(x, t) for x, t in pairs)

    def check_bound(self, problem: RandomOrderProphets, bound: Rational, proof: OrderProof) -> None:
        table = problem._table
        check_bound(
            problem.free_order,
            lambda: table.exact(-1) if table.is_exact else table.enclosed().of(-1).high,
            bound,
            proof,
        )

    def rounded_worth(self, problem: RandomOrderProphets, solution: ArrivalPolicy | None) -> Enclosure | None:
        return problem._rounded_worth(solution)

    def confirm_details(self, problem: RandomOrderProphets, details: Details) -> tuple[str, ...]:
        return FREE_ORDER.confirm_details(problem.free_order, details)


CHECKER = RandomOrderChecker()
