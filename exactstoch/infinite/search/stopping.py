"""Stopping policies on the true laws, and the points at which they look at each excess."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import Any

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.infinite import wording
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.search.chords import ChordSet
from exactstoch.infinite.search.strategy import Strategy, Survey
from exactstoch.laws.base import tail_and_excess
from exactstoch.prophets.problem.stopping import StoppingPolicy

# A law is also cut at the thresholds this many places either side of its own, where it might be moved to.
_NEIGHBOURS = 3
# Cutting evenly takes 1 / sqrt(tolerance) cells, so it stops at this share of the value, divided by n.
_FINEST_EVEN_SHARE = Rational(1, 2000)
# A search among many near ties settles wherever the chords are loose, and is too slow to run often. So past
# a few variables the laws are cut this many times more finely, if they have no more than so many cuts.
_FEW_VARIABLES, _FINER, _FEW_CUTS = 20, 10, 9000


class StoppingStrategy(Strategy[Instance, StoppingPolicy]):
    def start(self, survey: Survey) -> StoppingPolicy:
        return self.adapted(None, StoppingPolicy(survey.chosen), survey.error, survey.bits)

    def adapted(self, finite: Any, solution: StoppingPolicy, error: Rational, bits: int) -> StoppingPolicy:
        """Take a value if it reaches what waiting is worth, and skip the boxes that lose money."""
        digit, step = Rational(10) ** magnitude(error), Rational(1, 1 << bits)
        costs, worth, kept, thresholds = self.valuation.costs, ZERO, [], []
        for j in reversed(solution.order):
            gain = tail_and_excess(self.problem.variables[j], worth, bits)[1].low - costs[j]
            if gain > 0 or not costs[j]:
                kept.append(j)
                thresholds.append(round_down(worth + digit / 2, digit))
                worth = round_down(worth + gain, step)
        return StoppingPolicy(tuple(reversed(kept)), tuple(reversed(thresholds)))

    def refine(
        self, chords: ChordSet, found: Bracket[StoppingPolicy, Any], size: Rational, tolerance: Rational
    ) -> None:
        """An error in the excess at a threshold counts as often as the policy gets that far.

        Every law is cut evenly by that weight, so that other orders are valued fairly too. Then each is cut
        at its own threshold, which makes this order's value exact.
        """
        policy, value, variables = found.solution, max(found.value, size), self.problem.variables
        # The last level is for a variable that is put in front of the whole order.
        levels = [t or ZERO for t in reversed(policy.thresholds or ())] + [value]
        reaches, reach = [ONE], ONE
        for j, t in zip(policy.order, reversed(levels[:-1]), strict=True):
            reaches.append(reach)
            passed = 1 - tail_and_excess(variables[j], t, 32)[0].low
            reach = round_up(reach * passed, Rational(1, 1 << 64))
        reaches.reverse()

        def weight(start: Rational, end: Rational | None) -> Rational:
            if start > value:
                return ZERO
            return ONE if end is None else reaches[min(bisect_left(levels, end), len(levels) - 1)]

        even = max(tolerance, value * _FINEST_EVEN_SHARE / len(variables))
        chords.refine(((law, weight) for law in chords.distinct), even)
        cuts = sum(len(law.cuts) for law in chords.of.values())
        if tolerance < even and len(variables) > _FEW_VARIABLES and cuts <= _FEW_CUTS:
            chords.refine(((law, weight) for law in chords.distinct), max(tolerance, even / _FINER))
        places = {j: place for place, j in enumerate(reversed(policy.order))}
        for j, law in chords.of.items():
            chords.budget.check()
            own = places.get(j)
            near = (
                range(len(levels)) if own is None else range(max(own - _NEIGHBOURS, 0), own + _NEIGHBOURS + 1)
            )
            for place in sorted(near, key=lambda place: abs(place - (own or 0)))[: 2 * _NEIGHBOURS + 1]:
                if place < len(levels) and reaches[place]:
                    law.touch(levels[place], tolerance / reaches[place])

    def levels(self, solution: StoppingPolicy) -> Iterable[Rational]:
        return (t for t in solution.thresholds or () if t is not None)

    def describe(self, solution: StoppingPolicy) -> list[str]:
        return wording.describe_stopping(self.problem.variables, None, solution)


class FixedOrderStrategy(StoppingStrategy):
    def start(self, survey: Survey) -> StoppingPolicy:
        return super().start(survey._replace(chosen=sorted(survey.chosen)))


class PandoraStrategy(StoppingStrategy):
    def describe(self, solution: StoppingPolicy) -> list[str]:
        return wording.describe_stopping(self.problem.variables, self.valuation.costs, solution)
