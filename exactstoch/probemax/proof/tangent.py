"""The tangent planes of ProbeMax."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from exactstoch.probemax.proof.fixed import FixedPoint, minus_log
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Plane, Rows, Span, Strips


class Tangents:
    """On a strip, let z chosen variables be certain to reach it, and let y add up -ln CDF of the others.

    None of them reaches it with probability exp(-y) if z = 0, and 0 otherwise. For every t >= 0
    that is at least exp(-t) ((1 + t) (1 - z) - y), because exp(-y) lies above its tangent at t.

    The plane uses a slope s <= (the integral over the strip of P(no taken variable reaches it)) exp(-t),
    an intercept i <= s (1 + t), and y' >= y. The shortfall is never negative, so a smaller multiple of
    the inequality holds too, and shortfall >= i (1 - z) - s y' for z = 0. For z >= 1 the right side is <= 0.
    """

    bands = None

    def __init__(self, fixed: FixedPoint, node: Node) -> None:
        strips = Strips(fixed, node)
        spans = [_log_spans(fixed, tails, strips.count) for tails in strips.tails]
        self._fixed = fixed
        self._rows = Rows(fixed, node, 2 * strips.count, spans)
        self._unreached = _unreached(fixed, node.taken, strips.cuts)

    def plane(self, point: Sequence[int]) -> Plane:
        one, bits, decay = self._fixed.one, self._fixed.bits, cache(self._fixed.decay)
        sums, count = self._rows.sums(point), len(self._unreached)
        slopes, intercepts = [0] * count, [0] * count
        for s, (area, y, z) in enumerate(zip(self._unreached, sums[:count], sums[count:], strict=True)):
            if area and z < one:
                t, factor = decay(y * one // (one - z) if z else y)
                slopes[s] = slope = area * factor >> bits
                intercepts[s] = slope * (one + t) >> bits
        return self._rows.plane(sum(intercepts) * one, slopes + intercepts)


def _log_spans(fixed: FixedPoint, tails: list[Span], count: int) -> list[Span]:
    """A variable's weights in the rows of y, which come first, and in those of z."""
    fixed.poll()
    one = fixed.one
    return [
        (start, end, minus_log(one - tail, one, fixed.bits)[1])
        if tail < one
        else (count + start, count + end, one)
        for start, end, tail in tails
    ]


def _unreached(fixed: FixedPoint, taken: Sequence[int], cuts: list[int]) -> list[int]:
    """The integral over each strip of the chance that no taken variable reaches the level, rounded down."""
    one = fixed.one
    # Going down past a level, one CDF in the product falls from `upper` to `lower`.
    falls = [(cut, one, one) for cut in cuts]
    for j in taken:
        steps = [*fixed.steps[j], (one, 0)]
        falls += [(level, one - tail, one - beyond) for (level, tail), (_, beyond) in pairwise(steps)]
    area_above, area, product, previous = {}, 0, one, one
    for level, lower, upper in sorted(falls, reverse=True):
        area += (previous - level) * product
        area_above[level], previous = area, level
        if lower < upper:
            product = product * lower // upper
    return [area_above[low] - area_above[high] for low, high in pairwise(cuts)]
