"""The tangent planes of ProbeTop-r. docs/certificates/top-r.md proves the two lines that they use."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from operator import mul

from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.probemax.proof.fixed import FixedPoint, minus_log
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Plane, Rows, Span, Strips
from exactstoch.topr.proof.bands import HAZARD_ONE, Band, find_bands
from exactstoch.topr.proof.counts import binomial, taken_counts

# Beyond this many slots times r, bands cost too much, and Jensen's line is close anyway.
_MOST_HAZARD_WORK = 100_000


class Tangents:
    """Each strip takes the higher of two lines under its shortfall.

    A strip has three rows: the sum of the tails p, the sum y of -ln(1 - hazard p), and the number z
    of variables for which that logarithm is infinite. M counts the taken variables that reach a level.
    """

    def __init__(self, fixed: FixedPoint, node: Node) -> None:
        self._fixed = fixed
        self._strips = strips = Strips(fixed, node)
        laws, areas = zip(*reversed(list(taken_counts(fixed, node.taken, strips.cuts))), strict=True)
        # For each strip and i < r, the integrals of P(M <= i) and of E[(i + 1 - M)+].
        self._at_most = [list(accumulate(area)) for area in areas]
        self._short = [list(accumulate(at_most)) for at_most in self._at_most]
        affordable = node.slots * fixed.r <= _MOST_HAZARD_WORK
        self._bands = find_bands(fixed, strips, node.slots, list(laws)) if affordable else []
        self._starts = [band.start for band in self._bands]
        self._ends = [*self._starts[1:], strips.count]
        # Neighbouring strips often have the same y.
        self._common_tail = lru_cache(maxsize=1)(partial(_common_tail, fixed))
        spans = [[*tails, *self._log_spans(tails)] if affordable else tails for tails in strips.tails]
        self._rows = Rows(fixed, node, 3 * strips.count, spans)

    def plane(self, point: Sequence[int]) -> Plane:
        count, one = self._strips.count, self._fixed.one
        sums, slopes, total = self._rows.sums(point), [0] * (3 * count), 0
        for s in range(count):
            self._fixed.poll()
            mean, y, z = sums[s], sums[count + s], sums[2 * count + s]
            intercept, slopes[s] = self._jensen_line(s, mean)
            if self._bands and z < one and self._at_most[s][-1]:
                curved, slope = self._binomial_line(s, y * one // (one - z))
                if curved * (one - z) - slope * y > intercept * one - slopes[s] * mean:
                    intercept, slopes[s], slopes[count + s], slopes[2 * count + s] = curved, 0, slope, curved
            total += intercept
        return self._rows.plane(total * one, slopes)

    def _jensen_line(self, s: int, mean: int) -> tuple[int, int]:
        """Intercept and slope in the sum of the tails: (r - M - N)+ >= r - M - N where M < room, else 0."""
        whole = mean >> self._fixed.bits
        room = self._fixed.r - whole
        if room <= 0:
            return 0, 0
        slope = self._at_most[s][room - 1]
        return self._short[s][room - 1] + whole * slope, slope

    def _binomial_line(self, s: int, y: int) -> tuple[int, int]:
        """Intercept and slope in y: the tangent to the shortfall of variables that share one tail q."""
        fixed, band = self._fixed, self._bands[bisect_right(self._starts, s) - 1]
        if band.slots < 2:
            return 0, 0
        t, q, law = self._common_tail(band, y)
        # The integral of P(M + all but one of the variables < r) lies between `low` and `high`.
        low = sum(map(mul, law, reversed(self._at_most[s]))) >> fixed.bits
        high = low + 3 * fixed.r * (self._strips.cuts[s + 1] - self._strips.cuts[s]) + 1
        shortfall = (sum(map(mul, law, reversed(self._short[s]))) - q * high) >> fixed.bits
        # The derivative of q in its logarithm is (1 - hazard q) / hazard.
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


def _common_tail(fixed: FixedPoint, band: Band, y: int) -> tuple[int, int, list[int]]:
    """A tail q <= cap whose logarithm is near y / slots and at least t, and the law of slots - 1 trials."""
    t, factor = fixed.decay(min(y // band.slots, _load(fixed, band.hazard, band.cap)[0]))
    q = min(ceil_quotient((fixed.one - factor) * HAZARD_ONE, band.hazard), band.cap)
    return t, q, binomial(band.slots - 1, q, fixed.r, fixed.bits)


def _load(fixed: FixedPoint, hazard: int, tail: int) -> tuple[int, int]:
    """Numbers on either side of -ln(1 - hazard tail)."""
    whole = HAZARD_ONE << fixed.bits
    return minus_log(whole - hazard * tail, whole, fixed.bits)
