"""The steps that stand in for splits once a tree has stalled: `halves`, `count` and `sweep`."""

from collections.abc import Mapping
from functools import partial

from exactstoch.core.budget import Budget
from exactstoch.prophets.proof.halves import best_choice, half_bytes, pairs_of
from exactstoch.prophets.proof.regions import Region
from exactstoch.prophets.proof.rules import MAX_STARTS, Count, Halves, Sweep
from exactstoch.prophets.proof.sweep import Starts, better_choices
from exactstoch.prophets.relaxation.nodes import point_of
from exactstoch.prophets.search.choices import loss_of, order_of
from exactstoch.prophets.search.counting import Counting, cuts_of
from exactstoch.prophets.search.incumbent import Cutoff

# The checker repeats a sweep at the final bound, where other starts may be the ones that are kept.
_MOST_STARTS = MAX_STARTS // 32
_BYTES_PER_START = 2**14
# Failed attempts may take this fraction of the tree's work.
_WASTE_DIVISOR = 4
# One sweep may take this much work, and this fraction of the tree's besides.
_SWEEP_WORK = 100_000
_SWEEP_DIVISOR = 16


class _TooWide(Exception):
    """A sweep has more starts or more work than it was given room for."""


class Shortcuts:
    """Tries the three steps on a region. `wasted` is the work of the attempts that came to nothing.

    Attempts pause while too much is wasted, except on regions no larger than sweeps have been closing.
    """

    def __init__(self, cutoff: Cutoff, budget: Budget) -> None:
        self._cutoff, self._budget = cutoff, budget
        self.work = self.wasted = self._easy_size = 0
        self._most_starts = min(_MOST_STARTS, budget.memory_bytes // _BYTES_PER_START)

    def step(
        self, region: Region, shares: Mapping[int, int], tree_work: int
    ) -> Halves | Count | Sweep | None:
        """A step that holds for the cutoff as it is afterwards. Raises `LimitReached`."""
        size, before = len(region.widths), self.work
        if _WASTE_DIVISOR * self.wasted > tree_work and size > self._easy_size:
            return None
        room = _SWEEP_WORK + tree_work // _SWEEP_DIVISOR
        step = self._halves(region) or self._count(region, shares) or self._sweep(region, shares, room)
        if step is None:
            self.wasted += self.work - before
            self._easy_size = min(self._easy_size, 7 * size // 8)
        elif isinstance(step, Sweep):
            self._easy_size = max(self._easy_size, size)
        return step

    def _halves(self, region: Region) -> Halves | None:
        pairs = pairs_of(region)
        if pairs is None or 4 * half_bytes(region) > self._budget.memory_bytes:
            return None
        self.work += 8 << len(pairs) // 2
        self._offer(region, [best_choice(region, pairs, self._budget.check)[1]])
        return Halves()

    def _count(self, region: Region, shares: Mapping[int, int]) -> Count | None:
        self.work += len(region.widths)
        cuts = cuts_of(region)
        if not cuts:
            return None
        counting = Counting(region, cuts, self._cutoff, self._budget)
        step = counting.step(shares)
        self.work += counting.work
        return step if step and 8 * len(step.gambles) >= len(region.widths) else None

    def _sweep(self, region: Region, shares: Mapping[int, int], room: int) -> Sweep | None:
        watch = partial(self._watch, self.work + room)
        try:
            while better := better_choices(region, shares, self._cutoff.bound(), watch):
                self._offer(region, better)
        except _TooWide:
            return None
        return Sweep(point_of(shares))

    def _watch(self, most_work: int, starts: Starts) -> None:
        self._budget.check()
        self.work += 1 + len(starts)
        if len(starts) > self._most_starts or self.work > most_work:
            raise _TooWide

    def _offer(self, region: Region, choices: list[int]) -> None:
        """Value the best of some choices, whose open gambles are given as the bits of a number."""
        sets = ({g for g in region.widths if picked >> g & 1} for picked in choices)
        self._cutoff.value_now(order_of(region, min(sets, key=lambda choice: loss_of(region, choice))))
