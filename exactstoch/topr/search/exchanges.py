"""Improving a set by exchanges, in fixed point. It does not depend on any plane."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import accumulate

from exactstoch.topr.proof.counts import NodeCounts, taken_counts


class Filled:
    """A set of a node, given by the positions of its free variables, and its shortfall on each strip."""

    def __init__(self, counts: NodeCounts, chosen: Iterable[int]) -> None:
        self._counts, self.chosen = counts, set(chosen)
        members = [*counts.node.taken, *(counts.node.free[i] for i in sorted(self.chosen))]
        areas = [area for _, area in taken_counts(counts.fixed, members, counts.strips.cuts)][::-1]
        self._room = [sum(area) for area in areas]
        self.shortfalls = [sum(accumulate(area)) for area in areas]
        self.shortfall = sum(self.shortfalls)

    def improved(self) -> "Filled":
        """A set at least as good: exchanges among all variables, then among the likely and the unlikely."""
        counts = self._counts
        everyone = set(range(len(counts.node.free)))
        likely = {i for i, own in enumerate(counts.strips.tails) if own and 2 * own[0][2] > counts.fixed.one}
        best = self._exchanged(everyone, Filled._gains)
        for group in (likely, everyone - likely):
            if group & best.chosen:
                best = best._exchanged(group, partial(Filled._gains_without_one, group=group))
        return best

    def _exchanged(self, group: set[int], gains_of: Callable[["Filled"], list[int]]) -> "Filled":
        """Exchange the members that add least for the others that add most, while that helps.

        The number exchanged is halved after each failure, and it never grows. So few sets are tried.
        """
        best, gains, size = self, gains_of(self), (len(self.chosen) + 1) // 2
        while size:
            ranked = sorted(sorted(group), key=gains.__getitem__)
            leaving = [i for i in ranked if i in best.chosen]
            entering = [i for i in reversed(ranked) if i not in best.chosen]
            pairs = [(i, j) for i, j in zip(leaving[:size], entering, strict=False) if gains[i] < gains[j]]
            other = Filled(self._counts, best.chosen ^ {i for pair in pairs for i in pair}) if pairs else best
            if other.shortfall < best.shortfall:
                best, gains = other, gains_of(other)
            else:
                size = len(pairs) // 2
        return best

    def _gains_without_one(self, group: set[int]) -> list[int]:
        """With one member out of the way, these are close to what any member of the same kind adds."""
        return Filled(self._counts, self.chosen - {min(group & self.chosen)})._gains()

    def _gains(self) -> list[int]:
        """What a fresh copy of each free variable would add: its tail counts where fewer than r reach."""
        below = list(accumulate(self._room, initial=0))
        return [
            sum(tail * (below[end] - below[start]) for start, end, tail in own)
            for own in self._counts.strips.tails
        ]
