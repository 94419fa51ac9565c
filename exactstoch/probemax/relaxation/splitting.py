"""The steps that make a node smaller, each as strong as the checker allows."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.variables import copies
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Probing
from exactstoch.probemax.proof.nodes import Node, dominates, sure_level
from exactstoch.probemax.proof.planes import WHOLE, Band
from exactstoch.probemax.proof.rules import Branch, Narrow
from exactstoch.probemax.relaxation.bound import Touch


def narrowing(
    node: Node, touch: Touch, bits: int, cutoff: Rational, bands: tuple[Band, ...] | None = None
) -> tuple[Narrow, Rational]:
    """Decide what every set above `cutoff` agrees on. Also returns a bound on the sets ruled out."""
    plane = touch.plane
    allowed = floor(cutoff / plane.unit)
    take, drop, discarded = [], [], 0
    for position, j in enumerate(node.free):
        if (height := plane.height_without(position)) <= allowed:
            take.append(j)
        elif (height := plane.height_with(position)) <= allowed:
            drop.append(j)
        else:
            continue
        discarded = max(discarded, height)
    step = Narrow(bits, tuple(touch.point), tuple(take), tuple(drop), bands, touch.anchors)
    return step, discarded * plane.unit


def first_copies(problem: Probing) -> dict[int, int]:
    """For each variable that has copies, the first of them."""
    groups = copies(variable.atoms for variable in problem.variables)
    return {j: group[0] for group in groups if len(group) > 1 for j in group}


def packed(node: Node, touch: Touch, laws: Mapping[int, int]) -> Touch:
    """The touch with the shares of copies moved to the first of them, leaving at most one fraction."""
    left: Counter[int] = Counter()
    for j, share in zip(node.free, touch.point, strict=True):
        if j in laws:
            left[laws[j]] += share
    point = list(touch.point)
    for position, j in enumerate(node.free):
        if j in laws:
            point[position] = min(left[laws[j]], WHOLE)
            left[laws[j]] -= point[position]
    return Touch(point, touch.plane, touch.value, touch.anchors)


def most_fractional(problem: Probing, node: Node, touch: Touch, among: tuple[int, ...]) -> int:
    """The most fractional of the variables that dominate the one whose share is overrated most.

    With a share s, a variable that reaches a level with probability p is overrated there by about
    s (1 - s) p^2 / 2, while its gain counts p. So deciding a long shot hardly lowers the bound. Dropping a
    variable drops all that it dominates, and so keeps the share from just moving to a similar variable.
    """
    variables, level = problem.variables, sure_level(problem, node)
    scores = {
        j: (share * (WHOLE - share) * gain, share * gain, j)
        for j, share, gain in zip(node.free, touch.point, touch.plane.gains, strict=True)
    }
    fractional = sorted((j for j in among if scores[j][0]), key=scores.__getitem__, reverse=True)
    if not fractional:
        return max(among, key=scores.__getitem__)
    overrated = max(fractional, key=lambda j: scores[j][0] * _mean_tail(variables[j]))
    return next(j for j in fractional if dominates(variables[j], variables[overrated], level))


def _mean_tail(variable: Distribution) -> Rational:
    """The integral of p^2 over that of p, where p = P(X >= level), for a variable that can be positive."""
    stretches = pairwise((ZERO, *variable.values))
    return sum(((high - low) * variable.tail(high) ** 2 for low, high in stretches), ZERO) / variable.mean


def heaviest(problem: Probing, node: Node, touch: Touch, among: tuple[int, ...]) -> int:
    """The variable in use of highest mean. Planes overrate likely variables most, but not once taken."""
    share = dict(zip(node.free, touch.point, strict=True))
    return max(among, key=lambda j: (share[j] > 0, problem.variables[j].mean, j))


def branching(problem: Probing, node: Node, pivot: int) -> Branch:
    """Branch with all the dominance there is. Of variables that dominate each other, the first is better."""
    variables, level = problem.variables, sure_level(problem, node)
    better, worse = [], []
    for j in node.free:
        if j != pivot:
            above = dominates(variables[j], variables[pivot], level)
            below = dominates(variables[pivot], variables[j], level)
            if above and (j < pivot or not below):
                better.append(j)
            elif below:
                worse.append(j)
    return Branch(pivot, tuple(better), tuple(worse))
