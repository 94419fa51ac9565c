"""The anchored line of ProbeTop-r, which counts likely and unlikely variables apart.

docs/certificates/top-r.md proves it. Units are those of `tangent`, and a slope u stands for u / WHOLE.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, count, pairwise
from operator import add, mul
from typing import TypeAlias

from exactstoch.arithmetic.grid import ceil_quotient, floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import require
from exactstoch.probemax.proof.planes import MAX_TABLE_BYTES, SHARE_BITS, WHOLE, Anchors, Plane, Rows, Span
from exactstoch.topr.proof.counts import NodeCounts, with_trials
from exactstoch.topr.proof.tangent import Tangents

MOST_ANCHORS = 32

# Entry [a][b] is at most the shortfall when a slots have the tail top, b have middle, and the rest low.
Table: TypeAlias = list[list[int]]


class Stretch:
    """Neighbouring strips with the same anchors, low <= middle <= top. No free tail on them is above top."""

    def __init__(self, counts: NodeCounts, strips: range, low: Rational, middle: Rational) -> None:
        fixed, cuts = counts.fixed, counts.strips.cuts
        self.strips, self.low, self.middle = strips, floor(low * fixed.one), floor(middle * fixed.one)
        tails = [tail for own in counts.strips.tails for _, end, tail in own if end > strips.start]
        self.top = max([self.middle, *tails])
        # The law of the taken variables' count, averaged over each strip and rounded down.
        self.laws = [tuple(area // (cuts[s + 1] - cuts[s]) for area in counts.areas[s]) for s in strips]
        self.tables = self._tables(counts)

    def intercept(self, law: tuple[int, ...], lower: int, upper: int) -> int:
        """The least, over the table, of the shortfall plus the weights of the tails. Weights round down."""
        at_middle = lower * (self.middle - self.low) >> SHARE_BITS
        at_top = at_middle + (upper * (self.top - self.middle) >> SHARE_BITS)
        rows = enumerate(self.tables[law])
        return min(a * at_top + int(min(map(add, row, count(0, at_middle)))) for a, row in rows)

    def spans(self, tails: list[Span], offset: int) -> Iterator[Span]:
        """A variable's weights: its tail between low and middle, and `offset` rows on, above middle."""
        for start, end, tail in tails:
            start, end = max(start, self.strips.start), min(end, self.strips.stop)
            if start < end and tail > self.low:
                yield start, end, min(tail, self.middle) - self.low
                if tail > self.middle:
                    yield offset + start, offset + end, tail - self.middle

    def _tables(self, counts: NodeCounts) -> dict[tuple[int, ...], Table]:
        """Terms are non-negative and rounded down. No row after one that starts with 0 can be least."""
        fixed, slots = counts.fixed, counts.node.slots

        def after_trials(first: list[int], chance: int, most: int) -> list[list[int]]:
            fixed.poll()
            return list(
                accumulate([[chance]] * most, lambda x, p: with_trials(x, p, fixed.bits), initial=first)
            )

        # Entry [c][i] is E[(r - i - M - Binomial(c, low))+]. A trial acts on these as it does on a law.
        shortfalls = {
            law: [row[::-1] for row in after_trials(list(accumulate(accumulate(law))), self.low, slots)]
            for law in set(self.laws)
        }
        tables: dict[tuple[int, ...], Table] = {law: [] for law in shortfalls}
        nobody = [fixed.one] + [0] * (fixed.r - 1)
        for a, likely in enumerate(after_trials(nobody, self.top, slots if self.top > self.middle else 0)):
            laws = after_trials(likely, self.middle, slots - a)
            for law, table in tables.items():
                fixed.poll()
                pairs = zip(laws, shortfalls[law][slots - a :: -1], strict=True)
                table.append([sum(map(mul, *pair)) >> fixed.bits for pair in pairs])
            if not any(table[-1][0] for table in tables.values()):
                break
        return tables


class AnchoredPlanes:
    """Planes that take the anchored line on some stretches, and the lines of `tangents` elsewhere."""

    def __init__(self, tangents: Tangents, stretches: Sequence[Stretch]) -> None:
        counts, strips = tangents.counts, tangents.counts.strips
        self.tangents, self.stretches = tangents, stretches
        self._anchored = {s for stretch in stretches for s in stretch.strips}
        spans = [[x for one in stretches for x in one.spans(own, strips.count)] for own in strips.tails]
        self.rows = Rows(counts.fixed, counts.node, 2 * strips.count, spans)

    def unanchored(self, point: Sequence[int]) -> Plane:
        """The plane that claims no shortfall on the stretches."""
        return self.tangents.plane(point, self._anchored)

    def lowered(self, rest: Plane, slopes: Sequence[Sequence[tuple[int, int]]]) -> Plane:
        """An `unanchored` plane, less the lines with a lower and an upper slope on each anchored strip."""
        fixed, strips = self.tangents.counts.fixed, self.tangents.counts.strips
        total, scaled = 0, [0] * (2 * strips.count)
        for stretch, pairs in zip(self.stretches, slopes, strict=True):
            previous, intercept = None, 0
            for s, law, (lower, upper) in zip(stretch.strips, stretch.laws, pairs, strict=True):
                fixed.poll()
                if previous != (law, lower, upper):
                    previous, intercept = (law, lower, upper), stretch.intercept(law, lower, upper)
                area = (strips.cuts[s + 1] - strips.cuts[s]) * fixed.one
                total += intercept * area
                scaled[s] = ceil_quotient(lower * area, WHOLE)
                scaled[strips.count + s] = ceil_quotient(upper * area, WHOLE)
        gains = map(add, rest.gains, self.rows.plane(0, scaled).gains)
        return Plane(rest.constant - total, list(gains), rest.slots, rest.unit)


def anchored_bytes(counts: NodeCounts, strips: int) -> int:
    """A generous size for the tables of so many anchored strips."""
    slots, fixed = counts.node.slots, counts.fixed
    return (strips + 2) * (slots + 1) * (slots + fixed.r + 2) * (48 + fixed.bits // 4)


def anchored_plane(tangents: Tangents, point: Sequence[int], anchors: Sequence[Anchors]) -> Plane:
    """The plane that a step names. Raises `InvalidProof` if its anchors are out of range."""
    counts = tangents.counts
    require(len(anchors) <= MOST_ANCHORS, f"a plane may have at most {MOST_ANCHORS} entries of anchors")
    ranges = [range(entry.start, entry.start + len(entry.slopes)) for entry in anchors]
    edges = [0, *(edge for strips in ranges for edge in (strips.start, strips.stop)), counts.strips.count]
    in_order = all(ranges) and all(low <= high for low, high in pairwise(edges))
    require(in_order, "anchors must cover strips of the node, in order and each once")
    require(all(0 <= x.low <= x.middle <= 1 for x in anchors), "anchors must have 0 <= low <= middle <= 1")
    slopes = [entry.slopes for entry in anchors]
    in_range = all(0 <= slope <= WHOLE for pairs in slopes for pair in pairs for slope in pair)
    require(in_range, f"slopes must be from 0 to {WHOLE}")
    size = anchored_bytes(counts, sum(map(len, ranges)))
    require(size <= MAX_TABLE_BYTES, "its anchors need too much memory")
    stretches = [Stretch(counts, strips, x.low, x.middle) for strips, x in zip(ranges, anchors, strict=True)]
    planes = AnchoredPlanes(tangents, stretches)
    return planes.lowered(planes.unanchored(point), slopes)
