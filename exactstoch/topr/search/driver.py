"""The search of ProbeTop-r: the branch and bound of ProbeMax, on the planes of `tangent` and `anchors`."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate, groupby

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import WHOLE
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.relaxation.climb import Climb
from exactstoch.probemax.search.driver import branch_and_bound
from exactstoch.probemax.search.sharpening import Sharper
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.anchors import MOST_ANCHORS, AnchoredPlanes, Stretch, anchored_bytes
from exactstoch.topr.proof.counts import NodeCounts
from exactstoch.topr.proof.tangent import Tangents
from exactstoch.topr.relaxation import tangents
from exactstoch.topr.search.exchanges import Filled
from exactstoch.topr.search.slopes import AnchoredRelaxation


def search(problem: TopR, run: Run) -> Bracket[Subset, SubsetProof]:
    """A set and a proved bound, within `run.epsilon` of each other unless a limit comes first."""
    return branch_and_bound(problem, tangents, run, sharpen)


_MOST_STRIPS = 1000
_MOST_BYTES = 2**29
# A strip is left alone if its line's error for each unit of width is less than this part of the worst.
_SMALL_ERROR = 64


def sharpen(fixed: FixedPoint, node: Node, climb: Climb, reserve: Callable[[int], None]) -> Sharper:
    """A good set, and anchored planes if they remove half of the other lines' error on that set."""
    counts = NodeCounts(fixed, node)
    filled = Filled(counts, climb.highest.corner()).improved()
    point = [WHOLE * (i in filled.chosen) for i in range(len(node.free))]
    tangents = Tangents(counts, climb.bands or ())
    errors = [filled.shortfalls[s] - height // fixed.one for s, height, *_ in tangents.lines(point)]
    worth = fixed.r * fixed.one**3 - filled.shortfall * fixed.one
    chosen = _stretches(counts, filled.chosen, errors)
    plain = Sharper(point, worth, tangents, is_new=False)
    if 2 * sum(errors[s] for strips, _, _ in chosen for s in strips) <= sum(errors):
        return plain
    reserve(anchored_bytes(counts, sum(len(strips) for strips, _, _ in chosen)))
    planes = AnchoredPlanes(tangents, [Stretch(counts, *entry) for entry in chosen])
    relaxation = AnchoredRelaxation(planes)
    helps = 2 * (relaxation.touch(point).value - worth) < sum(errors) * fixed.one
    return Sharper(point, worth, relaxation, is_new=True) if helps else plain


def _stretches(
    counts: NodeCounts, chosen: set[int], errors: list[int]
) -> list[tuple[range, Rational, Rational]]:
    """The strips with most error, in runs that share their anchors."""
    cuts, one = counts.strips.cuts, counts.fixed.one
    densities = [error // (cuts[s + 1] - cuts[s]) for s, error in enumerate(errors)]
    least = max(max(densities) // _SMALL_ERROR, 0)
    loose = sorted((s for s, x in enumerate(densities) if x > least), key=errors.__getitem__, reverse=True)
    most = bisect_right(range(1, _MOST_STRIPS + 1), _MOST_BYTES, key=lambda n: anchored_bytes(counts, n))
    members = [counts.strips.tails[i] for i in chosen]

    def anchors(s: int) -> tuple[int, int]:
        counts.fixed.poll()
        tails = (next((tail for _, end, tail in own if s < end), 0) for own in members)
        return _anchors(sorted(tails), one)

    runs = []
    for (_, pair), group in groupby(enumerate(sorted(loose[:most])), lambda x: (x[1] - x[0], anchors(x[1]))):
        strips = [s for _, s in group]
        runs.append((range(strips[0], strips[-1] + 1), Rational(pair[0], one), Rational(pair[1], one)))
    runs.sort(key=lambda run: sum(errors[s] for s in run[0]), reverse=True)
    return sorted(runs[:MOST_ANCHORS], key=lambda run: run[0].start)


def _anchors(tails: list[int], one: int) -> tuple[int, int]:
    """Low and middle for the members' tails, in rising order.

    Between anchors x and y, a tail p loses (p - x) (y - p) of the count's variance. Middle makes the
    loss least, with 1 standing in for the top anchor.
    """
    sums, n, low = list(accumulate(tails, initial=0)), len(tails), tails[0]

    def loss(i: int) -> int:
        """Up to the sum of the squares, which is the same for all i."""
        middle, below, above = tails[i], sums[i], sums[n] - sums[i]
        return (low + middle) * below - i * low * middle + (middle + one) * above - (n - i) * middle * one

    return low, tails[min(range(n), key=loss)]
