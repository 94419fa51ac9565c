"""The table row of prophets in a random order."""

from exactstoch.core.budget import Budget
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted, figures_in_words
from exactstoch.core.run import Run
from exactstoch.prophets.comparison import prophet_in_words, with_prophet
from exactstoch.prophets.proof.orders import OrderProof
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets
from exactstoch.related.prophets_random.wording import describe_arrivals


class RandomOrderKind(Kind[RandomOrderProphets, ArrivalPolicy, OrderProof]):
    title = "Random-Order Prophets"

    def search(self, problem: RandomOrderProphets, run: Run) -> Outcome[ArrivalPolicy, OrderProof]:
        from exactstoch.related.prophets_random.search import search

        return search(problem, run).outcome(run.epsilon)

    def trivial(self, problem: RandomOrderProphets, run: Run) -> Outcome[ArrivalPolicy, OrderProof]:
        from exactstoch.related.prophets_random.search import start

        return start(problem).outcome(run.epsilon)

    def annotated(
        self, problem: RandomOrderProphets, outcome: Outcome[ArrivalPolicy, OrderProof], budget: Budget
    ) -> Outcome[ArrivalPolicy, OrderProof]:
        return with_prophet(problem.free_order, outcome, budget)

    def figures(
        self, problem: RandomOrderProphets, outcome: Outcome[ArrivalPolicy, OrderProof]
    ) -> list[str] | None:
        rounded = outcome.solution == ArrivalPolicy("best") and not problem._table.is_exact
        return figures_in_words(outcome.value, outcome.bound) if rounded else None

    def summarise(self, problem: RandomOrderProphets) -> str:
        return counted(len(problem.variables), "variable")

    def describe(
        self, problem: RandomOrderProphets, outcome: Outcome[ArrivalPolicy, OrderProof]
    ) -> list[str]:
        if outcome.solution is None:
            return []
        return describe_arrivals(problem, outcome.solution) + prophet_in_words(outcome)


KIND = RandomOrderKind()
