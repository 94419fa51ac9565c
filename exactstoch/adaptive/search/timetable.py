"""Policies for a large k, whose next probe depends only on the step and the level of the best so far.

A path's level never falls. So no path repeats a variable if each level probes it at most once, and no later
than any lower level does. That step is the variable's *deadline*. Such a policy has one node for each step
and level, which keeps its exact value cheap.
"""

from collections.abc import Sequence

import numpy as np

from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.adaptive.proof.priced import BITS, WHOLE, Array, Coarse
from exactstoch.adaptive.relaxation.levels import nearest_levels
from exactstoch.core.budget import Budget

_SWEEPS = 4
# Profits are gains times chances, with this many bits dropped. A missed deadline costs more than any profit.
_DROPPED_BITS = 8
_FORBIDDEN = 1 << 58


class Timetable:
    """A variable for each step and level. At first every level probes the variables of `subset`."""

    def __init__(self, coarse: Coarse, subset: Sequence[int], budget: Budget) -> None:
        self._coarse, self._budget = coarse, budget
        law_of = {j: law for law, members in enumerate(coarse.members) for j in members}
        self._variables = list(law_of)
        self._laws = laws = list(law_of.values())
        self._cdf, self._excess = coarse.cdf[laws].T.copy(), coarse.excess[laws].T.copy()
        wanted = set(subset)
        first = sorted(range(len(laws)), key=lambda i: self._variables[i] not in wanted)[: coarse.k]
        self._table: Array = np.tile(np.array(first, np.int64)[:, None], len(self._cdf))
        self._gains, self._chances = self._backward(), self._forward()
        self.value, self._rounds = int(self._gains[0, 0]), 1

    def improve(self) -> None:
        """Schedule each level afresh, from the lowest up, as if the gains and chances stayed as they are.

        A probe's profit is its gain, less what higher levels lose by having to meet an earlier deadline.
        """
        # No array is changed in place, so a shallow copy keeps an earlier timetable.
        self._table = self._table.copy()
        k, levels = self._table.shape
        masses, arrivals = self._chances
        steps, drops = np.arange(k)[:, None], -np.diff(self._gains[1:], axis=1, append=0)
        worths, later = np.empty((levels, k, len(self._variables)), np.int64), np.zeros((k, 1), np.int64)
        for level in reversed(range(levels)):
            later = later + drops[:, level, None] * self._cdf[level]
            worths[level] = (later >> BITS) + self._excess[level]
        losses = np.zeros_like(worths[0])
        for level in range(1, levels):
            losses += self._losses(worths[level], level, arrivals)
        deadlines = np.full(len(self._variables), k - 1)
        for level in range(levels):
            if level:
                losses -= self._losses(worths[level], level, arrivals)
                self._table[:, level] = self._table[:, level - 1]
            own = worths[level] * masses[:, level, None] >> _DROPPED_BITS
            profits = own - losses + losses[deadlines, np.arange(len(deadlines))]
            profits[steps > deadlines] = -_FORBIDDEN
            self._exchange(self._table[:, level], profits)
            deadlines[self._table[:, level]] = steps[:, 0]
        gains = self._backward()
        self.value = int(gains[0, 0])
        # Means over all rounds, or the schedules would swing to and fro.
        self._rounds += 1
        self._gains = self._gains + (gains - self._gains) // self._rounds
        self._chances = self._chances + (self._forward() - self._chances) // self._rounds

    def laws_by_use(self) -> list[int]:
        """The laws that have a fair chance of being probed, the likeliest first."""
        use = np.zeros(len(self._laws), np.int64)
        np.add.at(use, self._table, self._chances[0])
        likeliest = np.argsort(-use, kind="stable")
        return list(dict.fromkeys(self._laws[i] for i in likeliest[use[likeliest] > WHOLE // 100]))

    def policy(self, problem: AdaptiveProbeMax) -> AdaptivePolicy:
        """The policy that takes each value for the nearest grid point."""
        scheduled = np.unique(self._table).tolist()
        levels = nearest_levels(problem, self._coarse.grid, (self._variables[i] for i in scheduled))
        seen = dict(zip(scheduled, levels, strict=True))
        builder, nodes = PolicyBuilder(problem.variables), [STOP] * len(self._cdf)
        for row in reversed(self._table.tolist()):
            self._budget.check()
            nodes = [
                builder.add(self._variables[i], [nodes[max(level, x)] for x in seen[i]])
                for level, i in enumerate(row)
            ]
        return builder.finish(nodes[0])

    def _losses(self, worths: Array, level: int, arrivals: Array) -> Array:
        """By step and variable, what a level loses if it cannot probe the variable after that step.

        A path that arrives later must do with the least worth that is still scheduled then.
        """
        k = len(worths)
        scheduled = worths[:, self._table[:, level]]
        least = np.where(np.arange(k)[:, None] <= np.arange(k), scheduled, WHOLE).min(axis=1)
        lost = np.maximum(worths - least[:, None], 0) * arrivals[:, level, None] >> _DROPPED_BITS
        result: Array = lost.sum(axis=0) - lost.cumsum(axis=0)
        return result

    def _exchange(self, column: Array, profits: Array) -> None:
        """Swap the variable of each step with another, scheduled or not, while that raises the profit."""
        steps = np.arange(len(column))
        for _ in range(_SWEEPS):
            self._budget.check()
            before = column.copy()
            for step in reversed(range(len(column))):
                rises = profits[step] - profits[step, column[step]]
                rises[column] += profits[:, column[step]] - profits[steps, column]
                best = rises.argmax()
                if rises[best] > 0:
                    column[column == best] = column[step]
                    column[step] = best
            if np.array_equal(before, column):
                return

    def _backward(self) -> Array:
        """The gain at each step and level."""
        k, levels = self._table.shape
        gains = np.zeros((k + 1, levels), np.int64)
        for step in reversed(range(k)):
            probes = self._table[step]
            terms = np.tril(self._cdf[:, probes]) * -np.diff(gains[step + 1], append=0)[:, None]
            gains[step] = (terms.sum(axis=0) >> BITS) + self._excess[np.arange(levels), probes]
        return gains

    def _forward(self) -> Array:
        """The chance of each step and level, and the part of it that has just come up from below."""
        masses, arrivals = np.zeros_like(self._table), np.zeros_like(self._table)
        masses[0, 0] = WHOLE
        for step, probes in enumerate(self._table[:-1]):
            below = np.tril(self._cdf[:, probes]) * masses[step] >> BITS
            masses[step + 1] = np.diff(below.sum(axis=1), prepend=0)
            arrivals[step + 1] = masses[step + 1] - below.diagonal()
        # A level that is never reached still gets a sensible schedule.
        return np.array([masses.clip(1), arrivals.clip(0)])
