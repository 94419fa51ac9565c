"""An instance in fixed point, with every value and every tail probability rounded up.

Both roundings can only raise the value of a set, so a bound on this instance bounds the original.
Arb is imported on first use, because small instances never need it.
"""

from functools import cache
from itertools import accumulate
from math import prod
from operator import getitem

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.probemax.problem import Probing


class FixedPoint:
    """The integer `one` stands for probability 1, and also for the level `top`, the highest value.

    `steps[j]` lists (level, P(X_j >= level)) for the positive values of variable j, upward.
    """

    def __init__(self, problem: Probing, bits: int) -> None:
        self.problem = problem
        self.bits = bits
        self.one = 1 << bits
        self.top = max((variable.values[-1] for variable in problem.variables), default=ONE) or ONE
        self.steps = [
            [
                (self.level(value), ceil((1 - below) * self.one))
                for value, below in zip(x.values, accumulate(x.probabilities, initial=ZERO), strict=False)
                if value > 0
            ]
            for x in problem.variables
        ]
        self.minus_log = cache(self._minus_log)
        # A tangent that is off by d loses about d^2, so half of the bits are enough to place it.
        places = min(bits // 16 + 1, 16)
        self._ignored_bits = bits - 8 * places
        self._powers = [_Powers(Rational(1, 256**place), bits) for place in range(places + 1)]

    def level(self, value: Rational) -> int:
        return ceil(value * self.one / self.top)

    def decay(self, y: int) -> tuple[int, int]:
        """(t, e) with 0 <= t <= y and 0 <= e <= exp(-t). Below 256, t is close to y."""
        digits = min(y, 255 * self.one) >> self._ignored_bits
        factors = map(getitem, self._powers, digits.to_bytes(len(self._powers), "big"))
        return digits << self._ignored_bits, prod(factors) >> self.bits * (len(self._powers) - 1)

    def _minus_log(self, above: int, below: int) -> tuple[int, int]:
        """Integers on either side of -ln(above / below)."""
        from exactstoch.arithmetic.enclosures import log_bounds

        low, high = log_bounds(Rational(above, below), self.bits)
        return floor(-high * self.one), ceil(-low * self.one)


class _Powers(dict[int, int]):
    """exp(-digit * step) for each digit asked for, rounded down."""

    def __init__(self, step: Rational, bits: int) -> None:
        self._step, self._bits = step, bits

    def __missing__(self, digit: int) -> int:
        from exactstoch.arithmetic.enclosures import exp_bounds

        self[digit] = floor(exp_bounds(-digit * self._step, self._bits)[0] * (1 << self._bits))
        return self[digit]
