"""Enclosures of E[max(0, X_1, X_2, ...)], which is the integral of 1 - P(t) over t >= 0.

P is the product of the CDFs, so copies cost one law and a power. The range is cut into panels, and the one
with the widest enclosure is always improved next. docs/certificates/laws.md has the two bounds on a panel.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple, TypeVar

from flint import arb, arb_series

from exactstoch.arithmetic.balls import ball, on_grid
from exactstoch.arithmetic.enclosures import at_precision
from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Law
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copies_of
from exactstoch.laws.series import Shape

Raised = TypeVar("Raised", arb, arb_series)

_MOST_BITS = 8192
# After this many steps, and each time that their number has doubled, the width must have fallen by 1/8.
_FIRST_REVIEW = 256
# A Taylor series takes about as long as this many tails.
_WORK_OF_A_SERIES = 4


class _Panel(NamedTuple):
    """`integral` encloses that of 1 - P from start to end. The last panel has no end."""

    start: Rational
    end: Rational | None
    integral: Enclosure
    bits: int
    expanded: bool


class _Point(NamedTuple):
    """P(X >= t) and E[(X - t)+], for each law."""

    tails: list[arb]
    excesses: list[arb]


class Maximum:
    """`bounds` encloses the expected maximum, and `narrow` improves it. `work` counts the tails taken.

    The steps depend on the laws alone, so a checker passes through the same bounds as a search did.
    """

    def __init__(self, counted: Sequence[tuple[Law, int]]) -> None:
        """Each law comes with its number of copies, which is at least 1."""
        self._laws, self._counts = [x for x, _ in counted], [count for _, count in counted]
        self._size = sum(self._counts)
        self._points: dict[tuple[Rational, int], _Point] = {}
        self._panels: list[tuple[Rational, Rational, _Panel]] = []
        self._steps, self._stalled, self.work = 0, False, 0
        self._sum = Enclosure(ZERO, ZERO)
        self._add(self._by_means(ZERO, None, 64))
        self.bounds = self._reviewed = self._sum

    @classmethod
    def of(cls, variables: Sequence[Law]) -> "Maximum":
        return cls([(variables[group[0]], len(group)) for group in copies_of(variables)])

    def narrow(
        self, enough: Callable[[Enclosure], bool], poll: Callable[[], None] = lambda: None
    ) -> Enclosure:
        """The bounds, once they are `enough` or no longer improve, as with a user's coarse enclosures."""
        while not enough(self.bounds):
            poll()
            if not self.step():
                break
        return self.bounds

    def step(self) -> bool:
        """Improve the widest panel, by more bits, by Taylor series or by splitting. False if that is vain."""
        if self._stalled or self.bounds.low == self.bounds.high:
            return False
        panel = self._panels[0][2]
        start, end, (low, high) = panel.start, panel.end, panel.integral
        bits = self._bits(end or start)
        if panel.bits < bits:
            better = [self._by_means(start, end, bits)]
        elif end is not None and not panel.expanded and 4 * (high - low) < end - start:
            better = [panel._replace(integral=self._by_series(panel, end), expanded=True)]
        else:
            cut = self._beyond(start, bits) if end is None else self._between(start, end, bits)
            bits = self._bits(end or cut)
            better = [self._by_means(start, cut, bits), self._by_means(cut, end, bits)]
        heappop(self._panels)
        self._sum = Enclosure(self._sum.low - low, self._sum.high - high)
        for new in better:
            self._add(new)
        self.bounds, self._steps = _meet(self.bounds, self._sum), self._steps + 1
        if self._steps >= _FIRST_REVIEW and self._steps.bit_count() == 1:
            self._stalled, self._reviewed = 8 * _width(self.bounds) > 7 * _width(self._reviewed), self.bounds
        return True

    def _by_means(self, start: Rational, end: Rational | None, bits: int) -> _Panel:
        """P(end) - P(t) is a sum of the CDFs' falls, each times a slope of P from one end to the other."""
        first = self._at(start, bits)
        last = _Point(*[[arb(0)] * len(self._laws)] * 2) if end is None else self._at(end, bits)

        def ends() -> Enclosure:
            length = ball(ZERO if end is None else end - start)
            falls = [
                a - b - length * tail
                for a, b, tail in zip(first.excesses, last.excesses, last.tails, strict=True)
            ]
            (before, least), (after, most) = (self._product(point.tails, falls) for point in (first, last))
            flat = length * (1 - after)
            low, high = on_grid(flat + least, bits).low, on_grid(flat + most, bits).high
            if end is None:
                return Enclosure(max([low, *(on_grid(fall, bits).low for fall in falls)]), high)
            return Enclosure(low, min(high, on_grid(length * (1 - before), bits).high))

        low, high = at_precision(bits + 64, ends)
        return _Panel(start, end, Enclosure(max(low, ZERO), high), bits, False)

    def _product(self, tails: Sequence[arb], direction: Sequence[arb]) -> tuple[arb, arb]:
        """P, and its derivative as the CDFs move in this direction."""
        product, slope = arb(1), arb(0)
        for count, tail, move in zip(self._counts, tails, direction, strict=True):
            cdf = power = 1 - tail
            if count > 1:
                others = _power(cdf, count - 1)
                power, move = others * cdf, others * move * count
            product, slope = product * power, slope * power + product * move
        return product, slope

    def _by_series(self, panel: _Panel, end: Rational) -> Enclosure:
        """Taylor's theorem for the smooth CDFs. Any other is replaced by a ball that holds all its values."""
        start, bits = panel.start, panel.bits
        smooth = [kink is None for kink in self._kinks(start, end, bits, negligible=start)]
        if not any(smooth):
            return panel.integral
        middle, radius = (start + end) / 2, (end - start) / 2
        first, centre, last = (self._at(t, bits).tails for t in (start, middle, end))
        order = 2 * max(6, log_size(self.bounds.high / _width(self.bounds)) // 5 + 2)
        self.work += _WORK_OF_A_SERIES * sum(smooth)

        def ends() -> Enclosure:
            rough, central, wide = arb(1), arb_series([1], prec=order + 1), arb_series([1], prec=order + 1)
            for j, count in enumerate(self._counts):
                anywhere = 1 - first[j].union(last[j])
                if smooth[j]:
                    rise, any_rise = self._shapes[j].rise(middle, radius, order + 1)
                    central *= _power(rise + (1 - centre[j]), count)
                    wide *= _power(any_rise + anywhere, count)
                else:
                    rough *= _power(anywhere, count)
            mean = sum((central[i] / (i + 1) for i in range(0, order, 2)), wide[order] / (order + 1))
            share = 1 - rough * mean
            # Another thread may have made Arb cut the series short.
            useful = share.is_finite() and share.rad() < 1 and min(central.prec, wide.prec) > order
            return on_grid(ball(end - start) * share, bits) if useful else panel.integral

        return _meet(panel.integral, at_precision(bits + 64, ends, order + 1))

    def _kinks(
        self, start: Rational, end: Rational, bits: int, negligible: Rational | None
    ) -> list[Rational | None]:
        """A kink of each law inside the panel, or `negligible` for a law that has next to no mass there."""
        first, last = self._at(start, bits).tails, self._at(end, bits).tails

        def light() -> list[bool]:
            little = ball(_width(self.bounds) / (end - start) / self._size / 2**20)
            return [bool(a - b < little) for a, b in zip(first, last, strict=True)]

        pairs = zip(self._shapes, at_precision(bits + 64, light), strict=True)
        return [negligible if is_light else shape.kink(start, end) for shape, is_light in pairs]

    def _between(self, start: Rational, end: Rational, bits: int) -> Rational:
        """Where to split a panel: at the kink nearest to its middle, or else there."""
        if end > 16 * start > 0:
            return Rational(2) ** ((log_size(start) + log_size(end) + 1) // 2)
        middle = (start + end) / 2
        kinks = (kink for kink in self._kinks(start, end, bits, None) if kink is not None)
        return min(kinks, key=lambda kink: abs(kink - middle), default=middle)

    def _beyond(self, start: Rational, bits: int) -> Rational:
        """Where to split the last panel: at a power of 2 near the mean of the largest part of it."""
        tails, excesses = ([on_grid(x, bits).high for x in side] for side in self._at(start, bits))
        excess, tail = max(zip(excesses, tails, strict=True))
        return Rational(2) ** (log_size(start + (excess / tail if excess and tail else ONE)) + 1)

    def _bits(self, t: Rational) -> int:
        """Enough that an error in every tail, up to t, is far below the present width."""
        needed = log_size(self._size * max(t, ONE) / _width(self.bounds)) + 24
        return min(max(needed, 0) // 64 * 64 + 64, _MOST_BITS)

    def _at(self, t: Rational, bits: int) -> _Point:
        if (t, bits) not in self._points:
            pairs = [tail_and_excess(x, t, bits) for x in self._laws]

            def in_balls() -> _Point:
                return _Point(*([_ball(pair[side]) for pair in pairs] for side in (0, 1)))

            self._points[t, bits], self.work = at_precision(bits + 64, in_balls), self.work + len(pairs)
        return self._points[t, bits]

    def _add(self, panel: _Panel) -> None:
        heappush(self._panels, (-_width(panel.integral), panel.start, panel))
        self._sum = Enclosure(self._sum.low + panel.integral.low, self._sum.high + panel.integral.high)

    @cached_property
    def _shapes(self) -> list[Shape]:
        return [Shape(x) for x in self._laws]


def _power(base: Raised, count: int) -> Raised:
    """By squaring, for count >= 1. Arb's own power takes a logarithm, which fails on a ball that holds 0."""
    result = base
    for bit in bin(count)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result


def _ball(bounds: Enclosure) -> arb:
    low = ball(bounds.low)
    return low if bounds.low == bounds.high else low.union(ball(bounds.high))


def _width(bounds: Enclosure) -> Rational:
    return bounds.high - bounds.low


def _meet(one: Enclosure, other: Enclosure) -> Enclosure:
    return Enclosure(max(one.low, other.low), min(one.high, other.high))
