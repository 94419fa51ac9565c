"""The table row of Free-Order Prophets."""

from typing import Any

from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.audit import TracedKind, Tracing
from exactstoch.prophets.comparison import prophet_in_words, with_prophet
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.wording import describe_policy


class ProphetsKind(TracedKind[Prophets, StoppingPolicy, ProphetsProof]):
    title = "Free-Order Prophets"
    scheme_parameters = ("eps", "delta", "violation")

    def search(self, problem: Prophets, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.search import search

        return search(problem, run).outcome(run.epsilon)

    def scheme(self, problem: Prophets, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.scheme import approximate

        return approximate(problem, run).outcome(run.epsilon)

    def tracing(self) -> Tracing[Prophets, Any]:
        from exactstoch.prophets.scheme.trace import TRACING

        return TRACING

    def trivial(self, problem: Prophets, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.trivial import trivial_bracket

        return trivial_bracket(problem).outcome(run.epsilon)

    def annotated(
        self, problem: Prophets, outcome: Outcome[StoppingPolicy, ProphetsProof], budget: Budget
    ) -> Outcome[StoppingPolicy, ProphetsProof]:
        return with_prophet(problem, outcome, budget)

    def summarise(self, problem: Prophets) -> str:
        return counted(len(problem.variables), "variable")

    def describe(self, problem: Prophets, outcome: Outcome[StoppingPolicy, ProphetsProof]) -> list[str]:
        if outcome.solution is None:
            return []
        return describe_policy(problem.variables, outcome.solution) + prophet_in_words(outcome)


KIND = ProphetsKind()
