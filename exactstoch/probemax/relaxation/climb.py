"""An ascent in progress, and when it is not worth going on."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.proof.planes import WHOLE, Relaxation
from exactstoch.probemax.relaxation.bound import Steered, ascend, touch_at

_PLANES_PER_ROUND = 12


class Climb:
    """The `lowest` plane and the `highest` point so far. It has `ended` once a round brings little."""

    def __init__(self, relaxation: Relaxation, start: Sequence[int], slots: int) -> None:
        self._relaxation, self._touches = relaxation, ascend(relaxation, start, slots)
        self.lowest = self.highest = next(self._touches)
        self.bands, self.ended = relaxation.bands, False
        self._steps, self._earlier_slack = 0, self._slack

    @property
    def round_over(self) -> bool:
        return self._steps > 0 and self._steps % _PLANES_PER_ROUND == 0

    def advance(self) -> None:
        touch = next(self._touches, None)
        if touch is None:
            self.ended = True
            return
        self._steps += 1
        if touch.value > self.highest.value:
            self.highest = touch
        if isinstance(self._relaxation, Steered):
            touch = self._relaxation.between(self.lowest, touch)
        if touch.plane.height < self.lowest.plane.height:
            self.lowest = touch
        if self.round_over:
            self.ended = 8 * self._slack > 7 * self._earlier_slack
            self._earlier_slack = self._slack

    def settled_above(self, cutoff: Rational) -> bool:
        """Whether further steps could win no more than a third of the way down to `cutoff`."""
        return (self.highest.value - 2 * self._slack) * self.highest.plane.unit >= cutoff

    def loose_on_sets(self, cutoff: Rational) -> bool:
        """Whether most of the excess over `cutoff` remains when the point is rounded to a set."""
        chosen = set(self.highest.corner())
        corner = touch_at(self._relaxation, [WHOLE * (i in chosen) for i in range(len(self.highest.point))])
        return (2 * corner.value - self.highest.value) * corner.plane.unit > cutoff

    @property
    def _slack(self) -> int:
        """No plane of a concave function is lower than its highest value, so this is all there is to win."""
        return self.lowest.plane.height - self.highest.value
