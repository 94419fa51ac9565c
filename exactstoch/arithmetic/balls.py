"""Rational bounds on any formula that Arb can evaluate."""

from collections.abc import Callable, Sequence

from flint import arb, fmpq

from exactstoch.arithmetic.enclosures import at_precision
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError

_MOST_PRECISION = 1 << 17
# A ball is narrow enough once its radius is 2^-this of the grid's step. Its ends on the grid then seldom
# depend on the version of Arb.
_GUARD_BITS = 20


def ball(x: Rational) -> arb:
    """A ball that holds x. It is for use inside a `formula`, where the precision is set."""
    return arb(fmpq(int(x.numerator), int(x.denominator)))


def enclosed(formula: Callable[[], Sequence[arb]], bits: int, lost: int = 0) -> list[Enclosure]:
    """An enclosure of each of the formula's results, at most 2^-bits wide, with ends on a binary grid.

    The precision is doubled until the balls are narrow enough, which makes up for any cancellation.
    It starts higher by the bits that are expected to be `lost`.
    """
    precision = bits + 64 + lost
    while precision <= _MOST_PRECISION:
        results = at_precision(precision, formula)
        if all(
            _is_within(x.rad(), -bits - 1 - _GUARD_BITS) and _is_within(x.mid(), precision) for x in results
        ):
            return [on_grid(x, bits + 1) for x in results]
        precision *= 2
    raise InputError("a law's parameters are too extreme to evaluate; rescale the instance")


def on_grid(x: arb, bits: int) -> Enclosure:
    """The ends of a finite ball, rounded outward to multiples of 2^-bits. No precision bears on it."""
    places = bits + 2 * _GUARD_BITS
    (below, above), (_, radius) = _scaled(x.mid(), places), _scaled(x.rad(), places)
    low, high = (below - radius) >> 2 * _GUARD_BITS, -((-above - radius) >> 2 * _GUARD_BITS)
    return Enclosure(Rational(low, 1 << bits), Rational(high, 1 << bits))


def _is_within(point: arb, bits: int) -> bool:
    """Whether |point| < 2^bits."""
    if not point.is_finite():
        return False
    mantissa, exponent = point.man_exp()
    return not mantissa or mantissa.bit_length() + int(exponent) <= bits


def _scaled(point: arb, bits: int) -> tuple[int, int]:
    """The floor and the ceiling of 2^bits times an exact number."""
    mantissa, exponent = map(int, point.man_exp())
    shift = max(exponent + bits, -mantissa.bit_length() - 1)
    return (mantissa << shift,) * 2 if shift >= 0 else (mantissa >> -shift, -(-mantissa >> -shift))
