"""Policies for a random order on the true laws, and the points at which they look at each excess."""

from bisect import bisect_left
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.distribution import Law
from exactstoch.errors import LimitReached
from exactstoch.infinite.search.chords import ChordSet, Weight
from exactstoch.infinite.search.strategy import SolveFinite, Strategy
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets
from exactstoch.related.prophets_random.search import fixed_thresholds, interval
from exactstoch.related.prophets_random.wording import describe_arrivals


class ArrivalStrategy(Strategy[RandomOrderProphets[Law], ArrivalPolicy]):
    def finite_search(self, kind: Kind[Any, Any, Any]) -> SolveFinite:
        """The best rule is of no use where it could not be valued on the true laws."""
        if self.problem._table.within_reach:
            return kind.search
        return lambda finite, run: interval(finite, run).outcome(run.epsilon)

    def adapted(
        self, finite: Any, solution: ArrivalPolicy, error: Rational, bits: int, run: Run
    ) -> ArrivalPolicy:
        """The policy, or fixed thresholds if a limit comes before the best rule's table is full."""
        if solution.thresholds != "best":
            return solution
        with suppress(LimitReached):
            self.problem._table.enclosed(bits, run.budget.check)
            return solution
        return fixed_thresholds(finite)

    def refine(
        self, chords: ChordSet, found: Bracket[ArrivalPolicy, Any], size: Rational, tolerance: Rational
    ) -> None:
        weight = _weight(self.problem, found.solution, found.bound, found.proof.bits)
        chords.refine(((law, weight) for law in chords.distinct), tolerance)

    def levels(self, solution: ArrivalPolicy) -> Iterable[Rational]:
        return (t for t in self.problem._thresholds(solution) or () if t is not None)

    def describe(self, solution: ArrivalPolicy) -> list[str]:
        return describe_arrivals(self.problem, solution)


def _weight(problem: RandomOrderProphets[Law], policy: ArrivalPolicy, bound: Rational, bits: int) -> Weight:
    """The best rule meets each excess only at its cut-offs. The bound on thresholds may meet it anywhere."""
    if policy.thresholds != "best":
        top = max([bound, *(t for t in policy.thresholds if t is not None)])
        return lambda start, end: ONE if start <= top else ZERO
    cutoffs = sorted(worth.low for worth in problem._table.enclosed(bits)[:-1])

    def weight(start: Rational, end: Rational | None) -> Rational:
        first = bisect_left(cutoffs, start)
        return ONE if first < len(cutoffs) and (end is None or cutoffs[first] <= end) else ZERO

    return weight
