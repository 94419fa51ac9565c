"""A node of a branch-and-bound tree, and the two inferences that change it."""

from collections.abc import Sequence
from operator import mul, sub

from exactstoch.santa.proof.rows import Rows


class Node:
    """The places that each job may still take.

    Jobs with more than one are `free`. The others have been taken off `needs`. Changes go on a
    trail, so that `undo(len(trail))` later returns to the node as it is now.
    """

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.places = list(rows.places)
        self.needs = list(rows.needs)
        self.free = set(range(len(self.places)))
        self.trail: list[tuple[int, tuple[int, ...]]] = []
        for job, places in enumerate(rows.places):
            self.restrict(job, places)

    def restrict(self, job: int, places: tuple[int, ...]) -> None:
        """Leave a free job only `places`, of which there is at least one."""
        self.trail.append((job, self.places[job]))
        self.places[job] = places
        if len(places) == 1:
            self.free.remove(job)
            span = self.rows.spans[places[0]]
            self.needs[span] = map(sub, self.needs[span], self.rows.entries[job][places[0]])

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            job, earlier = self.trail.pop()
            if job not in self.free:
                self.free.add(job)
                (place,) = self.places[job]
                for row, entry in enumerate(self.rows.entries[job][place], self.rows.spans[place].start):
                    self.needs[row] += entry
            self.places[job] = earlier

    def apply_prices(self, prices: Sequence[int]) -> bool:
        """Whether these non-negative prices of the rows refute the node. If not, they may shrink it.

        At these prices a solution earns at least what the needs cost. The slack is what is left over
        when each free job earns its most, so a place where it earns more than that less is useless.
        """
        by_place = [prices[span] for span in self.rows.spans]
        earnings = {}
        for job in self.free:
            entries = self.rows.entries[job]
            earnings[job] = [sum(map(mul, by_place[i], entries[i])) for i in self.places[job]]
        slack = sum(map(max, earnings.values())) - sum(map(mul, prices, self.needs))
        if slack < 0:
            return True
        for job, earned in earnings.items():
            least = max(earned) - slack
            if min(earned) < least:
                self.restrict(
                    job, tuple(i for i, e in zip(self.places[job], earned, strict=True) if e >= least)
                )
        return False

    def exclude(self, job: int, place: int) -> bool:
        """Given that no solution here puts `job` at `place`, rule that out. True if that refutes the node.

        The same goes for any twin of the job at any twin of the place, because swapping twins turns
        solutions into solutions. Twins have the same entries, and the same options and needs left.
        """
        entries, options = self.rows.entries, self.places[job]
        left = tuple(i for i in options if not self._twin_places(i, place))
        if not left:
            return True
        for twin in [j for j in self.free if self.places[j] == options and entries[j] == entries[job]]:
            self.restrict(twin, left)
        return False

    def _twin_places(self, one: int, other: int) -> bool:
        spans, entries = self.rows.spans, self.rows.entries
        return self.needs[spans[one]] == self.needs[spans[other]] and all(
            entries[j][one] == entries[j][other] and (one in self.places[j]) == (other in self.places[j])
            for j in self.free
        )
