"""Finding low bounds: a threshold by bisection, and a plane by projected gradient ascent.

The lowest plane through each point defines a concave function of the shares, and the plane's gains
are its gradient. At its maximum, the plane's height comes down to the function's value.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest
from itertools import compress, islice, pairwise
from operator import mul, sub

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.probemax.problem import Probing
from exactstoch.probemax.proof.fixed import PRECISIONS
from exactstoch.probemax.proof.nodes import Node, threshold_bound, values_kept
from exactstoch.probemax.proof.planes import SHARE_BITS, WHOLE, Anchors, Plane, Relaxation

_SPARE_BITS = 56
# A step may fall below the last value, but not below all of this many.
_MEMORY = 5


@dataclass(frozen=True)
class Touch:
    """A plane, the point that it was made for, its `value` there, and the `anchors` that it stands on."""

    point: list[int]
    plane: Plane
    value: int
    anchors: tuple[Anchors, ...] = ()

    @classmethod
    def of(cls, point: list[int], plane: Plane) -> "Touch":
        return cls(point, plane, plane.constant + (sum(map(mul, point, plane.gains)) >> SHARE_BITS))

    def corner(self) -> list[int]:
        """The positions of the set nearest to the point: the highest shares, and then the highest gains."""
        ranks = list(zip(self.point, self.plane.gains, strict=True))
        return nlargest(self.plane.slots, range(len(ranks)), key=ranks.__getitem__)


class Steered(ABC):
    """A relaxation that chooses more of a plane than its point, and so makes its own touches."""

    @abstractmethod
    def touch(self, point: list[int]) -> Touch:
        """The value may lie a little below the plane, if that makes it smooth in the point."""

    @abstractmethod
    def between(self, first: Touch, second: Touch) -> Touch:
        """A mixture of two touches, with as low a plane as it can find."""


def best_threshold(problem: Probing, node: Node) -> Rational:
    """The value of a free variable at which `threshold_bound`, a convex function, is least.

    Excesses fall as the level rises. So a variable is set aside once its excess at the low end of the
    bisection is 0, or is less than the excesses of `slots` others at the high end.
    """
    levels = sorted({ZERO, *(value for j in node.free for value in problem.variables[j].values)})
    low, high = 0, len(levels) - 1
    at_low, to_beat = [problem.variables[j].mean for j in node.free], ZERO
    while low < high:
        middle = (low + high) // 2
        here, at_middle = threshold_bound(problem, node, levels[middle])
        there, at_next = threshold_bound(problem, node, levels[middle + 1])
        if there < here:
            low, at_low = middle + 1, at_next
        else:
            high, to_beat = middle, min(nlargest(node.slots, at_middle), default=ZERO)
        kept = [excess > 0 and excess >= to_beat for excess in at_low]
        node, at_low = replace(node, free=tuple(compress(node.free, kept))), list(compress(at_low, kept))
    return levels[low]


class Precision:
    """How many binary places the planes of an instance need."""

    def __init__(self, problem: Probing) -> None:
        values = sorted({ZERO, *(value for variable in problem.variables for value in variable.values)})
        self.top = values[-1]
        self._ceiling = values_kept(problem) * self.top
        spread = max((ceil(self.top / (high - low)) for low, high in pairwise(values)), default=1)
        finest = max((p.denominator for x in problem.variables for p in x.probabilities), default=1)
        self._least = _SPARE_BITS + spread.bit_length() + finest.bit_length()

    def near(self, value: Rational) -> int:
        """Enough to tell apart the closest numbers of the instance, in sets worth about `value`.

        Sets that nearly always reach the top value differ only in the little by which they fall short.
        """
        smallness = ceil(self.top / (self._ceiling - value)) if value < self._ceiling else 1
        wanted = self._least + smallness.bit_length()
        return next((bits for bits in PRECISIONS if bits >= wanted), PRECISIONS[-1])


def ascend(relaxation: Relaxation, start: Sequence[int], slots: int) -> Iterator[Touch]:
    """Yield a plane for each point tried, until the steps are too small to move a share.

    Steps are spectral: their length comes from the curvature seen along the step before.
    """
    here = touch_at(relaxation, project(start, slots))
    yield here
    recent = [here.value]
    # A variable's share moves by its gain divided by `stiffness`.
    stiffness = (max(here.plane.gains) >> SHARE_BITS + 1) + 1
    while True:
        moved = [share + gain // stiffness for share, gain in zip(here.point, here.plane.gains, strict=True)]
        point = project(moved, slots)
        step = list(map(sub, point, here.point))
        length = sum(map(mul, step, step))
        if length <= len(step):
            if here.plane.height == here.value or stiffness == 1 or len(recent) > 1:
                return
            stiffness = (stiffness >> SHARE_BITS) + 1
            continue
        there = touch_at(relaxation, point)
        yield there
        curvature = sum(map(mul, step, map(sub, here.plane.gains, there.plane.gains))) // length
        if there.value > min(recent[-_MEMORY:]):
            here, stiffness = there, max(curvature, stiffness >> 6, 1)
            recent.append(here.value)
        else:
            stiffness = max(curvature, 3 * stiffness)


def project(shares: Sequence[int], slots: int) -> list[int]:
    """The nearest point whose shares add up to `slots` wholes: shift, and then clip."""
    # As the shift comes down, a share starts to grow at one corner and is whole at the next.
    corners = sorted(
        [(share, 1) for share in shares] + [(share - WHOLE, -1) for share in shares], reverse=True
    )
    shift, growing, missing = corners[0][0], 0, slots * WHOLE
    for corner, change in corners:
        if growing * (shift - corner) >= missing:
            shift -= missing // growing
            break
        missing -= growing * (shift - corner)
        shift, growing = corner, growing + change
    full = shift + WHOLE
    point = [0 if share <= shift else WHOLE if share >= full else share - shift for share in shares]
    # The shift is a whole number. What that leaves over would drown small differences between gains.
    growing_places = (i for i, share in enumerate(shares) if shift <= share < full)
    for i in islice(growing_places, slots * WHOLE - sum(point)):
        point[i] += 1
    return point


def touch_at(relaxation: Relaxation, point: list[int]) -> Touch:
    if isinstance(relaxation, Steered):
        return relaxation.touch(point)
    return Touch.of(point, relaxation.plane(point))
