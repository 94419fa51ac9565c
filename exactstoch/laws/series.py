"""Where a law's CDF is smooth, and its Taylor series there."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from flint import arb, arb_series

from exactstoch.arithmetic.balls import ball, on_grid
from exactstoch.arithmetic.enclosures import at_precision
from exactstoch.arithmetic.grid import ceil, floor, log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.laws import formulas
from exactstoch.laws.base import is_built_in, tail_and_excess
from exactstoch.laws.composed import Affine, Mixture
from exactstoch.laws.families import Family

# A polynomial takes as long to make as several enclosures, so a cell gets one only after this many.
_VISITS = 6
_MOST_HALVINGS = 32
_GUARD_BITS = 8


class _Part(NamedTuple):
    """With probability `weight`, the value is shift + factor * X. `law` is that of X, if it is known."""

    weight: Rational
    shift: Rational
    factor: Rational
    law: formulas.Named | Distribution | None


class Shape:
    """A law as a mixture of shifted and scaled parts, each of a family, finite, or the user's own."""

    def __init__(self, x: Law) -> None:
        self._parts = list(_parts(x, ONE, ZERO, ONE))

    def kink(self, start: Rational, end: Rational) -> Rational | None:
        """A point strictly between the two at which the CDF may not be analytic: the nearest to their middle.

        A law of the user's own may have one anywhere.
        """
        middle, found = (start + end) / 2, list[Rational]()
        for _, shift, factor, law in self._parts:
            if law is None:
                return middle
            t = (middle - shift) / factor
            if isinstance(law, Distribution):
                after = bisect_left(law.values, t)
                near = law.values[max(after - 1, 0) : after + 1]
            else:
                near = formulas.kinks(law, t)
            found += [kink for point in near if start < (kink := shift + factor * point) < end]
        return min(found, key=lambda kink: abs(kink - middle), default=None)

    def rise(self, middle: Rational, radius: Rational, terms: int) -> tuple[arb_series, arb_series]:
        """The Taylor series of u -> CDF(middle + radius u), but for its constant, where no kink is in reach.

        The first is at u = 0. The coefficients of the second hold those at every u from -1 to 1. They are
        not finite if a singularity is too near. Arb's precision must have been set.
        """
        central = wide = arb_series([], prec=terms)
        for weight, shift, factor, law in self._parts:
            t = (middle - shift) / factor
            if isinstance(law, tuple) and formulas.has_density(law, t):
                x, step, size = ball(t), ball(radius / factor), ball(weight * radius / abs(factor))
                at_middle = formulas.log_density(law, arb_series([x, step], prec=terms))
                anywhere = formulas.log_density(law, arb_series([x + step * arb(0, 1), step], prec=terms))
                # Large terms cancel in the constant. The mean value theorem gives a much narrower ball.
                anywhere[0] = at_middle[0] + anywhere[1] * arb(0, 1)
                central, wide = central + at_middle.exp() * size, wide + anywhere.exp() * size
        return central.integral(), wide.integral()


class Expansions:
    """The excess of one law at very many levels, from Taylor polynomials that are made as they are needed.

    Levels and results count multiples of 2^-bits. The range is halved again and again, and a cell that has
    been asked a few times gets a polynomial if one is accurate there. If none is, its halves are tried.
    """

    def __init__(self, x: Law, bits: int) -> None:
        self._law, self._shape, self._bits = x, Shape(x), bits
        self._visits: Counter[tuple[int, int]] = Counter()
        self._made: dict[tuple[int, int], tuple[list[int], int] | None] = {}

    def excess(self, level: int) -> tuple[int, int] | None:
        """The excess rounded down, and the most that this loses. `None` if there is no polynomial yet."""
        top = level.bit_length() - 2
        for size in range(top, max(top - _MOST_HALVINGS, 0), -1):
            # The cell has the radius 2^size, and its middle is an odd multiple of that.
            cell = level >> size | 1, size
            if cell not in self._made:
                self._visits[cell] += 1
                if self._visits[cell] < _VISITS:
                    return None
                self._made[cell] = self._polynomial(*cell)
            if made := self._made[cell]:
                (coefficients, error), offset, total = made, level - (cell[0] << size), 0
                for coefficient in coefficients:
                    total = (total * offset >> size) + coefficient
                return (total - error) >> _GUARD_BITS, (2 * error >> _GUARD_BITS) + 2
        return None

    def _polynomial(self, multiple: int, size: int) -> tuple[list[int], int] | None:
        """Coefficients from the highest down, and a bound on the error of Horner's rule, with guard bits.

        With radius r, the excess at middle + r u has the derivative r (CDF - 1).
        """
        radius, places = Rational(1 << size, 1 << self._bits), self._bits + _GUARD_BITS
        middle, order = multiple * radius, self._bits // 4
        if self._shape.kink(middle - radius, middle + radius) is not None:
            return None
        tail, excess = tail_and_excess(self._law, middle, places + max(log_size(radius) + 1, 0))

        def terms() -> list[Enclosure] | None:
            central, wide = self._shape.rise(middle, radius, order + 1)
            remainder = wide[order] * ball(radius) * arb(0, 1)
            balls = [central[i] * ball(radius / (i + 1)) for i in range(1, order)]
            limit = ball(Rational(1, 1 << self._bits))
            if wide.prec <= order or not all(x.is_finite() and x.rad() < limit for x in (remainder, *balls)):
                return None
            return [on_grid(x, places) for x in (*balls, remainder)]

        if (higher := at_precision(places + 64 + max(log_size(middle), 0), terms, order + 1)) is None:
            return None
        known = [excess, Enclosure(-radius * tail.high, -radius * tail.low), *higher]
        ends = [(floor(low * 2**places), ceil(high * 2**places)) for low, high in reversed(known)]
        return [low for low, _ in ends], sum(high - low + 1 for low, high in ends)


def _parts(x: Law, weight: Rational, shift: Rational, factor: Rational) -> Iterator[_Part]:
    if factor == 0:
        yield _Part(weight, shift, ONE, Distribution({0: 1}))
    elif isinstance(x, Distribution):
        yield _Part(weight, shift, factor, x)
    elif is_built_in(x) and isinstance(x, Family):
        yield _Part(weight, shift, factor, x._named)
    elif is_built_in(x) and isinstance(x, Affine):
        yield from _parts(x.of, weight, shift + factor * x.shift, factor * x.factor)
    elif is_built_in(x) and isinstance(x, Mixture):
        for share, part in zip(x.weights, x.parts, strict=True):
            yield from _parts(part, weight * share, shift, factor)
    else:
        yield _Part(weight, shift, factor, None)
