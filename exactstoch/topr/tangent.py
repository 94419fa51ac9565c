"""The tangent planes of ProbeTop-r. docs/certificates/top-r.md proves the two lines that they use."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import isqrt
from operator import mul

from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.fixed import FixedPoint
from exactstoch.probemax.nodes import Node
from exactstoch.probemax.planes import Plane, Rows, Span, Strips
from exactstoch.topr.problem import count_laws

# A hazard is rounded up to a square over this number, so that few logarithms are needed.
_HAZARD_ONE = 32**2
_MOST_HAZARD_WORK = 100_000


@dataclass(frozen=True)
class Band:
    """From strip `start` up, at most `slots` chosen variables have a positive tail.

    While tails are moved toward any q <= `cap`, the count N of all but two chosen variables and the
    taken ones keeps P(N = r - 1) <= hazard P(N < r).
    """

    start: int
    slots: int
    cap: int
    hazard: int


class Tangents:
    def __init__(self, fixed: FixedPoint, node: Node) -> None:
        self._fixed, self._slots, self._r = fixed, node.slots, fixed.problem.r
        self._strips = strips = Strips(fixed, node)
        self._lowest_laws, areas = _taken_counts(fixed, node.taken, strips.cuts)
        self._at_most = [list(accumulate(area)) for area in areas]
        self._short = [list(accumulate(at_most)) for at_most in self._at_most]
        self._bands = self._find_bands() if node.slots * self._r <= _MOST_HAZARD_WORK else []
        self._starts = [band.start for band in self._bands]
        spans = [[*tails, *self._log_spans(tails)] for tails in strips.tails]
        self._rows = Rows(fixed, node, 3 * strips.count, spans)

    def plane(self, point: Sequence[int]) -> Plane:
        count, one, bits, r = self._strips.count, self._fixed.one, self._fixed.bits, self._r
        sums, slopes, total = self._rows.sums(point), [0] * (3 * count), 0
        for s in range(count):
            mean, y, z = sums[s], sums[count + s], sums[2 * count + s]
            intercept, room = 0, r - (mean >> bits)
            if room > 0:
                slopes[s] = self._at_most[s][room - 1]
                intercept = self._short[s][room - 1] + (r - room) * slopes[s]
            if self._bands and z < one and self._at_most[s][-1]:
                curved, slope = self._binomial_line(s, y * one // (one - z))
                if curved * (one - z) - slope * y > intercept * one - slopes[s] * mean:
                    intercept, slopes[s], slopes[count + s], slopes[2 * count + s] = curved, 0, slope, curved
            total += intercept
        return self._rows.plane(total * one, slopes)

    def _binomial_line(self, s: int, y: int) -> tuple[int, int]:
        fixed, band = self._fixed, self._bands[bisect_right(self._starts, s) - 1]
        one, bits, slots, hazard = fixed.one, fixed.bits, band.slots, band.hazard
        if slots < 2:
            return 0, 0
        t, factor = fixed.decay(min(y // slots, self._log(hazard, band.cap)[0]))
        q = min(ceil_quotient((one - factor) * _HAZARD_ONE, hazard), band.cap)
        law = _binomial(slots - 1, q, self._r, bits)
        below = sum(map(mul, law, reversed(self._at_most[s]))) >> bits
        error = 3 * self._r * (self._strips.cuts[s + 1] - self._strips.cuts[s]) + 1
        short = (sum(map(mul, law, reversed(self._short[s]))) - q * (below + error)) >> bits
        above, under = _HAZARD_ONE * one - hazard * q, hazard * one
        intercept = short + below * above * slots * t // (under * one)
        return max(intercept, 0), ceil_quotient((below + error) * above, under)

    def _log(self, hazard: int, tail: int) -> tuple[int, int]:
        whole = _HAZARD_ONE * self._fixed.one
        return self._fixed.minus_log(whole - hazard * tail, whole)

    def _log_spans(self, tails: list[Span]) -> Iterator[Span]:
        count, one = self._strips.count, self._fixed.one
        ends = [*self._starts[1:], count]
        for start, end, tail in tails if self._bands else ():
            index = bisect_right(self._starts, start) - 1
            while start < end:
                hazard, stop = self._bands[index].hazard, min(end, ends[index])
                if hazard == _HAZARD_ONE and tail == one:
                    yield 2 * count + start, 2 * count + stop, one
                else:
                    yield count + start, count + stop, self._log(hazard, tail)[1]
                start, index = stop, index + 1

    def _find_bands(self) -> list[Band]:
        bands, ahead = [self._band(0)], [self._band(self._strips.count - 1)]
        reached = 0
        while ahead:
            if ahead[-1].hazard >= bands[-1].hazard:
                reached = ahead.pop().start
            elif ahead[-1].start == reached + 1:
                bands.append(ahead.pop())
                reached += 1
            else:
                ahead.append(self._band((reached + ahead[-1].start) // 2))
        return bands

    def _band(self, s: int) -> Band:
        one, bits = self._fixed.one, self._fixed.bits
        tails = [tail for spans in self._strips.tails for start, end, tail in spans if start <= s < end]
        tails = sorted(tails, reverse=True)[: self._slots]
        if len(tails) < 2:
            return Band(s, len(tails), 0, 1)
        mean = sum(tails) // len(tails)
        variance = (sum(map(mul, tails, tails)) // len(tails) - mean * mean) >> bits
        cap = min(mean + variance // 2, one - 1)
        law = self._lowest_laws[s]
        for tail in tails[:-2]:
            p = max(tail, cap)
            law = [stay + (p * (rise - stay) >> bits) for rise, stay in pairwise([0, *law])]
        needed = ceil_quotient((law[-1] + self._r * len(tails)) * _HAZARD_ONE, max(sum(law), 1))
        return Band(s, len(tails), cap, min((isqrt(needed - 1) + 1) ** 2, _HAZARD_ONE))


def _taken_counts(
    fixed: FixedPoint, taken: Sequence[int], cuts: list[int]
) -> tuple[list[list[int]], list[list[int]]]:
    r, variables = fixed.problem.r, [fixed.problem.variables[j] for j in taken]
    changes = count_laws(variables, r)
    law, level = [fixed.one] + [0] * (r - 1), fixed.one
    lowest, areas = [], []
    change = next(changes, None)
    for cut in reversed(cuts[:-1]):
        area = [0] * r
        while change is not None and (reach := fixed.level(change[0])) > cut:
            area = [a + (level - reach) * p for a, p in zip(area, law, strict=True)]
            law, level = [int((ways << fixed.bits) // change[2]) for ways in change[1]], reach
            change = next(changes, None)
        areas.append([a + (level - cut) * p for a, p in zip(area, law, strict=True)])
        lowest.append(law)
        level = cut
    return lowest[::-1], areas[::-1]


def _binomial(trials: int, q: int, count: int, bits: int) -> list[int]:
    """The first `count` probabilities of a binomial law, each too low by less than 2."""
    rest = (1 << bits) - q
    first = (Rational(rest) ** trials).numerator
    dropped = max(min(first.bit_length(), bits * trials) - 2 * bits, 0)
    term, scale = int(first >> dropped), bits * (trials - 1) - dropped
    law = []
    for i in range(min(count, trials + 1)):
        law.append(term >> scale)
        term = term * (trials - i) * q // ((i + 1) * rest)
    return law
