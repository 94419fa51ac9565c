"""Best-first branch and bound over the choices of gambles."""

from heapq import heappop, heappush
from typing import NamedTuple

from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.regions import WHOLE, Region, Tangent
from exactstoch.prophets.proof.rules import Close, Count, Drop, Tree, most_precision
from exactstoch.prophets.relaxation.bound import descend, inherited, open_gambles
from exactstoch.prophets.relaxation.branching import pivot
from exactstoch.prophets.relaxation.nodes import Node, point_of, steps_for
from exactstoch.prophets.search.choices import order_of, polished, rounded
from exactstoch.prophets.search.incumbent import Cutoff, Incumbent
from exactstoch.prophets.search.shortcuts import Shortcuts

_MOST_DESCENTS = 40
# Descents end once more of them could close at most one part in this many of the gap that would be left.
_GAP_PER_SLACK = 16
_MANY_NODES = 2000
_STALLED_REGIONS = 32
_STALLED_WORK = 100_000
_POLISH_EVERY = 16
_POLISHING_ROUNDS = 4
# Widths that exceed the rounding error by fewer bits than this cannot tell choices apart.
_USEFUL_BITS = 24


class _Waiting(NamedTuple):
    loss: Integer
    newest_first: int
    node: Node
    region: Region
    shares: dict[int, int]


class BranchAndBound:
    """The search at one precision. `work` counts passes over open gambles, and never depends on the clock.

    It is `too_coarse` once it has met a region that only more precision can decide.
    """

    def __init__(self, gambles: Gambles, precision: int, incumbent: Incumbent, run: Run) -> None:
        self.work = self.nodes = 0
        self.too_coarse = False
        self._incumbent, self._budget = incumbent, run.budget
        self._bytes_per_gamble = 256 + precision // 8
        # The passes over one region, and the regions that the checker keeps waiting.
        self._bytes = 12 * len(gambles) * self._bytes_per_gamble
        self._budget.reserve(self._bytes)
        self._all = region = Region.of_all_choices(gambles, precision)
        self._cutoff = Cutoff(region, incumbent, run.epsilon)
        self._shortcuts: Shortcuts | None = None
        self._waiting: list[_Waiting] = []
        self._least_closed = self._cutoff.full
        choice = polished(region, [own[0] for own in open_gambles(region).values()], 1, self._budget)
        self._cutoff.consider(region, choice)
        self._root = self._explore(region, dict.fromkeys(choice, WHOLE), Integer(0))
        self._first = self._waiting[:1]
        self._cutoff.settle()

    @property
    def finished(self) -> bool:
        return self.too_coarse or not self._waiting or self._waiting[0].loss >= self._cutoff.loss

    def advance(self, work: int) -> None:
        """Split regions until about so much more work is done. Raises `LimitReached`."""
        work += self.work
        try:
            while self.work < work and not self.finished:
                self._budget.check()
                self._budget.reserve(self._bytes)
                # The region goes on waiting during the attempt at a shortcut, which a limit may end.
                entry = self._waiting[0]
                parts = self._left_by_shortcut(entry)
                if parts is None:
                    parts = [entry.region.part(entry.node.pivot, high) for high in (False, True)]
                heappop(self._waiting)
                self._bytes -= len(entry.region.widths) * self._bytes_per_gamble
                self._explore_parts(entry, parts)
        except LimitReached:
            self._cutoff.settle()
            raise
        self._cutoff.settle()

    @property
    def stalled(self) -> bool:
        """Whether so many regions wait, after so much work, that splits alone are unlikely to end."""
        if self._shortcuts or self.finished or self.work < _STALLED_WORK:
            return False
        return sum(1 for entry in self._waiting if entry.loss < self._cutoff.loss) > _STALLED_REGIONS

    def take_shortcuts(self) -> None:
        """Try shortcuts from now on. One at the root replaces the tree. Raises `LimitReached`."""
        self._shortcuts = Shortcuts(self._cutoff, self._budget)
        try:
            parts = self._left_by_shortcut(self._first[0])
            if parts is not None:
                self._waiting = []
                self._explore_parts(self._first[0], parts)
        except LimitReached:
            self._cutoff.settle()
            raise
        self._cutoff.settle()

    def abridge(self) -> None:
        """Give up on a large unfinished tree, and trade an eighth more gap for a much shorter proof.

        The checker has little time left, and most regions went into the last sliver of the gap.
        """
        if self.nodes > _MANY_NODES:
            self._least_closed = self._loss() - (self._all.loss_at(self._incumbent.value) - self._loss()) // 8

    def bound(self) -> Rational:
        proved = self._all.gambles.top * (1 - Rational(self._loss(), self._cutoff.full))
        return max(self._incumbent.value, proved)

    def proof(self) -> Tree:
        """A proof of `bound`."""
        loss = min(self._loss(), self._all.loss_at(self._incumbent.value))
        return Tree(self._all.precision, steps_for(self._root, loss))

    def _loss(self) -> Integer:
        return min(self._least_closed, self._waiting[0].loss) if self._waiting else self._least_closed

    def _left_by_shortcut(self, entry: _Waiting) -> list[Region | None] | None:
        """What a shortcut leaves of a region, if one is found."""
        if self._shortcuts is None:
            return None
        step = self._shortcuts.step(entry.region, entry.shares, self.work)
        if step is None:
            return None
        entry.node.shortcut = step
        self._least_closed = min(self._least_closed, self._cutoff.loss)
        if isinstance(step, Count) and len(step.gambles) < len(entry.region.widths):
            return [entry.region.without(set(step.gambles))]
        return []

    def _explore_parts(self, entry: _Waiting, parts: list[Region | None]) -> None:
        entry.node.parts = tuple(
            None if part is None else self._explore(part, inherited(part, entry.shares), entry.loss)
            for part in parts
        )

    def _explore(self, region: Region, shares: dict[int, int], parent_loss: Integer) -> Node:
        """Tighten the region's tangent and drop gambles, until it is closed or has to wait for a split."""
        node = Node()
        self.nodes += 1
        descents_left = _MOST_DESCENTS
        while True:
            self.work += len(region.widths) + 10
            tangent = region.tangent(shares)
            converged = not descents_left or self._near_enough(region, tangent) or self._budget.expired()
            if tangent.loss < self._cutoff.loss and (converged or self.nodes == 1):
                self._look_for_choice(region, shares, polish=converged)
            room = self._cutoff.loss - tangent.loss
            if room <= 0:
                self._least_closed = min(self._least_closed, tangent.loss)
                return self._closed(node, shares, tangent)
            if sum(region.widths.values()) < self._cutoff.rounding_error << _USEFUL_BITS:
                if self._ceiling_closes(region, shares):
                    return node
                self.too_coarse |= region.precision < most_precision(region.gambles)
            dropped = {g for g, regret in tangent.regrets.items() if regret >= room}
            # Narrowing costs a step of the proof, so it waits until it removes a fair part of what matters.
            visible = sum(1 for below in tangent.below.values() if below)
            if self.too_coarse or self._budget.expired():
                break
            if dropped and len(dropped) * (8 if converged else 3) >= visible:
                node.drops.append(Drop(point_of(shares), tuple(sorted(dropped))))
                self._bytes += 64 * (len(shares) + len(dropped))
                least_regret = min(tangent.regrets[g] for g in dropped)
                self._least_closed = min(self._least_closed, tangent.loss + least_regret)
                region = region.without(dropped)
                shares, descents_left = inherited(region, shares), _MOST_DESCENTS
            elif converged:
                break
            else:
                moves = descend(region, shares, tangent, self._budget)
                self.work += 8 * moves
                descents_left = descents_left - 1 if moves else 0
        node.pivot = pivot(region, shares, tangent)
        self._bytes += len(region.widths) * self._bytes_per_gamble
        heappush(self._waiting, _Waiting(max(parent_loss, tangent.loss), -self.nodes, node, region, shares))
        return self._closed(node, shares, tangent)

    def _closed(self, node: Node, shares: dict[int, int], tangent: Tangent) -> Node:
        node.closing, node.loss = Close(point_of(shares)), tangent.loss
        self._bytes += 2048 + 64 * len(shares)
        return node

    def _near_enough(self, region: Region, tangent: Tangent) -> bool:
        """Whether to stop descending. No tangent loses more than the point, which is short of the cutoff."""
        mixed = (region.settled + next(reversed(tangent.below.values()), 0)) << region.gambles.bits
        return _GAP_PER_SLACK * (mixed - tangent.loss) <= self._cutoff.loss - mixed

    def _look_for_choice(self, region: Region, shares: dict[int, int], polish: bool) -> None:
        choice = rounded(region, shares)
        self._cutoff.consider(region, choice)
        if polish and (self.nodes < _POLISH_EVERY or self.nodes % _POLISH_EVERY == 0):
            self.work += _POLISHING_ROUNDS * len(region.widths)
            self._cutoff.consider(region, polished(region, choice, _POLISHING_ROUNDS, self._budget))

    def _ceiling_closes(self, region: Region, shares: dict[int, int]) -> bool:
        self.work += 4 * len(self._incumbent.variables)
        self._cutoff.settle()
        self._cutoff.value_now(order_of(region, rounded(region, shares)))
        return region.ceiling() <= self._incumbent.value
