"""From a mixed point to a real choice of gambles."""

from collections.abc import Collection, Mapping
from itertools import chain

from exactstoch.arithmetic.rational import Integer
from exactstoch.core.budget import Budget
from exactstoch.prophets.proof.regions import Region
from exactstoch.prophets.relaxation.bound import Chain, open_gambles


def rounded(region: Region, shares: Mapping[int, int]) -> set[int]:
    """Each open variable's gamble with the greatest share."""
    owner = region.gambles.owner
    return set({owner[g]: g for g in sorted(shares, key=shares.__getitem__)}.values())


def polished(region: Region, choice: Collection[int], rounds: int, budget: Budget) -> set[int]:
    """The choice after each variable has had some turns to pick its best gamble against the others."""
    gambles, one = region.gambles, 1 << region.gambles.bits
    misses = {g: int(gambles.miss[g] * one // 1) for g in region.widths}
    losses = Chain(region.widths, {g: misses[g] for g in choice}, gambles.bits)
    picks = {gambles.owner[g]: g for g in choice}
    options = open_gambles(region)
    for _ in range(rounds):
        before = dict(picks)
        for j, own in options.items():
            if budget.expired():
                break
            losses.set(picks[j], one)
            # The current pick comes first, so that a tie changes nothing.
            picks[j] = max(dict.fromkeys([picks[j], *own]), key=lambda g: (one - misses[g]) * losses.below(g))
            losses.set(picks[j], misses[picks[j]])
        if picks == before:
            break
    return set(picks.values())


def loss_of(region: Region, choice: Collection[int]) -> Integer:
    """A choice's loss in the unit of widths, rounded down."""
    loss, miss = Integer(0), region.gambles.miss
    for g, width in reversed(region.widths.items()):
        loss += width
        if g in choice:
            loss = loss * miss[g].numerator // miss[g].denominator
    return loss + region.settled


def order_of(region: Region, choice: Collection[int]) -> list[int]:
    """The variables by falling prize, the order in which the first gamble to pay is the best that pays."""
    return [region.gambles.owner[g] for g in sorted(chain(choice, *region.fixed), reverse=True)]
