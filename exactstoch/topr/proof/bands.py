"""Checking the hazards that a certificate gives for the binomial line of `tangent`."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import nlargest
from itertools import pairwise

from exactstoch.arithmetic.grid import floor
from exactstoch.errors import require
from exactstoch.probemax.proof.planes import Band
from exactstoch.topr.proof.counts import NodeCounts, with_trials

# A certificate's hazard h stands for h / HAZARD_ONE.
HAZARD_ONE = 1024
MOST_BANDS = 32


@dataclass(frozen=True)
class CheckedBand:
    """From strip `start` up, at most `slots` chosen variables have a positive tail.

    Raise any of their tails as far as `cap`, and let N count the taken variables and all but two of
    these that reach a level. Then P(N = r - 1) <= (hazard / HAZARD_ONE) P(N < r).
    """

    start: int
    slots: int
    cap: int
    hazard: int


def checked_bands(counts: NodeCounts, bands: Sequence[Band]) -> list[CheckedBand]:
    """Raise `InvalidProof` unless each band's hazard holds from its first strip up."""
    require(len(bands) <= MOST_BANDS, f"a plane may have at most {MOST_BANDS} bands")
    starts = [band.start for band in bands]
    rising = all(low < high for low, high in pairwise([*starts, counts.strips.count]))
    require(rising and starts[:1] in ([], [0]), "bands must start at strip 0 and rise through the strips")
    return [_checked(counts, band) for band in bands]


def _checked(counts: NodeCounts, band: Band) -> CheckedBand:
    """The ratio P(N = r - 1) / P(N < r) grows with every tail, and tails fall as the level rises.

    So the worst case is the m - 2 highest tails on the band's first strip, where m = `slots`. Each entry
    of `law` is low by less than m: 1 for the taken variables, and 1 for each trial. The true ratio is
    therefore at most (law[-1] + m) / sum(law).
    """
    fixed, start, hazard = counts.fixed, band.start, band.hazard
    fixed.poll()
    require(0 <= band.cap < 1, "a band's cap must be at least 0 and less than 1")
    require(0 < hazard <= HAZARD_ONE, f"a band's hazard must be from 1 to {HAZARD_ONE}")
    cap = floor(band.cap * fixed.one)
    reaching = [own for own in counts.strips.tails if own and start < own[-1][1]]
    tails = [own[bisect_right(own, start, key=lambda span: span[1])][2] for own in reaching]
    highest = nlargest(counts.node.slots, tails)
    m = len(highest)
    if m >= 2 and hazard < HAZARD_ONE:
        law = with_trials(counts.laws[start], (max(tail, cap) for tail in highest[:-2]), fixed.bits)
        holds = (law[-1] + m) * HAZARD_ONE <= hazard * sum(law)
        require(holds, f"the hazard of the band from strip {start} is too low")
    return CheckedBand(start, m, cap, hazard)
