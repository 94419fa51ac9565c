"""Policies that go along one order, and probe or skip each variable in the light of what was seen."""

from collections.abc import Sequence
from itertools import islice
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.adaptive.proof.priced import WHOLE, Array, Coarse, array
from exactstoch.adaptive.relaxation.levels import nearest_levels
from exactstoch.adaptive.relaxation.softened import advanced
from exactstoch.core.budget import Budget

# A position in the order, the probes left, and the level of the best so far.
_State: TypeAlias = tuple[int, int, int]


class Ordering:
    """An order of variables. `gains[position, left, level]` is the gain of the best way to go on."""

    def __init__(self, coarse: Coarse, order: Sequence[int], budget: Budget) -> None:
        self._coarse = coarse
        self._budget = budget
        self._law = {j: law for law, members in enumerate(coarse.members) for j in members}
        self.order = list(order)
        self._gains = np.zeros((len(order) + 1, coarse.k + 1, coarse.cdf.shape[1]), np.int64)
        self._fill(self.order, self._gains, len(order))

    @property
    def value(self) -> int:
        return int(self._gains[0, -1, 0])

    def move(self, variable: int) -> None:
        """Put a variable, new or not, where it seems to add most, if that is better."""
        order, gains, old = list(self.order), self._gains, None
        if variable in order:
            old, gains = order.index(variable), gains[1:].copy()
            del order[old]
            self._fill(order, gains, old)
        added = np.maximum(self._probe(variable, gains[:, :-1]) - gains[:, 1:], 0)
        new = int((added * self._masses(order, gains)[:, 1:]).sum(axis=(1, 2)).argmax())
        if new != old:
            order.insert(new, variable)
            gains = np.concatenate([gains[:1], gains])
            self._fill(order, gains, new + 1)
            if gains[0, -1, 0] > self.value:
                self.order, self._gains = order, gains

    def laws_by_use(self) -> list[int]:
        """The laws in the order, the likeliest to be probed first."""
        return list(dict.fromkeys(self._law[variable] for variable in self._by_use()))

    def keep(self, most: int) -> None:
        """Leave out all but the variables likeliest to be probed."""
        kept = set(self._by_use()[:most])
        self.order = [variable for variable in self.order if variable in kept]
        self._gains = self._gains[-len(self.order) - 1 :].copy()
        self._fill(self.order, self._gains, len(self.order))

    def outsiders(self, most: int) -> list[int]:
        """The variables not in the order that would add most, judged on its likelier states."""
        coarse, inside = self._coarse, set(self.order)
        masses = self._masses(self.order, self._gains)
        added = np.zeros((len(masses), len(coarse.laws)), np.int64)
        for position, left in np.argwhere(masses[:, 1:].sum(axis=2) > WHOLE // 8):
            self._budget.check()
            later, now = self._gains[position, left : left + 2]
            rises = np.maximum(coarse.expect(coarse.laws, later) + coarse.excess - now, 0)
            added[position] += rises @ masses[position, left + 1]
        best = added.max(axis=0)
        laws = (law for law in np.argsort(-best, kind="stable") if best[law])
        spare = ([j for j in coarse.members[law] if j not in inside] for law in laws)
        return list(islice((variables[0] for variables in spare if variables), most))

    def policy(self, problem: AdaptiveProbeMax, most_edges: int) -> AdaptivePolicy | None:
        """The policy that takes each value for the nearest grid point, unless it has too many edges."""
        levels = nearest_levels(problem, self._coarse.grid, self.order)
        upcoming = self._next_probes()
        entry = (int(upcoming[0, -1, 0]), self._coarse.k, 0)
        pending, edges = [entry], 0
        successors: dict[_State, list[_State]] = {}
        while pending:
            position, left, level = state = pending.pop()
            if position < len(self.order) and state not in successors:
                self._budget.check()
                row = upcoming[position + 1, left - 1].tolist()
                after = (max(level, seen) for seen in levels[position])
                successors[state] = [(row[best], left - 1, best) for best in after]
                pending += dict.fromkeys(successors[state])
                if (edges := edges + len(successors[state])) > most_edges:
                    return None
        builder = PolicyBuilder(problem.variables)
        built: dict[_State, int] = {}
        for state in sorted(successors, reverse=True):
            built[state] = builder.add(self.order[state[0]], (built.get(s, STOP) for s in successors[state]))
        return builder.finish(built.get(entry, STOP))

    def _by_use(self) -> list[int]:
        use = (self._masses(self.order, self._gains)[:-1] * _probes(self._gains)).sum(axis=(1, 2))
        return [self.order[position] for position in np.argsort(-use, kind="stable")]

    def _next_probes(self) -> Array:
        """For each state, the first position from it on at which to probe, or the end of the order."""
        end = len(self.order)
        upcoming = np.full_like(self._gains, end)
        upcoming[:-1] = np.where(_probes(self._gains), np.arange(end)[:, None, None], end)
        return np.minimum.accumulate(upcoming[::-1])[::-1]

    def _probe(self, variable: int, later: Array) -> Array:
        law = self._law[variable]
        gains: Array = self._coarse.expect(law, later) + self._coarse.excess[law]
        return gains

    def _fill(self, order: Sequence[int], gains: Array, end: int) -> None:
        """Compute the gains at the positions before `end`."""
        self._budget.check()
        for position in reversed(range(end)):
            later = gains[position + 1]
            np.maximum(self._probe(order[position], later[:-1]), later[1:], out=gains[position, 1:])

    def _masses(self, order: Sequence[int], gains: Array) -> Array:
        """The chance of coming to each state."""
        masses = np.zeros_like(gains)
        masses[0, -1, 0] = WHOLE
        for position, (variable, probes) in enumerate(zip(order, _probes(gains), strict=True)):
            moving = masses[position] * probes
            masses[position + 1] = masses[position] - moving
            masses[position + 1, :-1] += advanced(
                self._coarse, array([self._law[variable]]), moving[None, 1:]
            )
        return masses


def _probes(gains: Array) -> NDArray[np.bool_]:
    """Where probing is better than skipping."""
    return gains[:-1] > gains[1:]
