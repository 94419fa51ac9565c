"""Rational bounds on logarithms and exponentials.

Contract: each function returns `(low, high)` with low <= f(x) <= high. They are the neighbours of
f(x) on a binary grid, so they depend on the arguments alone and not on Arb's version or platform.
No ball leaves this module, because comparisons of overlapping balls are all false.
"""

import threading
from collections.abc import Callable

from flint import arb, ctx, fmpq

from exactstoch.arithmetic.rational import ONE, ZERO, Rational

# Arb's precision is one setting for the whole process.
PRECISION_LOCK = threading.Lock()
_MAX_EXP_ARGUMENT = 10**6


def log_bounds(x: Rational, bits: int = 64) -> tuple[Rational, Rational]:
    """Enclose ln x for x > 0, to an absolute and a relative error of at most 2^-bits."""
    if x <= 0:
        raise ValueError("the logarithm needs a positive argument")
    if x == 1:
        return ZERO, ZERO
    distance = abs(x - 1)
    smallness = distance.denominator.bit_length() - distance.numerator.bit_length()
    return _neighbours(arb.log, x, bits + max(smallness, 0) + 2)


def exp_bounds(x: Rational, bits: int = 64) -> tuple[Rational, Rational]:
    """Enclose e^x to an absolute error of at most 2^-bits. The lower bound may be 0."""
    if x > _MAX_EXP_ARGUMENT:
        raise ValueError("the exponential is too large to write down")
    if x == 0:
        return ONE, ONE
    if x < -bits:
        return ZERO, Rational(1, 1 << bits)
    return _neighbours(arb.exp, x, bits)


def _neighbours(function: Callable[[arb], arb], x: Rational, bits: int) -> tuple[Rational, Rational]:
    """Raise the precision until one grid cell holds the ball. It ends, as f(x) is irrational."""
    argument = fmpq(int(x.numerator), int(x.denominator))
    precision = bits + 32
    while True:
        with PRECISION_LOCK, ctx.workprec(precision):
            cell = (function(arb(argument)) * (1 << bits)).floor().unique_fmpz()
        if cell is not None:
            return Rational(int(cell), 1 << bits), Rational(int(cell) + 1, 1 << bits)
        precision *= 2
