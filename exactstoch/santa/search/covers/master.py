"""The LP over the covers found so far: each machine takes one, and the idle jobs are worth most."""

from collections.abc import Iterator, Sequence

import numpy as np

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.santa.proof.covers import Integers
from exactstoch.santa.proof.node import Node
from exactstoch.santa.search.covers.pool import Pool
from exactstoch.santa.search.covers.simplex import UNIT, Simplex
from exactstoch.santa.search.covers.sizes import WORTH_BITS

# A job may be used more than once, at this many times its worth. That keeps the duals steady.
_DEAREST = 2
_NOISE_BITS = 9
_NEGLIGIBLE = 24
_SHORTLIST = 120
_PIVOTS_PER_SHORTLIST = 30


class Master:
    """There is a row for each job and then for each machine. The duals are `costs` and `least`.

    A column's label is a row for that row's slack, which is an idle job or a machine without a cover.
    The next n labels buy a job again, and all later ones are covers. A cover that the node forbids
    costs as much as having none, so a basis stays feasible throughout the tree.
    """

    def __init__(self, node: Node, worth: Sequence[int], coins: Coins, budget: Budget) -> None:
        self._node, self._budget = node, budget
        self._n, self._m = len(node.places), node.rows.nobody
        self._worth = np.array(worth, dtype=np.int64)
        self._size = self._n + self._m
        noise = [coins.bits(_NOISE_BITS) for _ in range(self._size)]
        self.simplex = Simplex(UNIT + np.array(noise, dtype=np.int64))
        self.pool = Pool(node.rows)
        self.work = 0
        self.fit_node()

    @property
    def costs(self) -> Integers:
        return np.clip(-self.simplex.duals[: self._n], self._low, self._high)

    @property
    def least(self) -> Integers:
        return self.simplex.duals[self._n :]

    def fit_node(self) -> None:
        """Take the options from the node as it is now. A placed job costs nothing."""
        self._allowed = np.zeros((self._n, self._m + 1), dtype=np.bool_)
        for job, places in enumerate(self._node.places):
            self._allowed[job, places] = True
        self._low = self._worth * (self._allowed.sum(axis=1) > 1)
        self._high = self._low * _DEAREST
        self._penalty = int(self._high.sum()) + (1 << WORTH_BITS)
        self.pool.allow(self._allowed[:, :-1])
        self._charge()
        self.work += 1000 + self.pool.size * self._size // 200

    def solve(self) -> Iterator[None]:
        """Pivot among a shortlist of the pool's covers, and pause to renew it, until none improves."""
        for _ in range(self._size):
            self._budget.check()
            if self.simplex.pivots > self._size:
                self.simplex.refine()
                self._charge()
                self.work += self._size**3 // 400
            self.simplex.settle_duals()
            members, machines = self.pool.best(self.costs, self.least, _SHORTLIST)
            self.work += 50 + self.pool.active * self._size // 1000
            for done in range(_PIVOTS_PER_SHORTLIST):
                if not self._pivot(members, machines):
                    if not done:
                        return
                    break
            yield

    def excess(self) -> int:
        """What the machines need beyond the cost of all free jobs, going by the covers in the pool."""
        return int(self.least.sum() - self.costs.sum())

    def shares(self) -> Integers:
        """How much of each job each machine takes, in parts of `UNIT`."""
        columns = self.simplex.columns
        return (columns[: self._n] * self.simplex.values) @ columns[self._n :].T

    def _pivot(self, members: Integers, machines: Integers) -> bool:
        n = self._n
        self.work += 50 + self._size**2 // 250
        costs, gains = -self.simplex.duals[:n], machines + self.least
        reduced = np.concatenate((costs - self._low, self._high - costs, members @ costs - gains.max(axis=1)))
        best = int(reduced.argmin())
        if reduced[best] >= -_NEGLIGIBLE:
            return False
        column, label, cost = np.zeros(self._size, dtype=np.int64), self._size + n, 0
        if best < n:
            column[best], label, cost = 1, best, -self._low[best]
        elif best < 2 * n:
            column[best - n], label, cost = -1, self._m + best, self._high[best - n]
        else:
            column[:n], column[n + gains[best - 2 * n].argmax()] = members[best - 2 * n], 1
        return self.simplex.enter(column, label, cost)

    def _charge(self) -> None:
        """Give the basic columns the costs that they have at this node."""
        simplex, n = self.simplex, self._n
        by_label = np.concatenate((-self._low, np.full(self._m, self._penalty), self._high, [0]))
        machines = simplex.columns[n:].argmax(axis=0)
        forbidden = (simplex.columns[:n] * ~self._allowed[:, machines]).any(axis=0)
        simplex.costs = by_label[simplex.labels] + self._penalty * (
            forbidden & (simplex.labels == self._size + n)
        )
