"""Hazards for the binomial line of `tangent`: the lower the hazard, the tighter the line."""

from dataclasses import dataclass
from math import isqrt
from operator import mul

from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.planes import Span, Strips
from exactstoch.topr.proof.counts import with_trials

# A hazard is rounded up to a square over this number, so that few logarithms are needed.
HAZARD_ONE = 32**2


@dataclass(frozen=True)
class Band:
    """From strip `start` up, at most `slots` chosen variables have a positive tail.

    Raise any of their tails as far as `cap`, and let N count the taken variables and all but two of
    these that reach a level. Then P(N = r - 1) <= hazard P(N < r).
    """

    start: int
    slots: int
    cap: int
    hazard: int


def find_bands(fixed: FixedPoint, strips: Strips, slots: int, laws: list[list[int]]) -> list[Band]:
    """Bands from strip 0 up. A band holds on all higher strips, so bisection only has to be lucky."""
    spans = _contenders(strips, slots)

    def band(s: int) -> Band:
        fixed.poll()
        tails = [tail for start, end, tail in spans if start <= s < end]
        return band_for(fixed, s, sorted(tails, reverse=True)[:slots], laws[s])

    bands, ahead, reached = [band(0)], [band(strips.count - 1)], 0
    while ahead:
        if ahead[-1].hazard >= bands[-1].hazard:
            reached = ahead.pop().start
        elif ahead[-1].start == reached + 1:
            bands.append(ahead.pop())
            reached += 1
        else:
            ahead.append(band((reached + ahead[-1].start) // 2))
    return bands


def _contenders(strips: Strips, slots: int) -> list[Span]:
    """Spans that give the `slots` highest tails of every strip.

    Tails only grow going down, so a span that is not among the highest on its top strip never is.
    """
    highest: dict[int, int] = {}
    kept, least = [], -1
    spans = [(end, j, start, tail) for j, own in enumerate(strips.tails) for start, end, tail in own]
    for end, j, start, tail in sorted(spans, reverse=True):
        if start < end and (j in highest or tail > least):
            highest[j] = tail
            kept.append((start, end, tail))
            if len(highest) > slots:
                del highest[min(highest, key=highest.__getitem__)]
            if len(highest) == slots:
                least = min(highest.values(), default=-1)
    return kept


def band_for(fixed: FixedPoint, start: int, tails: list[int], taken: list[int]) -> Band:
    """The band for the highest `tails`, in falling order, and the law of the taken variables' count.

    The ratio P(N = r - 1) / P(N < r) grows with every tail, so the highest tails are the worst case.
    """
    slots = len(tails)
    if slots < 2:
        return Band(start, slots, 0, 1)
    # Any cap below 1 is sound. This one is near the common tail that the highest tails amount to.
    mean = sum(tails) // slots
    variance = (sum(map(mul, tails, tails)) // slots - mean * mean) >> fixed.bits
    cap = min(mean + variance // 2, fixed.one - 1)
    law = with_trials(taken, (max(tail, cap) for tail in tails[:-2]), fixed.bits)
    needed = ceil_quotient((law[-1] + slots) * HAZARD_ONE, max(sum(law), 1))
    return Band(start, slots, cap, min((isqrt(needed - 1) + 1) ** 2, HAZARD_ONE))
