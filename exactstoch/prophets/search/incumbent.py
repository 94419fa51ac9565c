"""The best policy found so far, and the loss from which a region is therefore of no more interest."""

from collections.abc import Collection, Sequence

from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import ONE, ZERO, Integer, Rational
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem.stopping import StoppingPolicy, best_policy
from exactstoch.prophets.proof.regions import Region
from exactstoch.prophets.search.choices import loss_of, order_of


class Incumbent:
    """A policy and its exact value, which every part of the search shares."""

    def __init__(self, variables: Sequence[Distribution]) -> None:
        self.variables = variables
        self.policy = StoppingPolicy((), ())
        self.value = ZERO

    def depth(self) -> int:
        """About -log2 of the probability that the policy gets to the last step that it can reach."""
        reach = ONE
        for j, threshold in zip(self.policy.order, self.policy.thresholds or (), strict=True):
            miss = ONE if threshold is None else 1 - self.variables[j].tail(threshold)
            if not miss:
                break
            reach *= miss
        return -log_size(reach)

    def offer(self, order: Sequence[int]) -> None:
        """Keep the order, with its best thresholds, if it is better. Variables left out go last."""
        complete = tuple(dict.fromkeys([*order, *range(len(self.variables))]))
        if complete != self.policy.order:
            policy, value = best_policy(self.variables, [ZERO] * len(self.variables), complete)
            if value > self.value:
                self.policy, self.value = policy, value


class Cutoff:
    """No choice that loses `loss` or more beats the incumbent by more than epsilon allows.

    An exact value costs far more than a rounded loss, so a better choice reaches the incumbent only
    at the next `settle`.
    """

    def __init__(self, root: Region, incumbent: Incumbent, epsilon: Rational) -> None:
        self._root, self._incumbent, self._epsilon = root, incumbent, epsilon
        self.full = Integer(1) << (root.precision + root.gambles.bits)
        self.loss = self._least = self.full
        # More than rounding can take off a loss, in the unit of widths: a few units for each gamble
        # each time that a region is narrowed.
        self.rounding_error = 2 * (len(root.gambles) + 2) ** 2
        self._unvalued: list[int] | None = None
        self._lower(root.loss_at(incumbent.value))

    def consider(self, region: Region, choice: Collection[int]) -> None:
        loss = (loss_of(region, choice) + self.rounding_error) << region.gambles.bits
        if loss < self._least:
            self._unvalued = order_of(region, choice)
            self._lower(loss)

    def bound(self) -> Rational:
        """The value that a choice must beat to be of interest. It is the incumbent's if epsilon is 0."""
        self.settle()
        return max(self._incumbent.value, self._root.gambles.top * (1 - Rational(self.loss, self.full)))

    def settle(self) -> None:
        if self._unvalued is not None:
            self.value_now(self._unvalued)

    def value_now(self, order: list[int]) -> None:
        self._incumbent.offer(order)
        if order == self._unvalued:
            self._unvalued = None
        self._lower(self._root.loss_at(self._incumbent.value))

    def _lower(self, loss: Integer) -> None:
        if loss < self._least:
            self._least = loss
            self.loss = self.full - (self.full - loss) // (1 - self._epsilon)
