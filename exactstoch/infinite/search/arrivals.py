"""Policies for a random order on the true laws, and the points at which they look at each excess."""

from bisect import bisect_left
from contextlib import suppress

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.outcome import Outcome
from exactstoch.core.run import Run
from exactstoch.distribution import Law
from exactstoch.errors import LimitReached
from exactstoch.infinite.search.grid import Weight
from exactstoch.prophets.proof.orders import OrderProof
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets
from exactstoch.related.prophets_random.search import fixed_thresholds, interval


def interval_alone(finite: RandomOrderProphets, run: Run) -> Outcome[ArrivalPolicy, OrderProof]:
    """The finite solver for when the best rule could not be valued on the true laws."""
    return interval(finite, run).outcome(run.epsilon)


def valued_in_time(
    problem: RandomOrderProphets[Law], finite: RandomOrderProphets, policy: ArrivalPolicy, bits: int, run: Run
) -> ArrivalPolicy:
    """The policy, or fixed thresholds if a limit comes before the best rule's table is full."""
    if policy.thresholds != "best":
        return policy
    with suppress(LimitReached):
        problem._table.enclosed(bits, run.budget.check)
        return policy
    return fixed_thresholds(finite)


def weight_for(
    problem: RandomOrderProphets[Law], policy: ArrivalPolicy, bound: Rational, bits: int
) -> Weight:
    """The best rule meets each excess only at its cut-offs. The bound on thresholds may meet it anywhere."""
    if policy.thresholds != "best":
        top = max([bound, *(t for t in policy.thresholds if t is not None)])
        return lambda start, end: ONE if start <= top else ZERO
    cutoffs = sorted(worth.low for worth in problem._table.enclosed(bits)[:-1])

    def weight(start: Rational, end: Rational | None) -> Rational:
        first = bisect_left(cutoffs, start)
        return ONE if first < len(cutoffs) and (end is None or cutoffs[first] <= end) else ZERO

    return weight
