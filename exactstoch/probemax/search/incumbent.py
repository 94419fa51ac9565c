"""The best set found so far."""

from collections.abc import Sequence
from heapq import nlargest

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.probemax.problem import Probing, Subset
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.relaxation.bound import Touch


class Incumbent:
    """`subset` is worth `value`. Sets worth no more than `cutoff` need not be found."""

    def __init__(self, problem: Probing, epsilon: Rational) -> None:
        self._problem, self._epsilon = problem, epsilon
        self._values: dict[Subset, Rational] = {}
        self.subset, self.value, self.cutoff = Subset(()), ZERO, ZERO
        self.size_bytes = 0

    def offer(self, subset: Subset) -> Rational:
        """The set's exact value. The set is kept if it is the best so far."""
        if subset not in self._values:
            value = self._values[subset] = self._problem.value(subset)
            self.size_bytes += 400 + 8 * len(subset.subset) + value.denominator.bit_length()
            if value > self.value or not self.subset.subset:
                self.subset, self.value, self.cutoff = subset, value, value / (1 - self._epsilon)
        return self._values[subset]

    def offer_best(self, node: Node, scores: Sequence[Rational]) -> None:
        """Fill the node's slots with the free variables that score highest."""
        chosen = nlargest(node.slots, range(len(scores)), key=scores.__getitem__)
        self.offer(node.completed(node.free[i] for i in chosen))

    def offer_rounded(self, node: Node, touch: Touch) -> None:
        """Round a point to a set. An exact value is dear, so the plane screens the set."""
        plane, chosen = touch.plane, touch.corner()
        if (plane.constant + sum(plane.gains[i] for i in chosen)) * plane.unit > self.value:
            self.offer(node.completed(node.free[i] for i in chosen))
