"""Sets of choices of gambles, and bounds on such a set.

A choice's E[max] is the top prize less a *loss*: the integral over z of the probability that every
chosen gamble with a prize above z misses. Bounds here are lower bounds on the loss, and always round down.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.prophets.problem.stopping import chained
from exactstoch.prophets.proof.gambles import Gambles

SHARE_BITS = 24
WHOLE = 1 << SHARE_BITS


class Tangent(NamedTuple):
    """Every choice in a region loses `loss` plus the `regrets` of its open gambles, or more.

    Their unit is top * 2^-(precision + bits). `below` holds the tangent point's own loss under each
    prize, in the unit of widths, from the lowest prize up.
    """

    loss: Integer
    regrets: dict[int, Integer]
    below: dict[int, Integer]


@dataclass(frozen=True)
class Region:
    """The choices in which some gambles are `fixed`, and each other variable picks among the open ones.

    `widths` has the open gambles, highest first. Each stands for the stretch of z from the next open
    prize up to its own, weighted by the probability that the fixed gambles above z miss. `settled` is
    the same for the stretch above them all. The unit is top * 2^-precision. `fixed` is kept in batches,
    which a region shares with those made from it.
    """

    gambles: Gambles
    precision: int
    widths: dict[int, Integer]
    settled: Integer
    fixed: tuple[tuple[int, ...], ...]

    @staticmethod
    def of_all_choices(gambles: Gambles, precision: int) -> "Region":
        scale = 2**precision / gambles.top
        levels = [floor(prize * scale) for prize in gambles.prize]
        # For real a <= b, floor(b) - floor(a) - 1 <= b - a, so no stretch is widened.
        widths = [Integer(max(0, high - low - 1)) for low, high in pairwise([0, *levels])]
        return Region(gambles, precision, dict(reversed(list(enumerate(widths)))), Integer(0), ()).without(())

    def loss_at(self, value: Rational) -> Integer:
        """The least loss, in the unit of tangents, which shows that E[max] <= value."""
        return Integer(ceil((1 - value / self.gambles.top) * 2 ** (self.precision + self.gambles.bits)))

    def without(self, dropped: Collection[int]) -> "Region":
        """The choices that avoid some open gambles. A variable with one gamble left becomes fixed."""
        owner, miss = self.gambles.owner, self.gambles.miss
        left = Counter(owner[g] for g in self.widths if g not in dropped)
        above, all_miss = -1, Integer(1) << self.precision
        widths, fixed = {above: self.settled}, []
        for g, width in self.widths.items():
            if g in dropped:
                pass
            elif left[owner[g]] > 1:
                above, widths[g] = g, Integer(0)
            else:
                fixed.append(g)
                all_miss = all_miss * miss[g].numerator // miss[g].denominator
            widths[above] += width * all_miss >> self.precision
        settled = widths.pop(-1)
        batches = (*self.fixed, tuple(fixed)) if fixed else self.fixed
        return Region(self.gambles, self.precision, widths, settled, batches)

    def part(self, pivot: int, high: bool) -> "Region | None":
        """The choices in which the pivot's variable picks above the pivot, or else not above it.

        Exchanging copies changes no value, so we may suppose that their prizes do not fall as their
        index rises. A high part then binds the later copies too, and a low part the earlier ones.
        The part is `None` when that leaves some variable nothing.
        """
        prize, owner, first_copy = self.gambles.prize, self.gambles.owner, self.gambles.first_copy
        j = owner[pivot]
        kin = {g for g in self.widths if first_copy[owner[g]] == first_copy[j]}
        if high:
            dropped = {g for g in kin if owner[g] >= j and prize[g] <= prize[pivot]}
        else:
            dropped = {g for g in kin if owner[g] <= j and prize[g] > prize[pivot]}
        if {owner[g] for g in dropped} <= {owner[g] for g in kin - dropped}:
            return self.without(dropped)
        return None

    def tangent(self, shares: Mapping[int, int]) -> Tangent:
        """The bound that touches the point at which each open gamble has a share of its intensity.

        Where the chosen gambles above z have intensity y in all, they miss with probability exp(-y)
        or more. For any Y and 0 <= h <= exp(-Y), that is at least h (1 + Y - y), which is linear in
        the choice. Y comes from the shares. Under an open sure gamble h is 0, so y does not matter.

        Here Y is the sum of `point` above z, h is a product of factors <= exp(-point[g]), and a stretch's
        mass is <= its width times h. The loss is never negative, so a smaller mass keeps the inequality.
        """
        gambles, bits = self.gambles, self.gambles.bits
        intensity, owner = gambles.intensity, gambles.owner
        point = {g: intensity[g] * share >> SHARE_BITS for g, share in shares.items()}
        height, masses = 1 << bits, []
        for g, width in self.widths.items():
            if not intensity[g]:
                height = 0
            elif height and g in point:
                height = height * gambles.decay(point[g]) >> bits
            masses.append(width * height >> bits)
        total, below, gains, best = Integer(0), {}, {}, dict[int, Integer]()
        for g, mass in zip(reversed(self.widths), reversed(masses), strict=True):
            below[g] = total = total + mass
            gains[g] = gain = intensity[g] * total
            if gain >= best.get(owner[g], 0):
                best[owner[g]] = gain
        loss = sum((y * below[g] for g, y in point.items()), (self.settled + total) << bits)
        regrets = {g: best[owner[g]] - gain for g, gain in gains.items()}
        return Tangent(loss - sum(best.values()), regrets, below)

    def ceiling(self) -> Rational:
        """The exact E[max] when each variable has both the best prize and the best odds left to it.

        E[max] rises with both, so no choice in the region is worth more.
        """
        gambles = self.gambles
        prizes, misses = dict[int, Rational](), dict[int, Rational]()
        for g in sorted(chain(self.widths, *self.fixed)):
            prizes[gambles.owner[g]] = gambles.prize[g]
            misses.setdefault(gambles.owner[g], gambles.miss[g])
        order = sorted(prizes, key=prizes.__getitem__, reverse=True)
        return chained((prizes[j] * (1 - misses[j]), misses[j]) for j in order)
