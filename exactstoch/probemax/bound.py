"""The search for a low plane: projected gradient ascent on the relaxation, with spectral steps.

The lowest plane through each point defines a concave function of the shares, and the plane's gains
are its gradient. At its maximum, the plane's height comes down to the function's value.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import mul, sub

from exactstoch.arithmetic.grid import ceil
from exactstoch.probemax.planes import SHARE_BITS, WHOLE, Plane, Relaxation
from exactstoch.probemax.problem import Probing
from exactstoch.probemax.proof import MAX_BITS

_SPARE_BITS = 56
# A step may fall below the last value, but not below all of this many.
_MEMORY = 5


@dataclass(frozen=True)
class Touch:
    """A plane, the point that it was made for, and its `value` there."""

    point: list[int]
    plane: Plane
    value: int


def precision(problem: Probing) -> int:
    """Binary places enough to tell apart the closest values and probabilities of the instance."""
    values = sorted({value for variable in problem.variables for value in variable.values})
    gaps = [high - low for low, high in pairwise(values)]
    spread = ceil(values[-1] / min(gaps)) if gaps else 1
    finest = max((p.denominator for x in problem.variables for p in x.probabilities), default=1)
    return min(_SPARE_BITS + spread.bit_length() + finest.bit_length(), MAX_BITS)


def ascend(relaxation: Relaxation, start: Sequence[int], slots: int) -> Iterator[Touch]:
    """Yield a plane for each point tried, until no step of one share improves."""
    here = _touch(relaxation, project(start, slots))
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
        there = _touch(relaxation, point)
        yield there
        curvature = sum(map(mul, step, map(sub, here.plane.gains, there.plane.gains))) // length
        if there.value > min(recent[-_MEMORY:]):
            here, stiffness = there, max(curvature, stiffness >> 6, 1)
            recent.append(here.value)
        else:
            stiffness = max(curvature, 3 * stiffness)


def project(shares: Sequence[int], slots: int) -> list[int]:
    """The nearest point whose shares add up to `slots` wholes, or just less: shift, and then clip."""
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
    return [0 if share <= shift else WHOLE if share >= full else share - shift for share in shares]


def _touch(relaxation: Relaxation, point: list[int]) -> Touch:
    plane = relaxation.plane(point)
    return Touch(point, plane, plane.constant + (sum(map(mul, point, plane.gains)) >> SHARE_BITS))
