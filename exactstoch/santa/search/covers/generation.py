"""Column generation at a node: the LP asks for cheaper covers until it has a solution or none exist."""

from collections.abc import Generator, Mapping, Sequence

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rules import Covers
from exactstoch.santa.search.covers.master import Master
from exactstoch.santa.search.covers.pricing import Found, Pricing
from exactstoch.santa.search.covers.sizes import cost_shift, widths

_MOST_ROUNDS = 300
# A cover must be cheaper than the LP's by this much, which is more than the LP's own error.
_TOLERANCE = 64


class Generation:
    """Joins the LP to the pricing of each machine.

    It is `overwhelmed` once some pricing, at its widest, has neither found a cover nor ruled one out.
    """

    def __init__(self, node: Node, master: Master, coins: Coins, budget: Budget) -> None:
        self._node, self._master = node, master
        self._pricing = [Pricing(node, i, coins, budget) for i in range(node.rows.nobody)]
        self.overwhelmed = False
        self._widths = widths(node.rows, budget)
        self._shift = cost_shift(node.rows)

    @property
    def work(self) -> int:
        return sum(pricing.work for pricing in self._pricing)

    def refutation(self) -> Generator[None, None, Covers | None]:
        """A step that refutes the node, if one is found. It pauses after each piece of work."""
        master, twins = self._master, self._twins()
        master.fit_node()
        for _ in range(_MOST_ROUNDS):
            yield from master.solve()
            if master.excess() <= _TOLERANCE * len(twins):
                return None
            costs = [cost << self._shift for cost in master.costs.tolist()]
            limits = self._limits(twins, sum(costs) + 1)
            found: dict[int, Found] = {}
            for width in self._widths:
                for i, limit in limits.items():
                    if i not in found or found[i].least < limit:
                        found[i] = self._pricing[i].covers(costs, limit, width)
                        master.pool.add(found[i].members, i)
                        yield
                if (step := self._step(costs, twins, found)) is not None:
                    return step
                if any(len(some.members) for some in found.values()):
                    break
            else:
                self.overwhelmed |= any(found[i].least < limit for i, limit in limits.items())
                break
        return None

    def _twins(self) -> list[int]:
        """For each machine, the first one that has the same covers at this node."""
        node, twins = self._node, []
        first: dict[object, int] = {}
        for i, kind in enumerate(self._master.pool.kinds):
            jobs = tuple(job for job in node.free if i in node.places[job])
            twins.append(first.setdefault((kind, jobs, *node.needs[node.rows.spans[i]]), i))
        return twins

    def _limits(self, twins: Sequence[int], highest: int) -> dict[int, int]:
        """For the first of each set of twins, the cost below which a cover would improve the LP."""
        limits = dict.fromkeys(twins, 0)
        for i, least in zip(twins, self._master.least.tolist(), strict=True):
            limits[i] = max(limits[i], min(least - _TOLERANCE << self._shift, highest))
        return limits

    def _step(self, costs: Sequence[int], twins: Sequence[int], found: Mapping[int, Found]) -> Covers | None:
        """It claims no more than it must, since a lower limit is quicker to check."""
        excess = sum(found[i].least for i in twins) - sum(costs)
        if excess <= 0:
            return None
        least = tuple(max(found[i].least - (excess - 1) // len(twins), 0) for i in twins)
        prices = tuple(price for i in twins for price in self._pricing[i].prices(costs))
        return Covers(tuple(costs), least, prices)
