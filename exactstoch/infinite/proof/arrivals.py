"""Bounds on the value of a policy for a random order, on the true laws."""

from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Law
from exactstoch.infinite.proof.valuation import Fineness, Valuation
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.maximum import Maximum
from exactstoch.prophets.proof.orders import require_at_most
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets
from exactstoch.related.prophets_random.problem.thresholds import random_order_value


class ArrivalValuation(Valuation[RandomOrderProphets[Law], ArrivalPolicy]):
    @property
    def kept(self) -> int:
        return 1

    def require_feasible(self, solution: ArrivalPolicy) -> None:
        self.problem._thresholds(solution)

    def at_least(self, solution: ArrivalPolicy, fineness: Fineness) -> Rational:
        return self._value(solution, fineness.bits).low

    def at_most(self, solution: ArrivalPolicy, fineness: Fineness) -> Rational:
        return self._value(solution, fineness.bits).high

    def require_optimum_at_most(self, bound: Rational, fineness: Fineness) -> None:
        require_at_most("the recursion gives up to", self.at_most(ArrivalPolicy("best"), fineness), bound)

    def prophet(self) -> Maximum:
        return Maximum.of(self.problem.variables)

    def _value(self, policy: ArrivalPolicy, bits: int) -> Enclosure:
        """Raises `LimitReached` if the best rule is out of reach.

        With thresholds, each variable adds E[X; X >= t] times the probability that it is looked at, which
        falls as any tail rises. So gains are least, and losses greatest, at opposite ends of the enclosures.
        """
        thresholds = self.problem._thresholds(policy)
        if thresholds is None:
            return self.problem._table.enclosed(bits).of(-1)
        step, lows, highs, least, most = Rational(1, 1 << bits), [], [], [], []
        for x, t in zip(self.problem.variables, thresholds, strict=True):
            if t is not None:
                tail, excess = tail_and_excess(x, t, bits)
                lows.append(round_down(excess.low + min(t * tail.low, t * tail.high), step))
                highs.append(round_up(excess.high + max(t * tail.low, t * tail.high), step))
                least.append(round_down(tail.low, step))
                most.append(round_up(tail.high, step))
        return Enclosure(_weighed(lows, most, least), _weighed(highs, least, most))


def _weighed(gains: list[Rational], for_gains: list[Rational], for_losses: list[Rational]) -> Rational:
    """The value with one list of tails for the positive gains, and another for the negative ones."""
    won = random_order_value(zip((max(gain, ZERO) for gain in gains), for_gains, strict=True))
    return won + random_order_value(zip((min(gain, ZERO) for gain in gains), for_losses, strict=True))
