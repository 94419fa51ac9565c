"""Choosing the slopes of anchored lines, so that an ascent can follow them.

The best line at a point touches the convex envelope of a table. That envelope has a sharp corner at each
whole number of likely variables, where an ascent would stall. So each corner is rounded off.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from msgspec.structs import replace

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.proof.planes import SHARE_BITS, WHOLE, Anchors, Plane
from exactstoch.probemax.relaxation.bound import Steered, Touch
from exactstoch.topr.proof.anchors import AnchoredPlanes, Stretch

# A corner is rounded off for this share of a variable on either side.
_REACH = WHOLE // 16
# Slopes are found to this many last places.
_COARSENESS = 16
# Two planes are mixed in so many parts.
_PARTS = 256


class Envelope:
    """The convex envelope of one table of a stretch."""

    def __init__(self, stretch: Stretch, law: tuple[int, ...]) -> None:
        self._below, self._above = stretch.middle - stretch.low, stretch.top - stretch.middle
        table = stretch.tables[law]
        # Rows that are nothing beside the first only cost time.
        negligible = (a + 1 for a, row in enumerate(table) if a and row[0] <= table[0][0] >> 2 * SHARE_BITS)
        self._table = table[: next(negligible, None)]
        self._rises = [[after - before for before, after in pairwise(row)] for row in self._table]

    def line(self, below: int, above: int) -> tuple[int, int, int]:
        """The rounded envelope's height, and its lower and upper slope.

        `below` sums the parts of the tails between low and middle, and `above` their parts above middle.
        The height is the maximum of a concave function of the lower slope, which bisection finds.
        """
        likely = (above << SHARE_BITS) // self._above if self._above else 0

        def pull(lower: int) -> int:
            """The derivative of `bonus`, which keeps the lower slope from jumping as the point moves."""
            return self._below * _REACH * (WHOLE - 2 * lower) >> 2 * SHARE_BITS

        def too_steep(lower: int) -> bool:
            places, _, raised = self._hull(lower)
            return _rounded(places, [count * self._below for count in raised], likely)[0] <= below - pull(
                lower
            )

        lower = bisect_left(range(0, WHOLE, _COARSENESS), True, key=too_steep) * _COARSENESS
        places, heights, _ = self._hull(lower)
        height, slope = _rounded(places, heights, likely)
        upper = min((-slope << SHARE_BITS) // self._above, WHOLE) if self._above else 0
        bonus = self._below * _REACH * lower * (WHOLE - lower) >> 3 * SHARE_BITS
        return height + bonus - (lower * below >> SHARE_BITS), lower, upper

    def _hull(self, lower: int) -> tuple[list[int], list[int], list[int]]:
        """Charge `lower` for each tail raised to middle, take each row's least entry, and go round them.

        Returns the corners of the falling part of the lower hull: the number of likely variables in
        shares, the height, and the number of tails raised. A level piece ends the list.
        """
        charge = lower * self._below >> SHARE_BITS
        corners: list[tuple[int, int, int]] = []
        for a, (row, rises) in enumerate(zip(self._table, self._rises, strict=True)):
            b = bisect_left(rises, -charge)
            height = row[b] + (a + b) * charge
            if corners and height >= corners[-1][1]:
                continue
            while len(corners) > 1:
                (x0, y0, _), (x1, y1, _) = corners[-2:]
                if (y1 - y0) * (a - x1) < (height - y1) * (x1 - x0):
                    break
                corners.pop()
            corners.append((a, height, a + b))
        last, height, raised = corners[-1]
        corners.append((last + 1, height, raised))
        return [a * WHOLE for a, _, _ in corners], [y for _, y, _ in corners], [n for _, _, n in corners]


def _rounded(places: list[int], heights: list[int], x: int) -> tuple[int, int]:
    """The height and the slope of a broken line at x, with a parabola in place of each corner."""

    def slope(i: int) -> int:
        return (heights[i + 1] - heights[i]) * WHOLE // (places[i + 1] - places[i])

    i = min(max(bisect_right(places, x - _REACH) - 1, 0), len(places) - 2)
    height, into = heights[i] + slope(i) * (x - places[i]) // WHOLE, x - places[i + 1] + _REACH
    if into <= 0 or i + 2 == len(places):
        return height, slope(i)
    turn = (slope(i + 1) - slope(i)) * into // (2 * _REACH)
    return height + turn * into // (2 * WHOLE), slope(i) + turn


class AnchoredRelaxation(Steered):
    """Anchored planes with the slopes of the rounded envelopes."""

    def __init__(self, planes: AnchoredPlanes) -> None:
        self._planes, self._counts, self.bands = planes, planes.tangents.counts, planes.tangents.bands
        self._envelopes = [{law: Envelope(x, law) for law in x.tables} for x in planes.stretches]

    def plane(self, point: Sequence[int]) -> Plane:
        return self.touch(list(point)).plane

    def touch(self, point: list[int]) -> Touch:
        """The touch's value is that of the rounded envelopes, whose gradient the plane's gains are."""
        fixed, strips, stretches = self._counts.fixed, self._counts.strips, self._planes.stretches
        sums, line = self._planes.rows.sums(point), cache(Envelope.line)
        anchors, shortfall = [], 0
        for stretch, envelopes in zip(stretches, self._envelopes, strict=True):
            slopes = []
            for s, law in zip(stretch.strips, stretch.laws, strict=True):
                fixed.poll()
                height, lower, upper = line(envelopes[law], sums[s], sums[strips.count + s])
                shortfall += height * (strips.cuts[s + 1] - strips.cuts[s]) * fixed.one
                slopes.append((lower, upper))
            low, middle = Rational(stretch.low, fixed.one), Rational(stretch.middle, fixed.one)
            anchors.append(Anchors(stretch.strips.start, low, middle, tuple(slopes)))
        rest = self._planes.unanchored(point)
        plane = self._planes.lowered(rest, [entry.slopes for entry in anchors])
        return Touch(point, plane, Touch.of(point, rest).value - shortfall, tuple(anchors))

    def between(self, first: Touch, second: Touch) -> Touch:
        """The mixture of two touches whose plane is lowest. Slopes that err to either side cancel in it."""

        def mixed(xs: Sequence[int], ys: Sequence[int], parts: int) -> list[int]:
            return [x + (y - x) * parts // _PARTS for x, y in zip(xs, ys, strict=True)]

        @cache
        def height(parts: int) -> int:
            one, other = first.plane, second.plane
            constant, *gains = mixed([one.constant, *one.gains], [other.constant, *other.gains], parts)
            return Plane(constant, gains, one.slots, one.unit).height

        parts = bisect_left(range(_PARTS), True, key=lambda parts: height(parts + 1) >= height(parts))
        if parts in (0, _PARTS):
            return second if parts else first
        anchors = []
        for one, other in zip(first.anchors, second.anchors, strict=True):
            pairs = (mixed(xs, ys, parts) for xs, ys in zip(one.slopes, other.slopes, strict=True))
            anchors.append(replace(one, slopes=tuple((lower, upper) for lower, upper in pairs)))
        point = mixed(first.point, second.point, parts)
        plane = self._planes.lowered(self._planes.unanchored(point), [entry.slopes for entry in anchors])
        return Touch(point, plane, Touch.of(point, plane).value, tuple(anchors))
