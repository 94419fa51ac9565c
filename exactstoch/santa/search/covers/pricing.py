"""Finding a machine's cheap covers, or that it has none."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.santa.proof.covers import CheapCovers, Integers
from exactstoch.santa.proof.node import Node
from exactstoch.santa.search.covers.pool import smallest

_COVERS_AT_ONCE = 30
_LONGEST_TABLE = 1 << 14
_MOST_DIRECTIONS = 81
_CLIMBS = 12


class Found(NamedTuple):
    """Covers, one in each row and with the jobs already placed, and a cost that no cover is below."""

    members: NDArray[np.bool_]
    least: int


class Pricing:
    """The search for the covers of one machine, at whichever node the tree has reached."""

    def __init__(self, node: Node, machine: int, coins: Coins, budget: Budget) -> None:
        self._node, self._machine, self._budget = node, machine, budget
        self._span = span = node.rows.spans[machine]
        entries = np.array([entries[machine] for entries in node.rows.entries], dtype=np.int64)
        # The demands imply the row of fewest jobs, and a capacity of n is no limit.
        self._rows = list(range(span.stop - span.start - 2))
        if span.start < span.stop and -node.rows.needs[span.stop - 1] < len(entries):
            self._rows.append(span.stop - span.start - 1)
        self._entries = entries[:, self._rows]
        self._directions = _directions(len(self._rows), coins)
        self._prices = np.zeros(len(self._rows), dtype=np.int64)
        self._priced_costs: Sequence[int] = ()
        self.work = 0

    def covers(self, costs: Sequence[int], limit: int, width: int) -> Found:
        """Some covers that cost less than `limit`, found by keeping at most `width` sets at a time."""
        jobs, needs = self._open_part()
        if max(needs, default=0) <= 0:
            found = Found(np.zeros((int(limit > 0), len(costs)), dtype=np.bool_), 0)
        elif len(needs) == 1 and 0 < needs[0] <= _LONGEST_TABLE:
            found = self._by_table(jobs, costs, needs[0], limit)
        else:
            found = self._by_states(costs, limit, width)
        placed = [job for job, places in enumerate(self._node.places) if places == (self._machine,)]
        found.members[:, placed] = True
        return found

    def prices(self, costs: Sequence[int]) -> list[int]:
        """Prices of the machine's rows that bound a cover's cost well. Each call starts from the last."""
        jobs, needs = self._open_part()
        if jobs and needs and costs is not self._priced_costs:
            self._priced_costs = costs
            self._climb(self._entries[jobs], np.array([costs[job] for job in jobs]), np.array(needs))
        of_row = dict(zip(self._rows, self._prices.tolist(), strict=True))
        return [of_row.get(row, 0) for row in range(self._span.stop - self._span.start)]

    def _open_part(self) -> tuple[list[int], list[int]]:
        """The free jobs that the machine may take, and its needs left."""
        node = self._node
        jobs = [job for job in sorted(node.free) if self._machine in node.places[job]]
        return jobs, [node.needs[self._span.start + row] for row in self._rows]

    def _by_table(self, jobs: list[int], costs: Sequence[int], need: int, limit: int) -> Found:
        """With one demand: for each job, the cheapest cover that it completes from the jobs before it."""
        cheapest = np.full(need + 1, limit, dtype=np.int64)
        cheapest[0] = 0
        loads = np.minimum(self._entries[jobs, 0], need).tolist()
        order = sorted(zip(loads, jobs, strict=True))
        takes, ends = [], []
        for k, (load, job) in enumerate(order):
            taking = np.full(need + 1, costs[job], dtype=np.int64)
            taking[load:] += cheapest[: need + 1 - load]
            takes.append(taking < cheapest)
            np.minimum(cheapest, taking, out=cheapest)
            if taking[need] < limit:
                ends.append((int(taking[need]), k))
        found = np.zeros((min(len(ends), _COVERS_AT_ONCE), len(costs)), dtype=np.bool_)
        for members, (_, last) in zip(found, sorted(ends), strict=False):
            left = need
            for k in range(last, -1, -1):
                if left > 0 and (k == last or takes[k][left]):
                    left -= order[k][0]
                    members[order[k][1]] = True
        self.work += len(jobs) * (8 + need // 500 + len(found) // 8)
        return Found(found, int(cheapest[need]))

    def _by_states(self, costs: Sequence[int], limit: int, width: int) -> Found:
        """The checker's own enumeration, cut down to the `width` states with the least bounds."""
        prices = [0] * self._span.start + self.prices(costs)
        cheap = CheapCovers(self._node, self._machine, costs, prices, limit)
        states, history, least = cheap.start, [], limit
        for k in range(len(cheap.jobs)):
            self._budget.check()
            before = states.shape[1]
            states, origins, bounds = cheap.extend(states, k)
            if len(bounds) > width:
                kept = smallest(bounds, width)
                least = min(least, int(bounds[kept].max()))
                states, origins = states.take(kept, axis=1), origins[kept]
            history.append((origins, before))
            self.work += 25 + before * len(states) // 100
            if not len(bounds):
                break
        self.work += 200
        (ends,) = cheap.complete(states).nonzero()
        ends = ends[smallest(states[-1, ends], _COVERS_AT_ONCE)]
        found = np.zeros((len(ends), len(costs)), dtype=np.bool_)
        if not len(ends):
            return Found(found, max(least, 0))
        least = min(least, int(states[-1, ends].min()))
        for job, (origins, before) in zip(cheap.jobs[::-1], history[::-1], strict=True):
            found[:, job], ends = np.divmod(origins[ends], before)
        return Found(found, max(least, 0))

    def _climb(self, entries: Integers, costs: Integers, needs: Integers) -> None:
        """Step in the direction that raises the bound most. Where none does, halve the step."""
        typical = costs.sum() // np.maximum(abs(entries).sum(axis=0), 1) // len(needs) + 1
        prices, step = np.minimum(self._prices, 4 * len(needs) * typical), typical // 4 + 1
        for _ in range(_CLIMBS):
            trials = np.maximum(prices + self._directions * step, 0)
            best = (trials @ needs + np.minimum(costs - trials @ entries.T, 0).sum(axis=1)).argmax()
            prices, step = trials[best], step if best else step // 2 + 1
        self._prices = prices
        self.work += _CLIMBS * (20 + entries.size * len(self._directions) // 500)


def _directions(rows: int, coins: Coins) -> Integers:
    """Vectors of -1, 0 and 1, all of them if they are few. The first is zero."""
    if 3**rows <= _MOST_DIRECTIONS:
        return np.array(list(product((0, 1, -1), repeat=rows)), dtype=np.int64)
    drawn = [[coins.below(3) - 1 for _ in range(rows)] for _ in range(_MOST_DIRECTIONS)]
    return np.array([[0] * rows, [1] * rows, [-1] * rows, *drawn], dtype=np.int64)
