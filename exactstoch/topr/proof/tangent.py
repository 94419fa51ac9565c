"""The tangent planes of ProbeTop-r. docs/certificates/top-r.md proves the two lines that they use.

Probabilities, logarithms and widths are integers in units of 1 / `one`, which are called last places.
An integral of a probability over a strip is in units of 1 / `one`^2.
"""

from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from operator import mul

from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.probemax.proof.fixed import FixedPoint, minus_log
from exactstoch.probemax.proof.planes import Band, Plane, Rows, Span
from exactstoch.topr.proof.bands import HAZARD_ONE, CheckedBand, checked_bands
from exactstoch.topr.proof.counts import NodeCounts, binomial


class Tangents:
    """Each strip takes the higher of two lines under its shortfall.

    A strip has three rows: the sum of the tails p, the sum y of -ln(1 - hazard p), and the number z
    of variables for which that logarithm is infinite. M counts the taken variables that reach a level.
    With no bands, only Jensen's line is used.
    """

    def __init__(self, counts: NodeCounts, bands: tuple[Band, ...]) -> None:
        fixed, strips = counts.fixed, counts.strips
        self._fixed, self._strips, self.counts, self.bands = fixed, strips, counts, bands
        # For each strip and i < r, the integrals of P(M <= i) and of E[(i + 1 - M)+].
        self._at_most = [list(accumulate(area)) for area in counts.areas]
        self._short = [list(accumulate(at_most)) for at_most in self._at_most]
        self._bands = checked_bands(counts, bands)
        self._starts = [band.start for band in self._bands]
        self._ends = [*self._starts[1:], strips.count]
        # Neighbouring strips often have the same y.
        self._common_tail = lru_cache(maxsize=1)(partial(_common_tail, fixed))
        spans = [[*tails, *self._log_spans(tails)] if bands else tails for tails in strips.tails]
        self._rows = Rows(fixed, counts.node, 3 * strips.count, spans)

    def plane(self, point: Sequence[int], skipped: Container[int] = ()) -> Plane:
        """The plane at a point. It claims no shortfall on the `skipped` strips."""
        count, slopes, total = self._strips.count, [0] * (3 * self._strips.count), 0
        for s, _, intercept, by_mean, by_y, by_z in self.lines(point, skipped):
            slopes[s], slopes[count + s], slopes[2 * count + s] = by_mean, by_y, by_z
            total += intercept
        return self._rows.plane(total * self._fixed.one, slopes)

    def lines(self, point: Sequence[int], skipped: Container[int] = ()) -> Iterator[tuple[int, ...]]:
        """Each strip, its line's height at the point times `one`, its intercept and its three slopes."""
        count, one, sums = self._strips.count, self._fixed.one, self._rows.sums(point)
        for s in range(count):
            if s in skipped:
                continue
            self._fixed.poll()
            mean, y, z = sums[s], sums[count + s], sums[2 * count + s]
            intercept, slope = self._jensen_line(s, mean)
            line = s, intercept * one - slope * mean, intercept, slope, 0, 0
            if self._bands and z < one and self._at_most[s][-1]:
                intercept, slope = self._binomial_line(s, y * one // (one - z))
                if (height := intercept * (one - z) - slope * y) > line[1]:
                    line = s, height, intercept, 0, slope, intercept
            yield line

    def _jensen_line(self, s: int, mean: int) -> tuple[int, int]:
        """Intercept and slope in the sum of the tails. N counts the chosen free variables that reach a level.

        For each i, (r - i - N)+ >= r - i - N if i < room, and >= 0 otherwise. These inequalities are
        added with weights w_i <= P(M = i). As (r - i - N)+ >= 0, lower weights keep the sum true.
        """
        whole = mean >> self._fixed.bits
        room = self._fixed.r - whole
        if room <= 0:
            return 0, 0
        slope = self._at_most[s][room - 1]
        return self._short[s][room - 1] + whole * slope, slope

    def _binomial_line(self, s: int, y: int) -> tuple[int, int]:
        """Intercept and slope in y: the tangent to the shortfall of m variables that share one tail q.

        With m = band.slots, hazard h, L(p) = -ln(1 - h p), and K binomial with m - 1 trials of chance q:

            shortfall >= f + w m L(q) - w y,    where    B = P(M + K < r),
            f = E[(r - M - K)+] - q B,    w = B (1 - h q) / h,

        all integrated over the strip. The line returned has an intercept <= f + w m L(q) and a slope >= w:

        1. Let W be the strip's width in last places. An entry of M's law is low by less than 1, so an
           entry of `_at_most` is low by less than r W. The r entries of K's law sum to at most 1, and each
           is low by less than 2, which costs less than 2 r W. The shift loses less than 1.
           So low <= B < low + r W + 2 r W + 1 = high.
        2. E[(r - M - K)+] is computed from laws that are low, and q B <= q high. So `shortfall` <= f.
        3. t <= L(q) and low <= B, so the second term of the intercept is at most w m L(q).
        4. B <= high, so the slope is at least w. As y >= 0, a higher slope only lowers the line.

        If the intercept is negative, 0 serves instead, since shortfall >= 0 >= -slope y.
        """
        fixed, band = self._fixed, self._bands[bisect_right(self._starts, s) - 1]
        if band.slots < 2:
            return 0, 0
        t, q, law = self._common_tail(band, y)
        low = sum(map(mul, law, reversed(self._at_most[s]))) >> fixed.bits
        high = low + 3 * fixed.r * (self._strips.cuts[s + 1] - self._strips.cuts[s]) + 1
        shortfall = (sum(map(mul, law, reversed(self._short[s]))) - q * high) >> fixed.bits
        # rise / run = (1 - h q) / h.
        rise, run = HAZARD_ONE * fixed.one - band.hazard * q, band.hazard * fixed.one
        intercept = shortfall + low * rise * band.slots * t // (run * fixed.one)
        return max(intercept, 0), ceil_quotient(high * rise, run)

    def _log_spans(self, tails: list[Span]) -> Iterator[Span]:
        """A variable's weights in the rows of y and z. They change from band to band."""
        fixed, count = self._fixed, self._strips.count
        fixed.poll()
        for start, end, tail in tails:
            index = bisect_right(self._starts, start) - 1
            while start < end:
                hazard, stop = self._bands[index].hazard, min(end, self._ends[index])
                if hazard == HAZARD_ONE and tail == fixed.one:
                    yield 2 * count + start, 2 * count + stop, fixed.one
                else:
                    yield count + start, count + stop, _load(fixed, hazard, tail)[1]
                start, index = stop, index + 1


def _common_tail(fixed: FixedPoint, band: CheckedBand, y: int) -> tuple[int, int, list[int]]:
    """(t, q, the law of slots - 1 trials of chance q), with q <= cap and t <= L(q), near y / slots.

    factor <= exp(-t), so q >= (1 - factor) / h gives L(q) >= t. So does q = cap, since t <= L(cap).
    """
    t, factor = fixed.decay(min(y // band.slots, _load(fixed, band.hazard, band.cap)[0]))
    q = min(ceil_quotient((fixed.one - factor) * HAZARD_ONE, band.hazard), band.cap)
    return t, q, binomial(band.slots - 1, q, fixed.r, fixed.bits)


def _load(fixed: FixedPoint, hazard: int, tail: int) -> tuple[int, int]:
    """Numbers on either side of -ln(1 - hazard tail)."""
    whole = HAZARD_ONE << fixed.bits
    return minus_log(whole - hazard * tail, whole, fixed.bits)
