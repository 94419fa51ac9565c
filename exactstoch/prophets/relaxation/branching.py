"""The gamble at which to split a region."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from exactstoch.arithmetic.rational import Integer
from exactstoch.prophets.proof.regions import SHARE_BITS, WHOLE, Region, Tangent
from exactstoch.prophets.relaxation.bound import highest_sure, open_gambles


def pivot(region: Region, shares: Mapping[int, int], tangent: Tangent) -> int:
    """The split that should take most from the relaxation. It is never a variable's highest open gamble."""
    owner, options = region.gambles.owner, open_gambles(region)
    mixes: dict[int, list[int]] = {}
    for g in sorted(g for g, share in shares.items() if share < WHOLE):
        mixes.setdefault(owner[g], []).append(g)
    candidates = [_mixing_gain(region, shares, tangent, mix, options[j]) for j, mix in mixes.items()]
    gain, gamble = max([*candidates, _sure_gain(region, shares, options)])
    if not gain:
        gamble = next(iter(options.values()))[1]
    return _among_copies(region, shares, options, gamble)


def _mixing_gain(
    region: Region, shares: Mapping[int, int], tangent: Tangent, mix: Sequence[int], own: Sequence[int]
) -> tuple[Integer, int]:
    """About how much loss a variable avoids by mixing, from the variance of its intensity, and a pivot."""
    intensity, bits = region.gambles.intensity, region.gambles.bits
    best, lower = (Integer(0), mix[0]), 0
    for low, high in pairwise(mix):
        lower += shares[low]
        under, between = tangent.below[low], tangent.below[high] - tangent.below[low]
        spread = under * (intensity[low] - intensity[high]) ** 2 + between * intensity[high] ** 2
        gain = spread * lower * (WHOLE - lower) >> (2 * (SHARE_BITS + bits) + 1)
        best = max(best, (gain, _halfway(own, high, low)))
    return best


def _sure_gain(
    region: Region, shares: Mapping[int, int], options: Mapping[int, list[int]]
) -> tuple[Integer, int]:
    """The loss that the tangent ignores under the highest open sure gamble, and a pivot.

    The low part also takes the gambles just above the sure one. They are almost sure, and would
    otherwise need the same subtree again.
    """
    gambles, sure = region.gambles, highest_sure(region)
    hidden = Integer(0)
    if sure < 0:
        return hidden, sure
    for g, width in reversed(region.widths.items()):
        if g <= sure:
            hidden += width
        if hidden and g in shares:
            miss = gambles.decay(gambles.intensity[g] * shares[g] >> SHARE_BITS)
            hidden = hidden * miss >> gambles.bits
    own = options[gambles.owner[sure]]
    return hidden, _halfway(own, max(own, key=lambda g: shares.get(g, 0)), sure)


def _halfway(own: Sequence[int], high: int, low: int) -> int:
    """The gamble midway between two of a variable's `own`, which fall. It is under `high` if `low` is."""
    return own[(own.index(high) + own.index(low) + 1) // 2]


def _among_copies(
    region: Region, shares: Mapping[int, int], options: Mapping[int, list[int]], gamble: int
) -> int:
    """The same threshold in the copy at which the copies' total share up to that threshold runs out.

    Splitting there bounds how many copies pick low, which no exchange of copies can undo.
    """
    prize, first_copy = region.gambles.prize, region.gambles.first_copy
    kin = sorted(j for j in options if first_copy[j] == first_copy[region.gambles.owner[gamble]])
    low = sum(shares.get(g, 0) for j in kin for g in options[j] if prize[g] <= prize[gamble])
    highest, *others = options[kin[min(low >> SHARE_BITS, len(kin) - 1)]]
    return next((g for g in others if prize[g] <= prize[gamble] < prize[highest]), gamble)
