"""Rational bounds on logarithms and exponentials.

Contract: each function returns `(low, high)` with low <= f(x) <= high. They are the neighbours of
f(x) on a binary grid, so they depend on the arguments alone and not on Arb's version or platform.
No ball leaves this module, because comparisons of overlapping balls are all false.
"""

import os
import threading
from collections.abc import Callable
from typing import TypeVar

from flint import arb, ctx, fmpq

from exactstoch.arithmetic.rational import ONE, ZERO, Rational

T = TypeVar("T")

# Arb's precision is one setting for the whole process.
PRECISION_LOCK = threading.RLock()
_MAX_EXP_ARGUMENT = 10**6


def at_precision(bits: int, work: Callable[[], T], terms: int = 0) -> T:
    """`work()`, while Arb keeps at least this many bits, and this many terms of a power series.

    Other threads may be using Arb too. So neither setting is ever lowered, and one that they change stays.
    """
    with PRECISION_LOCK:
        before = ctx.prec, ctx.cap
        ours = max(before[0], bits), max(before[1], terms)
        try:
            ctx.prec, ctx.cap = ours
            return work()
        finally:
            if ctx.prec == ours[0]:
                ctx.prec = before[0]
            if ctx.cap == ours[1]:
                ctx.cap = before[1]


def _renew_lock() -> None:
    """The thread that held the lock at a fork does not live on in the child."""
    global PRECISION_LOCK
    PRECISION_LOCK = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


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
        cell = at_precision(precision, lambda: (function(arb(argument)) * (1 << bits)).floor().unique_fmpz())
        if cell is not None:
            return Rational(int(cell), 1 << bits), Rational(int(cell) + 1, 1 << bits)
        precision *= 2
