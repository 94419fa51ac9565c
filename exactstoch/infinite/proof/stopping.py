"""Bounds on the value of a stopping policy, on the true laws."""

from collections.abc import Sequence
from typing import Any

from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.solutions import require_numbers
from exactstoch.distribution import Law
from exactstoch.infinite.problem import Instance, with_zeros
from exactstoch.infinite.proof.valuation import Fineness, P_co, Valuation
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.maximum import Maximum
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem.stopping import StoppingPolicy


class StoppingValuation(Valuation[P_co, StoppingPolicy]):
    @property
    def kept(self) -> int:
        return 1

    def require_feasible(self, solution: StoppingPolicy) -> None:
        if solution.thresholds is not None:
            require_numbers(solution.thresholds, "thresholds", or_none=True)
        with_zeros(self.problem).value(solution)

    def at_least(self, solution: StoppingPolicy, fineness: Fineness) -> Rational:
        return self._value(solution, fineness.bits).low

    def at_most(self, solution: StoppingPolicy, fineness: Fineness) -> Rational:
        return self._value(solution, fineness.bits).high

    def _value(self, policy: StoppingPolicy, bits: int) -> Enclosure:
        """Backward from the end. With w to come, a look with threshold t is worth

            w + E[(X - t)+] + (t - w) P(X >= t) - cost,

        which rises with w. With no thresholds, t = w is best, and stopping earns 0.
        """
        step, costs, low, high = Rational(1, 1 << bits), self.costs, ZERO, ZERO
        for position, j in reversed(list(enumerate(policy.order))):
            x = self.problem.variables[j]
            if policy.thresholds is None:
                low = max(_look(x, low, low, bits).low - costs[j], ZERO)
                high = max(_look(x, high, high, bits).high - costs[j], ZERO)
            elif (t := policy.thresholds[position]) is None:
                low, high = low - costs[j], high - costs[j]
            else:
                low, high = _look(x, t, low, bits).low - costs[j], _look(x, t, high, bits).high - costs[j]
            low, high = round_down(low, step), round_up(high, step)
        return Enclosure(low, high)


class ProphetsValuation(StoppingValuation[Instance]):
    def prophet(self) -> Maximum:
        return Maximum.of(self.problem.variables)


class PandoraValuation(StoppingValuation[Pandora[Law]]):
    @property
    def costs(self) -> Sequence[Rational]:
        return self.problem.costs

    def on(self, variables: Sequence[Law], costs: Sequence[Rational]) -> Any:
        return Pandora(variables, costs)


def _look(x: Law, t: Rational, later: Rational, bits: int) -> Enclosure:
    tail, excess = tail_and_excess(x, t, bits)
    least, most = sorted([(t - later) * tail.low, (t - later) * tail.high])
    return Enclosure(later + excess.low + least, later + excess.high + most)
