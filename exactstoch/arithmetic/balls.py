"""Rational bounds on any formula that Arb can evaluate."""

from collections.abc import Callable, Sequence

from flint import arb, ctx, fmpq

from exactstoch.arithmetic.enclosures import PRECISION_LOCK
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError

_MOST_PRECISION = 1 << 17


def ball(x: Rational) -> arb:
    """A ball that holds x. It is for use inside a `formula`, where the precision is set."""
    return arb(fmpq(int(x.numerator), int(x.denominator)))


def enclosed(formula: Callable[[], Sequence[arb]], bits: int) -> list[Enclosure]:
    """An enclosure of each of the formula's results, at most 2^-bits wide, with ends on a binary grid.

    The precision is doubled until the balls are narrow enough, which makes up for any cancellation.
    """
    one, precision = 1 << bits + 1, bits + 64
    while precision <= _MOST_PRECISION:
        with PRECISION_LOCK, ctx.workprec(precision):
            scaled = [result * one for result in formula()]
            # A comparison of balls is true only if it holds for all their points, so never for NaN.
            if all(x.is_finite() and x.rad() * 2**20 < 1 and abs(x) < 1 << precision for x in scaled):
                return [
                    Enclosure(_exact(x.lower().floor()) / one, _exact(x.upper().ceil()) / one) for x in scaled
                ]
        precision *= 2
    raise InputError("a law's parameters are too extreme to evaluate; rescale the instance")


def _exact(point: arb) -> Rational:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Rational(2) ** int(exponent)
