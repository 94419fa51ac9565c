"""Finding a `count` step, for regions in which many variables have almost the same gambles.

A tangent is weak there because its point puts a fractional number of variables in a band of prizes. Once
the counts are whole, the tangent at the best choice with those counts is almost exact.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import comb

from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.core.budget import Budget
from exactstoch.prophets.proof.counts import Priced, all_counts, countable, priced
from exactstoch.prophets.proof.regions import WHOLE, Region, Tangent
from exactstoch.prophets.proof.rules import Count, PricedPoint
from exactstoch.prophets.relaxation.bound import open_gambles
from exactstoch.prophets.relaxation.nodes import point_of
from exactstoch.prophets.search.choices import rounded
from exactstoch.prophets.search.incumbent import Cutoff

_MOST_TANGENTS = 400
_ROUNDS = 6
# With fewer gambles in a band on average, going through the counts is going through the choices.
_GAMBLES_PER_BAND = 5
_BYTES_PER_COUNTS = 512
# Going through this many counts takes as long as a tangent takes over one gamble.
_COUNTS_PER_WORK = 4


def cuts_of(region: Region) -> list[int]:
    """The most cuts that leave every gap between bands wider than every band. There may be none."""
    prize, rising = region.gambles.prize, sorted(region.widths)
    variables = len(open_gambles(region))
    gaps = sorted(((prize[b] - prize[a], i) for i, (a, b) in enumerate(pairwise(rising), 1)), reverse=True)
    starts, found = list[int](), list[int]()
    for gap, start in gaps:
        starts = sorted([*starts, start])
        bands = len(starts) + 1
        if _GAMBLES_PER_BAND * bands > len(rising) or not countable(variables, bands):
            break
        if all(prize[rising[b - 1]] - prize[rising[a]] < gap for a, b in pairwise([0, *starts, len(rising)])):
            found = [rising[i] for i in starts]
    return found


def transport(costs: Sequence[Sequence[Integer]], counts: Sequence[int]) -> tuple[list[int], list[Integer]]:
    """A band for each row, so that the bands have these counts at the least cost, and prices that prove it.

    Throughout, each row is in a band where its cost less the price is least. Prices rise outside the bands
    that a full band can reach by ties, until it reaches one with room, and rows then move along that path.
    """
    bands = range(len(counts))
    prices = list(costs[0])
    places = [min(bands, key=lambda b: row[b] - prices[b]) for row in costs]
    while True:
        sizes = Counter(places)
        reached: dict[int, int | None] = {b: None for b in bands if sizes[b] > counts[b]}
        if not reached:
            return places, prices
        band = next(iter(reached))
        while sizes[band] >= counts[band]:
            outside = [b for b in bands if b not in reached]
            rise, band, mover = min(
                (row[b] - prices[b] - row[place] + prices[place], b, i)
                for i, (row, place) in enumerate(zip(costs, places, strict=True))
                if place in reached
                for b in outside
            )
            for b in outside:
                prices[b] += rise
            reached[band] = mover
        while (moved := reached[band]) is not None:
            places[moved], band = band, places[moved]


class Counting:
    """One attempt at a `count` step. `work` is in the unit of the tree's."""

    def __init__(self, region: Region, cuts: Sequence[int], cutoff: Cutoff, budget: Budget) -> None:
        self._region, self._cuts, self._cutoff, self._budget = region, cuts, cutoff, budget
        self._options = list(open_gambles(region).values())
        self.work = 0

    def step(self, shares: Mapping[int, int]) -> Count | None:
        """Take a tangent at the counts with the weakest bound, until all are bounded or have their own."""
        region, cutoff = self._region, self._cutoff
        variables, bands = len(self._options), len(self._cuts) + 1
        if _BYTES_PER_COUNTS * comb(variables + bands - 1, variables) > self._budget.memory_bytes:
            return None
        first = region.tangent(shares)
        waiting = [(Integer(0), counts) for counts in all_counts(variables, bands)]
        given, taken = list[PricedPoint](), list[tuple[Integer, Priced]]()
        while waiting:
            if len(given) == _MOST_TANGENTS:
                return None
            self.work += len(waiting) // _COUNTS_PER_WORK
            weakest = min(waiting)[1] if given else self._counts_of(rounded(region, shares))
            point, tangent = self._tangent_at(weakest, first)
            given.append(PricedPoint(point_of(point), tuple(map(Rational, tangent.prices))))
            taken.append((tangent.loss_with(weakest), tangent))
            raised = ((max(loss, tangent.loss_with(c)), c) for loss, c in waiting if c != weakest)
            waiting = [entry for entry in raised if entry[0] < cutoff.loss]
        dropped = [g for g in region.widths if all(loss + t.regrets[g] >= cutoff.loss for loss, t in taken)]
        return Count(tuple(self._cuts), tuple(given), tuple(sorted(dropped))) if dropped else None

    def _counts_of(self, choice: set[int]) -> tuple[int, ...]:
        sizes = Counter(bisect_right(self._cuts, g) for g in choice)
        sizes[0] += len(self._options) - len(choice)
        return tuple(sizes[band] for band in range(len(self._cuts) + 1))

    def _tangent_at(self, counts: Sequence[int], tangent: Tangent) -> tuple[dict[int, int], Priced]:
        """The best of a few points, each the mean of the choices that the tangents before it liked best."""
        region, picks, tried = self._region, Counter[int](), []
        choice, _ = self._cheapest(counts, tangent)
        for rounds in range(1, _ROUNDS + 1):
            self._budget.check()
            self.work += len(region.widths) * len(self._options)
            self._cutoff.consider(region, choice)
            picks.update(choice)
            shares = {g: WHOLE * times // rounds for g, times in picks.items()}
            tangent = region.tangent(shares)
            choice, prices = self._cheapest(counts, tangent)
            result = priced(region, tangent, self._cuts, prices)
            tried.append((shares, result))
            if choice == set(picks) or result.loss_with(counts) >= self._cutoff.loss:
                break
        return max(tried, key=lambda found: found[1].loss_with(counts))

    def _cheapest(self, counts: Sequence[int], tangent: Tangent) -> tuple[set[int], list[Integer]]:
        """The choice with these counts that has least regret, and its prices.

        A band in which a variable has no gamble costs it more than any loss, and stands for any gamble.
        """
        rows = []
        for own in self._options:
            row = [(2 * self._cutoff.full, own[0])] * len(counts)
            for g in own:
                band = bisect_right(self._cuts, g)
                row[band] = min(row[band], (tangent.regrets[g], g))
            rows.append(row)
        places, prices = transport([[cost for cost, _ in row] for row in rows], counts)
        return {row[band][1] for row, band in zip(rows, places, strict=True)}, prices
