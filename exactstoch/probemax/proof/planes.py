"""Linear bounds on the sets of a node, put together level by level.

If N values reach a level, the set falls short of r there by (r - N)+. Its value is r times the top
value, less the integral of the expected shortfall. A relaxation bounds the shortfall on each strip
of levels from below, by a line in some sums over the chosen variables. The lines add up to a plane.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Protocol, TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.probemax.problem import Probing
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node, values_kept

# A point gives each free variable a share, from 0 to WHOLE, of being chosen.
SHARE_BITS = 20
WHOLE = 1 << SHARE_BITS

# The memory that one plane may ask of the checker.
MAX_TABLE_BYTES = 2**30

# (start, end, weight): the same weight in each of the rows start to end - 1.
Span: TypeAlias = tuple[int, int, int]


class Band(Record, frozen=True):
    """ProbeTop-r only: the cap and the hazard that a plane uses from strip `start` up."""

    start: int
    cap: Rational
    hazard: int


class Anchors(Record, frozen=True):
    """ProbeTop-r only: two tails, and the two slopes of the anchored line on each strip from `start` up."""

    start: int
    low: Rational
    middle: Rational
    slopes: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Plane:
    """No set of the node is worth more than `unit` times (`constant` + the `gains` of its free variables).

    Gains are at least 0 and follow the order of `node.free`. There is at least one slot.
    """

    constant: int
    gains: list[int]
    slots: int
    unit: Rational

    @cached_property
    def height(self) -> int:
        """The plane's maximum over the node."""
        return self.constant + sum(self._ranked[: self.slots])

    def height_with(self, position: int) -> int:
        """The maximum over the sets that hold a free variable: it displaces the last of the best."""
        return self.height - max(self._ranked[self.slots - 1] - self.gains[position], 0)

    def height_without(self, position: int) -> int:
        """The maximum over the sets that lack a free variable: the first of the rest replaces it."""
        return self.height - max(self.gains[position] - self._ranked[self.slots], 0)

    @cached_property
    def _ranked(self) -> list[int]:
        return [*sorted(self.gains, reverse=True), 0]


class Relaxation(Protocol):
    @property
    def bands(self) -> tuple[Band, ...] | None:
        """What a step must name besides its point, for the checker to arrive at the same plane."""

    def plane(self, point: Sequence[int]) -> Plane:
        """A plane that is valid whatever the point, and is lowest near it."""


Relax: TypeAlias = Callable[[FixedPoint, Node], Relaxation]


def table_bytes(problem: Probing, node: Node, bits: int) -> int:
    """A generous size for a relaxation's tables, which hold r numbers for each strip."""
    strips = len({value for j in node.free for value in problem.variables[j].values}) + 1
    return strips * values_kept(problem) * (128 + bits)


class Strips:
    """The ranges of levels on which no free variable's tail changes.

    Strip s holds the levels above cuts[s], up to cuts[s + 1]. `tails` gives, for each free
    variable, its probability of reaching each strip.
    """

    def __init__(self, fixed: FixedPoint, node: Node) -> None:
        self.cuts = sorted({0, fixed.one, *(level for j in node.free for level, _ in fixed.steps[j])})
        self.count = len(self.cuts) - 1
        position = {level: s for s, level in enumerate(self.cuts)}
        self.tails: list[list[Span]] = []
        for j in node.free:
            start, spans = 0, []
            for level, tail in fixed.steps[j]:
                spans.append((start, position[level], tail))
                start = position[level]
            self.tails.append(spans)


class Rows:
    """Sums over the chosen variables. `spans` gives each free variable's weight in each row."""

    def __init__(self, fixed: FixedPoint, node: Node, count: int, spans: list[list[Span]]) -> None:
        self._count, self._spans, self._slots = count, spans, node.slots
        # A gain is a width times a probability times a weight, each in fixed point.
        self._unit = fixed.top / fixed.one**3
        self._ceiling = fixed.r * fixed.one**3

    def sums(self, point: Sequence[int]) -> list[int]:
        """Each row's sum when the variables count by their shares."""
        changes = [0] * (self._count + 1)
        for share, spans in zip(point, self._spans, strict=True):
            if share:
                for start, end, weight in spans:
                    change = share * weight
                    changes[start] += change
                    changes[end] -= change
        return [total >> SHARE_BITS for total in accumulate(changes[:-1])]

    def plane(self, intercept: int, slopes: Iterable[int]) -> Plane:
        """The plane that follows from: shortfall >= intercept - the sum of slope times row."""
        below = list(accumulate(slopes, initial=0))
        gains = [
            sum([weight * (below[end] - below[start]) for start, end, weight in spans])
            for spans in self._spans
        ]
        return Plane(self._ceiling - intercept, gains, self._slots, self._unit)
