"""The row of a problem on variables, when some have infinitely many values."""

from dataclasses import replace
from typing import Any

from exactstoch.core.budget import Budget
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.run import Run
from exactstoch.errors import InputError
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.rules import BracketProof
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.infinite.prophet import prophet_in_words
from exactstoch.infinite.wording import figures_in_words, trust_in_words


class BracketKind(Kind[Instance, Any, BracketProof[Any]]):
    """The solvers of the `finite` row, run on ever finer finite laws."""

    def __init__(self, finite: Kind[Any, Any, Any]) -> None:
        self.finite, self.title = finite, finite.title
        self.scheme_parameters = finite.scheme_parameters

    def search(self, problem: Instance, run: Run) -> Outcome[Any, BracketProof[Any]]:
        from exactstoch.infinite.search.driver import search, strategy_of

        strategy = strategy_of(problem)
        return search(strategy, run, strategy.finite_search(self.finite)).outcome(run.epsilon)

    def scheme(self, problem: Instance, run: Run) -> Outcome[Any, BracketProof[Any]]:
        from exactstoch.infinite.search.driver import search, strategy_of

        if run.trace or run.guess:
            raise InputError("traces and guesses are for finite laws; leave out --trace and --guess")
        return search(strategy_of(problem), run, self.finite.scheme).outcome(run.epsilon)

    def trivial(self, problem: Instance, run: Run) -> Outcome[Any, BracketProof[Any]]:
        from exactstoch.infinite.search.driver import search, strategy_of

        return search(strategy_of(problem), replace(run, budget=Budget(0)), self.finite.trivial).outcome(
            run.epsilon
        )

    def summarise(self, problem: Instance) -> str:
        return self.finite.summarise(problem)

    def figures(self, problem: Instance, outcome: Outcome[Any, BracketProof[Any]]) -> list[str] | None:
        return figures_in_words(outcome)

    def describe(self, problem: Instance, outcome: Outcome[Any, BracketProof[Any]]) -> list[str]:
        from exactstoch.infinite.search.driver import strategy_of

        lines = [] if outcome.solution is None else strategy_of(problem).describe(outcome.solution)
        if outcome.value is not None and outcome.bound is not None:
            lines += prophet_in_words(problem, outcome.value, outcome.bound)
        return lines + trust_in_words(problem)


def find_fineness(problem: Instance, solution: Any, run: Run) -> Fineness:
    """The search's help to the checker. It is loaded late, since verifying needs none."""
    from exactstoch.infinite.search.driver import fineness_for

    return fineness_for(problem, solution, run)
