"""The table row of prophets in a fixed order."""

from exactstoch.core.budget import Budget
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.prophets.comparison import prophet_in_words, with_prophet
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.orders import OrderProof
from exactstoch.prophets.trivial import trivial_bracket, trivial_level
from exactstoch.prophets.wording import describe_policy
from exactstoch.related.prophets_fixed.problem import FixedOrderProphets


class FixedOrderKind(Kind[FixedOrderProphets, StoppingPolicy, OrderProof]):
    title = "Fixed-Order Prophets"

    def search(self, problem: FixedOrderProphets, run: Run) -> Outcome[StoppingPolicy, OrderProof]:
        from exactstoch.related.prophets_fixed.search import search

        return search(problem).outcome(run.epsilon)

    def trivial(self, problem: FixedOrderProphets, run: Run) -> Outcome[StoppingPolicy, OrderProof]:
        few = trivial_bracket(problem.free_order)
        _, level = trivial_level(problem.free_order)
        return Bracket(few.solution, few.value, few.bound, OrderProof(level)).outcome(run.epsilon)

    def annotated(
        self, problem: FixedOrderProphets, outcome: Outcome[StoppingPolicy, OrderProof], budget: Budget
    ) -> Outcome[StoppingPolicy, OrderProof]:
        return with_prophet(problem.free_order, outcome, budget)

    def summarise(self, problem: FixedOrderProphets) -> str:
        return counted(len(problem.variables), "variable")

    def describe(
        self, problem: FixedOrderProphets, outcome: Outcome[StoppingPolicy, OrderProof]
    ) -> list[str]:
        if outcome.solution is None:
            return []
        return describe_policy(problem.variables, outcome.solution) + prophet_in_words(outcome)


KIND = FixedOrderKind()
