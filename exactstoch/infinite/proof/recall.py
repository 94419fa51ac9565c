"""Bounds on the value of a policy of indices s, on the true laws.

As on finite laws, it is E[max(0, every min(X, s))], plus E[(X - s)+] - cost for each box that is opened.
With a cut at s, min(X, s) is linear on each cell, so the stand-ins of `cells` bound the first part.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from math import prod
from typing import Any

from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.problem import with_zeros
from exactstoch.infinite.proof.cells import StandIn, gathered, spread
from exactstoch.infinite.proof.valuation import Fineness, Valuation
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copy_key
from exactstoch.prophets.problem.maximum import prophet_value
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.pandora_recall.proof.indices import with_wrong_indices


class IndexValuation(Valuation[PandoraWithRecall[Law], IndexPolicy]):
    @property
    def costs(self) -> Sequence[Rational]:
        return self.problem.costs

    @property
    def kept(self) -> int:
        return 1

    def on(self, variables: Sequence[Law], costs: Sequence[Rational]) -> Any:
        return PandoraWithRecall(variables, costs)

    def require_feasible(self, solution: IndexPolicy) -> None:
        with_zeros(self.problem).value(solution)

    def at_least(self, solution: IndexPolicy, fineness: Fineness) -> Rational:
        best, _ = self._capped_maximum(solution, fineness, gathered)
        return best + self._surplus(solution, fineness.bits).low

    def at_most(self, solution: IndexPolicy, fineness: Fineness) -> Rational:
        best, slack = self._capped_maximum(solution, fineness, partial(spread, capped=True))
        return best + slack + self._surplus(solution, fineness.bits).high

    def branch_points(self, solution: IndexPolicy) -> dict[int, set[Rational]]:
        return {j: {solution.indices[j]} for j in solution.order}

    def explained(
        self, solution: IndexPolicy | None, tolerance: Tolerance, verdict: Verdict[IndexPolicy]
    ) -> Verdict[IndexPolicy]:
        """Every index in decimals is a little off, so they are named only where that has cost something."""
        return verdict or with_wrong_indices(self.problem, solution, tolerance, verdict)

    def _capped_maximum(
        self,
        policy: IndexPolicy,
        fineness: Fineness,
        stand_in: Callable[[Law, Sequence[Rational], int], StandIn],
    ) -> tuple[Rational, Rational]:
        """The first part on the stand-ins, and the sum of their slacks."""
        known: dict[Hashable, StandIn] = {}
        parts = []
        for j in policy.order:
            x, index = self.problem.variables[j], policy.indices[j]
            cuts = (*(cut for cut in fineness.cuts.get(j, ()) if cut < index), index)
            if (key := (copy_key(x), cuts)) not in known:
                part = StandIn(x, ONE) if isinstance(x, Distribution) else stand_in(x, cuts, fineness.bits)
                known[key] = part._replace(law=capped(part.law, index))
            parts.append(known[key])
        total = prod((part.total for part in parts), start=ONE)
        return total * prophet_value(part.law for part in parts), sum((part.slack for part in parts), ZERO)

    def _surplus(self, policy: IndexPolicy, bits: int) -> Enclosure:
        """The second part. A box is opened just when all before it are below its index.

        That probability only falls along the order, so once it may be 0, its last enclosure serves for all.
        """
        variables, order, costs, step = (
            self.problem.variables,
            policy.order,
            self.costs,
            Rational(1, 1 << bits),
        )
        low = high = ZERO
        least = most = ONE
        for place, j in enumerate(order):
            index = policy.indices[j]
            if place and least:
                tied = index == policy.indices[order[place - 1]]
                least, most = (least, most) if tied else (ONE, ONE)
                for earlier in order[place - 1 if tied else 0 : place]:
                    tail = tail_and_excess(variables[earlier], index, bits)[0]
                    least = round_down(least * (1 - tail.high), step)
                    most = round_up(most * (1 - tail.low), step)
            excess = tail_and_excess(variables[j], index, bits)[1]
            low += round_down(min(chance * (excess.low - costs[j]) for chance in (least, most)), step)
            high += round_up(max(chance * (excess.high - costs[j]) for chance in (least, most)), step)
        return Enclosure(low, high)


def capped(x: Distribution, index: Rational) -> Distribution:
    return Distribution((min(value, index), mass) for value, mass in x.atoms)
