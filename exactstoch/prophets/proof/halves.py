"""The exact best choice of a region with only two open prizes, by meeting in the middle.

Let U be the probability that the chosen open gambles with the high prize all miss, and V that all chosen
open gambles do. The loss is then c + a U + b V, where a, b >= 0 and c are the same for every choice.
Both U and V are products over the variables, so they split into a factor for each half of them.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import TypeAlias

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.prophets.proof.regions import Region

MAX_HALF_BYTES = 2**28

# Factors of U and of V, and the gambles that give them as the bits of a number.
_Factors: TypeAlias = tuple[Rational, Rational, int]


def pairs_of(region: Region) -> list[tuple[int, int]] | None:
    """Each open variable's high and low gamble, or `None` if `best_choice` does not apply.

    A variable's gambles have different prizes, so with two open prizes it has one open gamble at each.
    """
    gambles, own = region.gambles, dict[int, list[int]]()
    if len({gambles.prize[g] for g in region.widths}) != 2 or not all(gambles.miss[g] for g in region.widths):
        return None
    for g in region.widths:
        own.setdefault(gambles.owner[g], []).append(g)
    return [(high, low) for high, low in own.values()] if half_bytes(region) <= MAX_HALF_BYTES else None


def half_bytes(region: Region) -> int:
    """About the size of one half's factors, if each open variable has two gambles."""
    bits = sum(region.gambles.miss[g].denominator.bit_length() for g in region.widths)
    return (256 + bits // 4) << (len(region.widths) + 2) // 4


def best_choice(
    region: Region, pairs: Sequence[tuple[int, int]], poll: Callable[[], None] = lambda: None
) -> tuple[Rational, int]:
    """The greatest E[max] in the region, and the open gambles of such a choice as the bits of a number.

    For given factors of one half, the loss is linear in those of the other, with weights >= 0. It is
    therefore least at the corner of their lower convex hull where the slope passes that of the weights.
    """
    gambles = region.gambles
    weights, level, all_miss, passed = [ZERO] * 3, gambles.top, ONE, 0
    for g in sorted(chain(pairs[0], *region.fixed), reverse=True):
        weights[passed] += all_miss * (level - gambles.prize[g])
        level = gambles.prize[g]
        if g in pairs[0]:
            passed += 1
        else:
            all_miss *= gambles.miss[g]
    c, a, b = weights[0], weights[1], weights[2] + all_miss * level
    corners = _lower_hull(_products(region, pairs[::2], poll), poll)
    slopes = [_slope(left, right) for left, right in pairwise(corners)]

    def completed(u: Rational, v: Rational, picked: int) -> tuple[Rational, int]:
        poll()
        u, v = a * u, b * v
        other_u, other_v, others = corners[bisect_left(slopes, -u / v) if v else 0]
        return gambles.top - c - (u * other_u + v * other_v), picked | others

    return max(completed(*factors) for factors in _products(region, pairs[1::2], poll))


def _products(region: Region, pairs: Sequence[tuple[int, int]], poll: Callable[[], None]) -> list[_Factors]:
    miss, products = region.gambles.miss, [(ONE, ONE, 0)]
    for high, low in pairs:
        poll()
        highs = [(u * miss[high], v * miss[high], picked | 1 << high) for u, v, picked in products]
        products = highs + [(u, v * miss[low], picked | 1 << low) for u, v, picked in products]
    return products


def _lower_hull(points: list[_Factors], poll: Callable[[], None]) -> list[_Factors]:
    """The corners by rising U, as long as V falls."""
    hull: list[_Factors] = []
    for point in sorted(points):
        poll()
        if not hull or point[1] < hull[-1][1]:
            while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], point):
                hull.pop()
            hull.append(point)
    return hull


def _slope(left: _Factors, right: _Factors) -> Rational:
    return (right[1] - left[1]) / (right[0] - left[0])
