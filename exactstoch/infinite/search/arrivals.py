"""Policies for a random order on the true laws: the best rule, or else fixed thresholds."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.distribution import Law
from exactstoch.infinite.proof.rules import MOST_BITS, BracketProof
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.infinite.search.chords import ChordSet, greatest_mean
from exactstoch.infinite.search.strategy import Found, SolveFinite, Strategy, Survey, rounded_down, rounded_up
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets
from exactstoch.related.prophets_random.search import interval
from exactstoch.related.prophets_random.wording import describe_arrivals


class ArrivalStrategy(Strategy[RandomOrderProphets[Law], ArrivalPolicy]):
    def start(self, survey: Survey) -> ArrivalPolicy:
        """One threshold for all the chosen: the best of those that about 1, 2 and 4 of them reach, and 0."""
        chosen, count = set(survey.chosen), len(self.problem.variables)
        levels = [survey.level(survey.chosen, Rational(reach, len(chosen))) for reach in (1, 2, 4)]
        policies = [
            ArrivalPolicy(t if j in chosen else None for j in range(count)) for t in sorted({*levels, ZERO})
        ]
        return max(policies, key=lambda policy: self.valuation.at_least(policy, Fineness(survey.bits, {})))

    def directly(self, run: Run) -> Found | None:
        table, variables = self.problem._table, self.problem.variables
        if not table.within_reach:
            return None
        return by_recursion(
            variables, ArrivalPolicy("best"), lambda bits: table.enclosed(bits, run.budget.check).of(-1), run
        )

    def finite_search(self, kind: Kind[Any, Any, Any]) -> SolveFinite:
        """The best rule is of no use here, since it could not be valued on the true laws."""
        return lambda finite, run: interval(finite, run).outcome(run.epsilon)

    def adapted(self, finite: Any, solution: ArrivalPolicy, error: Rational, bits: int) -> ArrivalPolicy:
        return solution

    def refine(
        self, chords: ChordSet, found: Bracket[ArrivalPolicy, Any], size: Rational, tolerance: Rational
    ) -> None:
        """The bound may meet an excess at any level up to its own."""
        top = max([found.bound, *self.levels(found.solution)])
        chords.refine(
            ((law, lambda start, end: ONE if start <= top else ZERO) for law in chords.distinct), tolerance
        )

    def levels(self, solution: ArrivalPolicy) -> Iterable[Rational]:
        return (t for t in self.problem._thresholds(solution) or () if t is not None)

    def describe(self, solution: ArrivalPolicy) -> list[str]:
        return describe_arrivals(self.problem, solution)


def by_recursion(
    variables: Sequence[Law], best: object, enclosed: Callable[[int], Enclosure], run: Run
) -> Found:
    """The best rule, whose value is `enclosed` at a number of bits, and is also the optimum."""
    error = (run.epsilon or Rational(1, 2**64)) * greatest_mean(variables) / len(variables) / 256
    bits = min(max(log_size(len(variables) / error) + 16, 0) // 64 * 64 + 64, MOST_BITS)
    run.budget.report("working out the best rule")
    low, high = enclosed(bits)
    if low != high:
        low, high = rounded_down(low, error), rounded_up(high, error)
    return Found(best, low, high, BracketProof(bits, (), None, None, {}))
