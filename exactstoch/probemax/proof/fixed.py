"""An instance in fixed point, with every value and every tail probability rounded up.

Both roundings can only raise the value of a set, so a bound on this instance bounds the original.
Arb is imported on first use, because small instances never need it.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import accumulate
from math import prod
from operator import getitem

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Probing
from exactstoch.probemax.proof.nodes import values_kept

PRECISIONS = (64, 96, 128, 192, 256, 384, 512, 768, 1024, 2048)


class FixedPoint:
    """The integer `one` stands for probability 1, and also for the level `top`, the highest value.

    `steps[j]` lists (level, P(X_j >= level)) for the positive values of variable j, upward.
    Long loops call `poll`, through which a search can stop them.
    """

    def __init__(self, problem: Probing, bits: int, poll: Callable[[], None] = lambda: None) -> None:
        self.variables, self.r = problem.variables, values_kept(problem)
        self.bits, self.one, self.poll = bits, 1 << bits, poll
        self.top = max((variable.values[-1] for variable in self.variables), default=ONE) or ONE
        self._scale = self.one / self.top
        self.steps = [self._steps(variable) for variable in self.variables]
        self._powers = _powers(bits)
        self._fraction_bytes = len(self._powers) - 2

    def level(self, value: Rational) -> int:
        return ceil(value * self._scale)

    def decay(self, y: int) -> tuple[int, int]:
        """(t, e) with 0 <= t <= y and 0 <= e <= exp(-t). Unless exp(-y) is too small to show, t is near y."""
        ignored_bits = self.bits - 8 * self._fraction_bytes
        digits = min(y, self.bits * self.one) >> ignored_bits
        factors = map(getitem, self._powers, digits.to_bytes(len(self._powers), "big"))
        return digits << ignored_bits, prod(factors) >> self.bits * (len(self._powers) - 1)

    def _steps(self, variable: Distribution) -> list[tuple[int, int]]:
        self.poll()
        below = accumulate(variable.probabilities, initial=ZERO)
        return [
            (self.level(value), ceil((1 - mass) * self.one))
            for value, mass in zip(variable.values, below, strict=False)
            if value > 0
        ]


@lru_cache(maxsize=1 << 17)
def minus_log(numerator: int, denominator: int, bits: int) -> tuple[int, int]:
    """Fixed-point numbers on either side of -ln(numerator / denominator)."""
    from exactstoch.arithmetic.enclosures import log_bounds

    low, high = log_bounds(Rational(numerator, denominator), bits)
    return floor(-high * (1 << bits)), ceil(-low * (1 << bits))


class _Powers(dict[int, int]):
    """exp(-digit * step) for each digit asked for, rounded down."""

    def __init__(self, step: Rational, bits: int) -> None:
        self._step, self._bits = step, bits

    def __missing__(self, digit: int) -> int:
        from exactstoch.arithmetic.enclosures import exp_bounds

        self[digit] = floor(exp_bounds(-digit * self._step, self._bits)[0] * (1 << self._bits))
        return self[digit]


@cache
def _powers(bits: int) -> list[_Powers]:
    """A table for each byte of an exponent: two before the point, and the rest after it."""
    # A tangent that is off by d loses about d^2, so half of the bits are enough to place it.
    fraction_bytes = min(bits // 16, 16)
    return [_Powers(Rational(256) ** (1 - place), bits) for place in range(fraction_bytes + 2)]
