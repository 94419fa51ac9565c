"""The row of a problem on variables, when some have infinitely many values."""

from dataclasses import replace
from typing import Any

import msgspec

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import figures_in_words
from exactstoch.core.run import Run
from exactstoch.errors import InputError
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.checker import valuation_of
from exactstoch.infinite.proof.prophet import enclose_prophet, remembered
from exactstoch.infinite.proof.rules import BracketProof
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.infinite.wording import trust_in_words
from exactstoch.prophets.comparison import prophet_in_words, widened

_FINEST_PROPHET, _COARSEST_PROPHET = Rational(1, 10**9), Rational(1, 10**4)
# Counts of enclosures: under a second's worth, and what is done even once a limit has come. However many
# laws there are, each is enclosed at a few points.
_PROPHET_WORK, _LATE_PROPHET_WORK, _LEAST_POINTS = 2**15, 2**14, 6
_MANY_VARIABLES = 5000


class BracketKind(Kind[Instance, Any, BracketProof[Any]]):
    """The solvers of the `finite` row, run on ever finer finite laws."""

    def __init__(self, finite: Kind[Any, Any, Any]) -> None:
        self.finite, self.title = finite, finite.title
        self.scheme_parameters = finite.scheme_parameters

    def search(self, problem: Instance, run: Run) -> Outcome[Any, BracketProof[Any]]:
        from exactstoch.infinite.search.driver import search, strategy_of

        strategy = strategy_of(problem)
        return search(strategy, run, strategy.finite_search(self.finite), directly=True).outcome(run.epsilon)

    def scheme(self, problem: Instance, run: Run) -> Outcome[Any, BracketProof[Any]]:
        from exactstoch.infinite.search.driver import search, strategy_of

        if run.trace or run.guess:
            raise InputError("traces and guesses are for finite laws; leave out --trace and --guess")
        return search(strategy_of(problem), run, self.finite.scheme, directly=False).outcome(run.epsilon)

    def trivial(self, problem: Instance, run: Run) -> Outcome[Any, BracketProof[Any]]:
        from exactstoch.infinite.search.driver import strategy_of
        from exactstoch.infinite.search.start import start

        if len(problem.variables) >= _MANY_VARIABLES:
            # This comes before the search. After it, there may be no time for even one enclosure of each law.
            _prophet(problem, run.epsilon, run.budget)
        return start(strategy_of(problem)).outcome(run.epsilon)

    def annotated(
        self, problem: Instance, outcome: Outcome[Any, BracketProof[Any]], budget: Budget
    ) -> Outcome[Any, BracketProof[Any]]:
        many = len(problem.variables) >= _MANY_VARIABLES
        known = remembered(problem) if many and budget.expired() else None
        if (known := known or _prophet(problem, outcome.epsilon, budget)) is None:
            return outcome
        bounds = widened(known, (known.high - known.low) / 16)
        return replace(outcome, details=msgspec.structs.replace(outcome.details, prophet_bounds=bounds))

    def summarise(self, problem: Instance) -> str:
        return self.finite.summarise(problem)

    def figures(self, problem: Instance, outcome: Outcome[Any, BracketProof[Any]]) -> list[str] | None:
        return figures_in_words(outcome.value, outcome.bound)

    def describe(self, problem: Instance, outcome: Outcome[Any, BracketProof[Any]]) -> list[str]:
        from exactstoch.infinite.search.driver import strategy_of

        lines = [] if outcome.solution is None else strategy_of(problem).describe(outcome.solution)
        return lines + prophet_in_words(outcome) + trust_in_words(problem)


def _prophet(problem: Instance, epsilon: Rational, budget: Budget) -> Enclosure | None:
    """The prophet's value, enclosed as closely as the optimum, as far as a fixed amount of work goes."""
    share = min(max(epsilon, _FINEST_PROPHET), _COARSEST_PROPHET) / 4
    most = max(_PROPHET_WORK, _LEAST_POINTS * len(problem.variables))

    def enough(known: Enclosure, work: int) -> bool:
        late = work >= _LATE_PROPHET_WORK and budget.expired()
        return known.high - known.low <= share * known.low or work >= most or late

    return enclose_prophet(valuation_of(problem), enough)


def find_fineness(problem: Instance, solution: Any, run: Run) -> Fineness:
    """The search's help to the checker. It is loaded late, since verifying needs none."""
    from exactstoch.infinite.search.driver import fineness_for

    return fineness_for(problem, solution, run)
