"""Tangents that know how many variables pick in each band of prizes.

`cuts` divide the gambles into bands: a gamble's band is the number of cuts that are at most its number.
A choice's *counts* say how many of its open gambles lie in each band.

The rule is sound for any division into bands, so the order of the cuts needs no check: on cuts that
do not rise, bisection still gives each gamble one band from 0 to the number of cuts.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise
from math import comb
from operator import mul
from typing import NamedTuple

from exactstoch.arithmetic.rational import Integer
from exactstoch.prophets.proof.regions import Region, Tangent

MAX_BANDS = 16
MAX_COUNTS = 2**18


class Priced(NamedTuple):
    """Every choice in a region loses `loss_with` its counts, plus the `regrets` of its open gambles."""

    loss: Integer
    prices: Sequence[Integer]
    regrets: dict[int, Integer]

    def loss_with(self, counts: Sequence[int]) -> Integer:
        return sum(map(mul, self.prices, counts), self.loss)


def priced(region: Region, tangent: Tangent, cuts: Sequence[int], prices: Sequence[Integer]) -> Priced:
    """The same bound on each choice, with each band's price taken out of the regrets of its gambles."""
    owner, least = region.gambles.owner, dict[int, Integer]()
    rests = {g: regret - prices[bisect_right(cuts, g)] for g, regret in tangent.regrets.items()}
    for g, rest in rests.items():
        least[owner[g]] = min(rest, least.get(owner[g], rest))
    regrets = {g: rest - least[owner[g]] for g, rest in rests.items()}
    return Priced(sum(least.values(), tangent.loss), prices, regrets)


def countable(variables: int, bands: int) -> bool:
    """Whether `all_counts` is short enough to go through."""
    return bands <= MAX_BANDS and comb(variables + bands - 1, variables) <= MAX_COUNTS


def all_counts(variables: int, bands: int) -> Iterator[tuple[int, ...]]:
    """Every way to write the number of variables as a sum with a term >= 0 for each band."""
    for sums in combinations_with_replacement(range(variables + 1), bands - 1):
        yield tuple(high - low for low, high in pairwise((0, *sums, variables)))
