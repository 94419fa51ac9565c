"""Giving each machine in turn its cheapest cover. It finds assignments and proves nothing."""

from collections.abc import Iterator, Sequence

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.search.covers.pool import Pool
from exactstoch.santa.search.covers.pricing import Pricing
from exactstoch.santa.search.covers.sizes import cost_shift, widths

# Each attempt adds the mean worth, divided by one of these, to the cost of every job.
_FEE_DIVISORS = (512, 128, 2048)


class Greedy:
    """A fee on each job makes the early covers use large jobs, which leaves small ones to fit the last.

    The covers that it finds go into `pool`.
    """

    def __init__(self, rows: Rows, worth: Sequence[int], pool: Pool, coins: Coins, budget: Budget) -> None:
        self._worth, self._pool, self._budget = worth, pool, budget
        self._node = Node(rows)
        self._pricing = [Pricing(self._node, i, coins, budget) for i in range(rows.nobody)]

    @property
    def work(self) -> int:
        return sum(pricing.work for pricing in self._pricing)

    def attempts(self) -> Iterator[list[int] | None]:
        """The placement of each attempt that covers all machines, and `None` at pauses in between."""
        node, mark = self._node, len(self._node.trail)
        shift, width = cost_shift(node.rows), widths(node.rows, self._budget)[0]
        for divisor in _FEE_DIVISORS:
            fee = sum(self._worth) // (len(self._worth) * divisor)
            costs = [worth + fee << shift for worth in self._worth]
            for machine, pricing in enumerate(self._pricing):
                self._budget.check()
                members = pricing.covers(costs, sum(costs) + 1, width).members
                if not len(members):
                    break
                cheapest = members[(members @ costs).argmin()]
                self._pool.add(cheapest[None], machine)
                for job in sorted(node.free.intersection(cheapest.nonzero()[0].tolist())):
                    node.restrict(job, (machine,))
                yield None
            else:
                yield [places[0] if len(places) == 1 else node.rows.nobody for places in node.places]
            node.undo(mark)
