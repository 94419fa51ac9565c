"""The planes of ProbeTop-r, which the search and the scheme share. It forms no set.

A plane rests on the binomial line, which is the tighter the lower its hazard is, so low hazards are sought.
"""

from contextlib import suppress
from math import isqrt
from operator import mul

import msgspec

from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InvalidProof
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Band, Plane, Span, Strips
from exactstoch.probemax.proof.rules import Narrow, Replay, SubsetProof, Tangent
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.bands import HAZARD_ONE
from exactstoch.topr.proof.counts import NodeCounts, with_trials
from exactstoch.topr.proof.rules import named_plane
from exactstoch.topr.proof.tangent import Tangents

# Beyond this many slots times r, bands cost too much, and Jensen's line is close anyway.
_MOST_HAZARD_WORK = 100_000


def tangents(fixed: FixedPoint, node: Node) -> Tangents:
    """The planes of a node, on the bands that `find_bands` gives."""
    counts = NodeCounts(fixed, node)
    return Tangents(counts, _bands(counts))


def _bands(counts: NodeCounts) -> tuple[Band, ...]:
    return find_bands(counts) if counts.node.slots * counts.fixed.r <= _MOST_HAZARD_WORK else ()


def with_bands(problem: TopR, bound: Rational, proof: SubsetProof) -> SubsetProof:
    """The proof with bands for the planes that name none, found by replaying it as far as it holds.

    Version 1.0 wrote no bands, and its planes stand on exactly those that `tangents` finds.
    """
    found: list[tuple[Band, ...]] = []

    def plane(fixed: FixedPoint, node: Node, step: Tangent | Narrow) -> Plane:
        found.append(_bands(NodeCounts(fixed, node)) if step.bands is None else step.bands)
        return named_plane(fixed, node, msgspec.structs.replace(step, bands=found[-1]))

    with suppress(InvalidProof):
        Replay(problem, plane, bound).check(proof)
    in_order = iter(found)
    return SubsetProof(
        tuple(
            msgspec.structs.replace(step, bands=next(in_order, step.bands))
            if isinstance(step, Tangent | Narrow)
            else step
            for step in proof.steps
        )
    )


def find_bands(counts: NodeCounts) -> tuple[Band, ...]:
    """Bands from strip 0 up, with a new one wherever bisection sees the hazard fall."""
    fixed, strips, slots = counts.fixed, counts.strips, counts.node.slots
    spans = _contenders(strips, slots)

    def band(s: int) -> Band:
        fixed.poll()
        tails = [tail for start, end, tail in spans if start <= s < end]
        return band_for(fixed, s, sorted(tails, reverse=True)[:slots], counts.laws[s])

    bands, ahead, reached = [band(0)], [band(strips.count - 1)], 0
    while ahead:
        if ahead[-1].hazard >= bands[-1].hazard:
            reached = ahead.pop().start
        elif ahead[-1].start == reached + 1:
            bands.append(ahead.pop())
            reached += 1
        else:
            ahead.append(band((reached + ahead[-1].start) // 2))
    return tuple(bands)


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

    The hazard is rounded up to a square. That leaves at most 32 bands, and few logarithms to compute.
    """
    slots = len(tails)
    if slots < 2:
        return Band(start, ZERO, 1)
    # Any cap below 1 is sound. This one is near the common tail that the highest tails amount to.
    mean = sum(tails) // slots
    variance = (sum(map(mul, tails, tails)) // slots - mean * mean) >> fixed.bits
    cap = min(mean + variance // 2, fixed.one - 1)
    law = with_trials(taken, (max(tail, cap) for tail in tails[:-2]), fixed.bits)
    needed = ceil_quotient((law[-1] + slots) * HAZARD_ONE, max(sum(law), 1))
    return Band(start, Rational(cap, fixed.one), min((isqrt(needed - 1) + 1) ** 2, HAZARD_ONE))
