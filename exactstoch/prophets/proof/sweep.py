"""A DP over a region's gambles from the highest prize down, in which a tangent discards most states."""

from collections.abc import Callable, Mapping
from itertools import chain
from typing import NamedTuple, TypeAlias

from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.prophets.proof.regions import SHARE_BITS, Region


class Start(NamedTuple):
    """The high part of a choice: the open gambles `picked` so far, as the bits of a number.

    The choice beats the bound just when the E[max] of its lower gambles is above `to_beat`. They must then
    lose less than `allowed`, in the unit of tangents. `gains` adds up the best gain, in the tangent, that
    is left to each variable that has not picked.
    """

    to_beat: Rational
    allowed: Integer
    gains: Integer
    picked: int


# The starts, by the set of variables that have picked. The set is given as the bits of a number.
Starts: TypeAlias = dict[int, Start]


def better_choices(
    region: Region, shares: Mapping[int, int], bound: Rational, watch: Callable[[Starts], None]
) -> list[int]:
    """The `picked` of some choices that are worth more than the bound, if the region has any.

    Two starts with the same variables have the same endings, so the one with less to beat is enough.
    A start is discarded when the tangent shows that each of its endings loses all that is allowed.
    `watch` sees the starts before each gamble, and may raise.
    """
    gambles, bits = region.gambles, region.gambles.bits
    below = region.tangent(shares).below
    point = {g: gambles.intensity[g] * share >> SHARE_BITS for g, share in shares.items()}
    best, next_best, point_gains, total = dict[int, Integer](), {}, {}, Integer(0)
    for g, mass in below.items():
        j = gambles.owner[g]
        next_best[g], point_gains[g] = best.get(j), total
        best[j] = max(best.get(j, Integer(0)), gambles.intensity[g] * mass)
        total += point.get(g, 0) * mass
    starts = {0: Start(bound, region.loss_at(bound), sum(best.values(), Integer(0)), 0)}
    height, width, better = 1 << bits, region.settled << bits, []
    for g in sorted(chain(region.widths, *region.fixed), reverse=True):
        watch(starts)
        j, miss, prize = gambles.owner[g], gambles.miss[g], gambles.prize[g]
        paid, before, starts = prize * (1 - miss), starts, {}
        if not miss:
            # Nothing under a sure gamble counts, so the starts that pick it end here.
            ending = (s for key, s in before.items() if not key >> j & 1)
            better += [s.picked | 1 << g for s in ending if prize > s.to_beat]
        if g not in region.widths:
            starts = {key: Start((s.to_beat - paid) / miss, *s[1:]) for key, s in before.items() if miss}
            continue
        # This is the tangent's own height, of which every lower mass has a factor.
        height = height * gambles.decay(point.get(g, 0)) >> bits if gambles.intensity[g] else 0
        later = next_best[g]
        for key, (to_beat, allowed, gains, picked) in before.items():
            allowed, options = allowed - width, []
            if key >> j & 1:
                options.append((key, Start(to_beat, allowed, gains, picked)))
            else:
                gains -= best[j]
                if later is not None:
                    options.append((key, Start(to_beat, allowed, gains + later, picked)))
                if miss:
                    allowed = -(-allowed * miss.denominator // miss.numerator)
                    start = Start((to_beat - paid) / miss, allowed, gains, picked | 1 << g)
                    options.append((key | 1 << j, start))
            for placed, start in options:
                least = _least_loss(below[g], point_gains[g] - start.gains, bits)
                hopeless = start.allowed <= 0 or start.allowed * height < least
                if not hopeless and (placed not in starts or start.to_beat < starts[placed].to_beat):
                    starts[placed] = start
        best[j], width = later or Integer(0), region.widths[g] << bits
    return better + [start.picked for start in starts.values() if start.to_beat < 0]


def _least_loss(mass: Integer, shortfall: Integer, bits: int) -> Integer:
    """At most mass * exp(x) * 4^bits, where x = shortfall / mass in units of 2^-bits.

    By Jensen's inequality, that is at most the tangent's height times the loss of any ending.
    For every x, exp(x) >= 1 + x + x^2 / 2 + x^3 / 6.
    """
    if not mass:
        return mass
    x = shortfall // mass
    return mass * ((((1 << bits) + x) << bits) + (x * x * ((3 << bits) + x) >> bits) // 6)
