"""The checker of prophets in a random order: its file format, results and answers."""

from exactstoch.arithmetic.display import between, decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.checker import Search
from exactstoch.core.maximisation import Maximisation, Snap, stated_bracket
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.variables import read_variables
from exactstoch.core.verdict import NO_OPTIMUM, Answer, Verdict
from exactstoch.errors import require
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

    def confirm_result(
        self, problem: RandomOrderProphets, outcome: Outcome[ArrivalPolicy, OrderProof]
    ) -> None:
        """Where the best rule is valued only by rounding, `value` need only be at most its worth."""
        if (worth := problem._rounded_worth(outcome.solution)) is None:
            return super().confirm_result(problem, outcome)
        stated = stated_bracket(outcome)
        require(stated.value <= worth.low, f"the best rule is shown to be worth only {between(*worth)}")
        return self.check_bound(problem, stated.bound, outcome.proof)

    def judge(
        self,
        problem: RandomOrderProphets,
        answer: Answer[ArrivalPolicy],
        tolerance: Tolerance,
        run: Run,
        search: Search[RandomOrderProphets, ArrivalPolicy, OrderProof],
    ) -> Verdict[ArrivalPolicy]:
        """The best rule is optimal. Beside a bound, its claimed value is taken as a lower bound."""
        if answer.status in NO_OPTIMUM or (worth := problem._rounded_worth(answer.solution)) is None:
            return super().judge(problem, answer, tolerance, run, search)
        (low, high), claimed = worth, answer.value
        reason, figures = (
            f"the best rule is worth {between(low, high)}",
            (claimed, low, low, high, answer.solution),
        )
        if claimed is not None:
            errors = [claimed - end if "bound" in answer.unread else abs(claimed - end) for end in worth]
            if min(errors) > tolerance.allowance(high) and not low <= claimed <= high:
                return Verdict("wrong-value", f"{reason}, not {decimal(claimed, 24)}", *figures)
            if max(errors) > tolerance.allowance(low):
                return Verdict(
                    "undecided", f"{reason}, which cannot confirm the value; give a tolerance", *figures
                )
        return Verdict("accepted", f"{reason}, which is optimal", *figures)

    def confirm_details(self, problem: RandomOrderProphets, details: Details) -> tuple[str, ...]:
        return FREE_ORDER.confirm_details(problem.free_order, details)


CHECKER = RandomOrderChecker()
