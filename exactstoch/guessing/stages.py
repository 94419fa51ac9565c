"""Which fractional point the scheme runs on, and how finely.

A point's *worth* is at most the expected value of rounding it at random, so it is at most the optimum.
If the worth is near the bound, an output that falls short is the scheme's fault, and a finer stage helps.
Otherwise the relaxation has a gap there, and only branching helps.
"""

from collections.abc import Iterator
from typing import Generic, TypeVar

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.run import Run

X = TypeVar("X")

FIRST_EPS = Rational(1, 8)
# A point that cannot be proved within epsilon still gives an answer for a run that meets its limit.
_ROUGH_STAGES = 2


def eps_at_stage(stage: int, finest: Rational) -> Rational:
    """Each stage halves eps, down to the `finest`, which is that of the proofs."""
    return max(FIRST_EPS / 2**stage, finest)


def last_stage(epsilon: Rational) -> int:
    """A stage whose delta is below 2^-128 epsilon^10, and so below that of Claim 2.4 on any instance."""
    return 128 + 10 * ceil(1 / epsilon).bit_length()


class BestPoint(Generic[X]):
    """The point of most worth so far. It is `whole` if branching has left it no choice."""

    def __init__(self) -> None:
        self.point: X | None = None
        self.worth, self.whole = ZERO, False
        self._next_stage = 0
        self._worth_tried: Rational | None = None

    def offer(self, point: X, worth: Rational, *, whole: bool) -> None:
        if self.point is None or (worth, whole) > (self.worth, self.whole):
            self.point, self.worth, self.whole, self._next_stage = point, worth, whole, 0

    def cutoff(self, value: Rational, epsilon: Rational) -> Rational:
        """Branches worth no more than this need no visit: `value` proves them, or the point beats them."""
        return max(value / (1 - epsilon), self.worth if self.whole else self.worth * (1 - epsilon / 8))

    def stages(self, bound: Rational, run: Run) -> Iterator[int]:
        """Those that have not run on the point, and might help now.

        If nothing else succeeds, the bound comes down to the worth of a whole point. Its last stage has
        the proofs' parameters, at which the paper's guarantee ends the run.
        """
        epsilon, tried = run.epsilon, self._worth_tried
        if self.point is None:
            return
        if self.worth >= (1 - 3 * epsilon / 4) * bound:
            stages = list(range(ceil(4 * FIRST_EPS / epsilon).bit_length() + 1))
            stages += [last_stage(epsilon)] if self.whole else []
        elif tried is None or self.worth >= tried + epsilon * bound / 4:
            stages = list(range(_ROUGH_STAGES))
        else:
            return
        self._worth_tried = self.worth
        for stage in stages[:1] if {"eps", "delta"} <= run.parameters.keys() else stages:
            if stage >= self._next_stage:
                self._next_stage = stage + 1
                yield stage
