"""The loss from which a region is of no more interest."""

from collections.abc import Collection

from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.prophets.proof.regions import Region
from exactstoch.prophets.search.choices import loss_of, order_of
from exactstoch.prophets.search.incumbent import Incumbent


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
