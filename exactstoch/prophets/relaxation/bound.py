"""Finding a tight tangent: the least loss when each variable may mix its gambles' intensities.

That loss is convex in the shares. We lower it by moving shares between two gambles of one variable.
Nothing here needs to be accurate, because every point gives a true bound.
"""

from collections.abc import Collection, Mapping
from itertools import accumulate, pairwise

from exactstoch.arithmetic.rational import Integer
from exactstoch.core.budget import Budget
from exactstoch.prophets.proof.regions import SHARE_BITS, WHOLE, Region, Tangent

_LN_2 = 11629080  # in units of 1 / WHOLE
# A descent leaves alone the shares whose regret is this many times less than the greatest.
_WORTH_MOVING = 256


class Chain:
    """A region's loss as a function of some open gambles' misses, in a tree of partial results.

    `widths` has those gambles, highest first, each with the width down to the next of them.
    """

    def __init__(self, widths: Mapping[int, Integer], misses: Mapping[int, int], bits: int) -> None:
        self._bits = bits
        size = 1 << (len(widths) - 1).bit_length()
        self._leaf = {g: leaf for leaf, g in enumerate(widths, size)}
        coarsening = max(0, sum(widths.values(), Integer(0)).bit_length() - bits)
        self._widths = {g: int(width >> coarsening) for g, width in widths.items()}
        self._miss = miss = [1 << bits] * (2 * size)
        self._loss = loss = [0] * (2 * size)
        for g, leaf in self._leaf.items():
            miss[leaf] = misses.get(g, 1 << bits)
            loss[leaf] = self._widths[g] * miss[leaf] >> bits
        for node in range(size - 1, 0, -1):
            miss[node] = miss[2 * node] * miss[2 * node + 1] >> bits
            loss[node] = loss[2 * node] + (miss[2 * node] * loss[2 * node + 1] >> bits)

    def set(self, gamble: int, new_miss: int) -> None:
        bits, miss, loss = self._bits, self._miss, self._loss
        node = self._leaf[gamble]
        miss[node], loss[node] = new_miss, self._widths[gamble] * new_miss >> bits
        while node > 1:
            high, low, node = node & -2, node | 1, node >> 1
            miss[node] = miss[high] * miss[low] >> bits
            loss[node] = loss[high] + (miss[high] * loss[low] >> bits)

    def below(self, gamble: int) -> int:
        """The part of the loss that lies under the gamble's prize."""
        bits, miss, loss = self._bits, self._miss, self._loss
        node = self._leaf[gamble]
        part = loss[node]
        while node > 1:
            if node & 1:
                part = part * miss[node - 1] >> bits
            else:
                part += miss[node] * loss[node + 1] >> bits
            node >>= 1
        return part


def widths_between(region: Region, kept: Collection[int]) -> dict[int, Integer]:
    """The width from each of some open gambles down to the next of them, highest first."""
    under = dict(zip(reversed(region.widths), accumulate(reversed(region.widths.values())), strict=True))
    falling = sorted(kept, reverse=True)
    return {g: under[g] - under.get(lower, 0) for g, lower in pairwise([*falling, -1])}


def inherited(region: Region, shares: Mapping[int, int]) -> dict[int, int]:
    """Shares for a region. Those of gambles no longer open go to the variable's nearest open one."""
    owner = region.gambles.owner
    options = open_gambles(region)
    result: dict[int, int] = {}
    for g, share in shares.items():
        if owner[g] in options:
            heir = g if g in region.widths else min(options[owner[g]], key=lambda other: abs(other - g))
            result[heir] = result.get(heir, 0) + share
    return result


def open_gambles(region: Region) -> dict[int, list[int]]:
    """Each open variable's gambles, highest first."""
    options: dict[int, list[int]] = {}
    for g in region.widths:
        options.setdefault(region.gambles.owner[g], []).append(g)
    return options


def highest_sure(region: Region) -> int:
    """The open gamble under which a tangent sees no loss, or -1."""
    return next((g for g in region.widths if not region.gambles.intensity[g]), -1)


def descend(region: Region, shares: dict[int, int], tangent: Tangent, budget: Budget) -> int:
    """Move the shares that `tangent` regrets most, and return the number of moves."""
    gambles = region.gambles
    owner, intensity = gambles.owner, gambles.intensity

    def miss(g: int) -> int:
        return gambles.decay(intensity[g] * shares.get(g, 0) >> SHARE_BITS) if intensity[g] else 0

    favourite = {owner[g]: g for g, regret in tangent.regrets.items() if not regret}
    regretted = sorted(((share * tangent.regrets[g], g) for g, share in shares.items()), reverse=True)
    sure = highest_sure(region)
    misses = {g: miss(g) for g in shares if g > sure} | ({sure: 0} if sure >= 0 else {})
    chain = Chain(widths_between(region, {*shares, *favourite.values(), *misses}), misses, gambles.bits)
    moves = 0
    for regret, source in regretted:
        if _WORTH_MOVING * regret <= regretted[0][0] or budget.expired():
            break
        low, high = sorted((source, favourite[owner[source]]))
        wanted = _best_transfer(
            chain.below(low), chain.below(high), intensity[low], intensity[high], gambles.bits
        )
        transfer = max(-shares.get(low, 0), min(wanted, shares.get(high, 0)))
        if transfer:
            moves += 1
            for g, change in ((low, transfer), (high, -transfer)):
                if share := shares.pop(g, 0) + change:
                    shares[g] = share
                chain.set(g, miss(g))
    return moves


def _best_transfer(
    under_low: int, under_high: int, low_intensity: int, high_intensity: int, bits: int
) -> int:
    """About the best share d to move from a high gamble to a low one, whose intensity is greater.

    It minimises A exp(-d (low - high)) + B exp(d high), for the losses A under and B between the prizes.
    """
    saved = under_low * (low_intensity - high_intensity)
    spent = (under_high - under_low) * high_intensity
    if saved <= 0 or spent <= 0:
        return WHOLE if saved > 0 else -WHOLE
    doublings = saved.bit_length() - spent.bit_length()
    if abs(doublings) > 2:
        return (doublings * _LN_2 << bits) // low_intensity
    # ln(a / b) is a little more than 2 (a - b) / (a + b) in size, so this never overshoots.
    return (2 * WHOLE * (saved - spent) << bits) // ((saved + spent) * low_intensity)
