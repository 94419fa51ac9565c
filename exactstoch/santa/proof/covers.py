"""The rule of covers: the machines together need more than the free jobs are worth."""

from collections.abc import Sequence
from math import prod
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactstoch.santa.proof.node import Node

Integers: TypeAlias = NDArray[np.int64]


def refutes(node: Node, costs: Sequence[int], least: Sequence[int], prices: Sequence[int]) -> bool:
    """Whether each cover of machine i costs at least `least[i]`, and all free jobs less than their sum.

    A cover is a set of free jobs that may go to the machine and meet its needs. A solution gives
    the machines disjoint covers. Costs and prices must not be negative. Prices only save work.
    """
    return sum(least) > sum(costs[job] for job in node.free) and not any(
        CheapCovers(node, machine, costs, prices, limit).exist() for machine, limit in enumerate(least)
    )


class CheapCovers:
    """The covers of a machine that cost less than `limit`, built up by taking or leaving each of `jobs`.

    A state is a column: the needs that a set of jobs leaves, and below them its cost. A job's excess
    is its cost less its earnings at the prices. Jobs that meet some needs earn at least what those
    are priced at, so they cost at least that much plus their excesses.
    """

    def __init__(
        self, node: Node, machine: int, costs: Sequence[int], prices: Sequence[int], limit: int
    ) -> None:
        span, entries = node.rows.spans[machine], node.rows.entries
        jobs = [job for job in sorted(node.free) if machine in node.places[job]]
        needs, prices = node.needs[span], prices[span]
        table = [(*needs, 0), *((*entries[job][machine], -costs[job]) for job in jobs)]
        # No number below passes four times this size. Past 64 bits, numpy holds Python's integers.
        size = limit + sum(
            (price + 1) * (1 + sum(map(abs, row)))
            for price, row in zip((*prices, 1), zip(*table, strict=True), strict=True)
        )
        whole = np.array(table, dtype=np.int64 if size < 2**60 else object)
        self._weights = np.array((*prices, 1), dtype=whole.dtype)
        self._limit, self._sure_to_repeat = limit, prod(max(need, 0) + 1 for need in needs[:-2])
        self.start: Integers = whole[:1].T

        excess = -(whole[1:] @ self._weights)
        lowest = whole[0] @ self._weights + np.minimum(excess, 0).sum()
        order = np.argsort(-abs(excess), kind="stable")
        order = order[lowest + excess[order] < limit]
        self.jobs = [jobs[k] for k in order]
        self._taken = whole[1:][order, :, None]
        self._later_excess = _later(np.minimum(excess[order], 0))
        self._floor, self._ceiling = _later(np.minimum(self._taken, 0)), _later(np.maximum(self._taken, 0))
        self._ceiling[:, -1] = limit - 1

    def exist(self) -> bool:
        states = self.start
        for k in range(len(self.jobs)):
            states, _, _ = self.extend(states, k)
        return bool(self.complete(states).any())

    def complete(self, states: Integers) -> NDArray[np.bool_]:
        """Which states are covers that cost less than the limit."""
        return np.asarray((states[:-1] <= 0).all(axis=0) & (states[-1] < self._limit))

    def extend(self, states: Integers, k: int) -> tuple[Integers, NDArray[np.intp], Integers]:
        """The states that leave or take job k and may still succeed, their origins, and bounds on cost.

        Origins count through `states` twice: first without the job, then with it. A need that any
        choice of the later jobs meets is raised to the greatest such need, so that states coincide.
        """
        both = np.concatenate((states, states - self._taken[k]), axis=1)
        np.maximum(both, self._floor[k], out=both)
        bounds = self._weights @ both + self._later_excess[k]
        (kept,) = ((bounds < self._limit) & (both <= self._ceiling[k]).all(axis=0)).nonzero()
        if len(kept) > self._sure_to_repeat:
            kept = kept[_cheapest_of_equals(both.take(kept, axis=1))]
        return both.take(kept, axis=1), kept, bounds[kept]


def _later(terms: Integers) -> Integers:
    """For each k, the sum of the terms after term k."""
    return np.asarray(terms.sum(axis=0) - terms.cumsum(axis=0))


def _cheapest_of_equals(states: Integers) -> NDArray[np.intp]:
    """The position of one cheapest state for each column of needs."""
    order = np.lexsort(states[::-1])
    needs = states[:-1, order]
    return np.asarray(order[np.append(True, (needs[:, 1:] != needs[:, :-1]).any(axis=0))])
