"""A dual simplex for the LP at a node: meet every demand with the greatest common margin.

A job's own constraint never enters the basis. At given prices each job sits at a key place where
it earns most, so the basis has only as many ties as there are rows, however many jobs there are.
"""

from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush
from math import prod
from operator import mul, sub
from typing import TypeAlias

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Budget
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.search.basis import Basis, Tie, combine, dot, unit_vector

ByPlace: TypeAlias = Sequence[Sequence[int]]
# The step at which something changes, the fall in slope that it ends, the job, and its new place.
Crossing: TypeAlias = tuple[Rational, int, int, int]


def typical_entries(rows: Rows) -> list[int]:
    """The mean size of each row's non-zero entries, at least 1."""
    sizes = []
    for place, span in enumerate(rows.spans):
        for k in range(span.stop - span.start):
            found = [abs(entries[place][k]) for entries in rows.entries if entries[place][k]]
            sizes.append(sum(found) // len(found) if found else 1)
    return sizes


class Relaxation:
    """Lowers the slack of `Node.apply_prices` by long steps from vertex to vertex.

    `surplus` is what the rows have beyond their needs with every job at its key, so the slack is
    surplus . prices. `work` counts the options looked at.
    """

    def __init__(self, node: Node, coins: Coins, budget: Budget) -> None:
        self._node, self._rows, self._coins, self._budget = node, node.rows, coins, budget
        self.scales = typical_entries(node.rows)
        counts = {row for pair in node.rows.count_rows for row in pair}
        self.weights = [0 if row in counts else scale for row, scale in enumerate(self.scales)]
        self.basis = Basis.even(self.weights)
        self.keys = [places[0] for places in node.places]
        self.surplus: list[int] = []
        self.work = 0
        self._fit_node()

    def solve(self) -> Sequence[int]:
        """Prices that refute the node, or else the best found. Stalling only costs strength."""
        self._fit_node()
        stalls = 0
        while dot(self.surplus, self.basis.prices) >= 0 and stalls < 50 + 10 * len(self.scales):
            self._budget.check()
            self.work += self.pivot_work()
            falling = self._falling_edges()
            if not falling:
                break
            leaving = self._coins.shuffled(falling)[0] if stalls % 4 == 3 else self._steepest(falling)
            edge = self.basis.edges[leaving]
            edge = edge if falling[leaving] < 0 else [-x for x in edge]
            self.basis.ties[leaving] = None
            entering = self._walk(edge, -abs(falling[leaving]))
            if entering is None:
                return edge
            stalls = 0 if dot(entering.normal, self.basis.prices) else stalls + 1
            self.basis.exchange(leaving, edge, entering)
        return self.basis.prices

    def pivot_work(self) -> int:
        return len(self._node.free) * len(self._rows.spans) + len(self.scales) ** 2 // 2

    def margin(self) -> Rational:
        """The bound that the prices put on the common margin, in typical loads."""
        return Rational(dot(self.surplus, self.basis.prices), dot(self.weights, self.basis.prices))

    def fractions(self) -> dict[int, dict[int, Rational]]:
        """The LP solution on the tied jobs. Every other free job is wholly at its key."""
        parts: dict[int, dict[int, Rational]] = {}
        for tie, edge in zip(self.basis.ties, self.basis.edges, strict=True):
            if tie is not None and tie.job is not None:
                part = Rational(dot(self.surplus, edge), dot(tie.normal, edge))
                of_job = parts.setdefault(tie.job, {tie.key: ONE})
                of_job[tie.place] = part
                of_job[tie.key] -= part
        return parts

    def _fit_node(self) -> None:
        """Drop the ties of options that are gone, and put each free job where it earns most."""
        node, keys, ties = self._node, self.keys, self.basis.ties
        for k, tie in enumerate(ties):
            if tie is not None and tie.job is not None:
                if tie.key in node.places[tie.job] and tie.place in node.places[tie.job]:
                    keys[tie.job] = tie.key
                else:
                    ties[k] = None
        prices = self._by_place(self.basis.prices)
        placed: list[list[tuple[int, ...]]] = [[] for _ in prices]
        for job in node.free:
            entries, old = self._rows.entries[job], keys[job]
            _, _, key = max([(sum(map(mul, prices[i], entries[i])), i == old, i) for i in node.places[job]])
            keys[job] = key
            placed[key].append(entries[key])
        self.surplus = [-need for need in node.needs]
        for span, columns in zip(self._rows.spans, placed, strict=True):
            self.surplus[span] = map(sum, zip(self.surplus[span], *columns, strict=True))
        self.work += len(node.free) * len(prices) + len(self.scales)

    def _falling_edges(self) -> dict[int, int]:
        """The slope of the slack along each edge on which it can fall."""
        slopes = [sum(map(mul, self.surplus, edge)) for edge in self.basis.edges]
        tied: dict[int, dict[int, Rational]] = {}
        for k, tie in enumerate(self.basis.ties):
            if tie is not None and tie.job is not None:
                part = Rational(slopes[k], dot(tie.normal, self.basis.edges[k]))
                tied.setdefault(tie.job, {})[k] = part
        for parts in tied.values():
            if sum(parts.values()) > 1:
                k = max(parts, key=parts.__getitem__)
                self._change_key(k, parts)
                slopes[k] = dot(self.surplus, self.basis.edges[k])
        ties = self.basis.ties
        return {k: slope for k, slope in enumerate(slopes) if slope < 0 or (slope and ties[k] is None)}

    def _steepest(self, slopes: dict[int, int]) -> int:
        """Lengths count the prices of loads only: those of counts follow them, and cost pivots if counted."""

        def steepness(k: int) -> Rational:
            edge = self.basis.edges[k]
            weighted = list(map(mul, edge, self.weights))
            return Rational(slopes[k] ** 2, dot(weighted, weighted) or dot(edge, edge))

        return max(slopes, key=steepness) if len(slopes) > 1 else next(iter(slopes))

    def _change_key(self, chosen: int, of_job: Iterable[int]) -> None:
        """The key's own part is negative, so trade it for the place of tie `chosen`, where it can leave."""
        ties = {k: tie for k in of_job if (tie := self.basis.ties[k]) is not None}
        _, job, new_key, old_key = ties[chosen]
        if job is None:
            return
        rates = {k: dot(tie.normal, self.basis.edges[k]) for k, tie in ties.items()}
        common, edge = prod(rates.values()), [0] * len(self.scales)
        for k, tie in ties.items():
            edge = [x - common // rates[k] * y for x, y in zip(edge, self.basis.edges[k], strict=True)]
            self.basis.ties[k] = self._tie(job, old_key if k == chosen else tie.place, new_key)
        self.basis.edges[chosen] = combine(1, edge, 0, edge)
        self._move(job, new_key)

    def _walk(self, edge: Sequence[int], slope: int) -> Tie | None:
        """The tie at which the slack stops falling along `edge`, if any. Jobs passed on the way move."""
        prices, rates = self._by_place(self.basis.prices), self._by_place(edge)
        zeros = [(Rational(self.basis.prices[row], -x), row) for row, x in enumerate(edge) if x < 0]
        wall = min(zeros, default=None)
        crossings = self._crossings(self._node.free, prices, rates)
        heapify(crossings)
        tied = {tie.job for tie in self.basis.ties if tie is not None}
        while crossings and (wall is None or crossings[0][0] < wall[0]):
            _, fall, job, place = heappop(crossings)
            slope -= fall
            if slope >= 0 or job in tied:
                return self._tie(job, place, self.keys[job])
            self._move(job, place)
            for crossing in self._crossings([job], prices, rates):
                heappush(crossings, crossing)
        return None if wall is None else Tie(unit_vector(len(edge), wall[1]))

    def _crossings(self, jobs: Iterable[int], prices: ByPlace, rates: ByPlace) -> list[Crossing]:
        """For each job, the first place that overtakes its key."""
        found = []
        for job in jobs:
            entries, key, first = self._rows.entries[job], self.keys[job], None
            key_rate, earned = sum(map(mul, rates[key], entries[key])), None
            for i in self._node.places[job]:
                if i != key and (gain := sum(map(mul, rates[i], entries[i])) - key_rate) > 0:
                    if earned is None:
                        earned = sum(map(mul, prices[key], entries[key]))
                    crossing = Rational(earned - sum(map(mul, prices[i], entries[i])), gain), -gain, job, i
                    if first is None or crossing < first:
                        first = crossing
            if first is not None:
                found.append(first)
        return found

    def _tie(self, job: int, place: int, key: int) -> Tie:
        normal, entries = [0] * len(self.scales), self._rows.entries[job]
        normal[self._rows.spans[key]] = entries[key]
        normal[self._rows.spans[place]] = [-entry for entry in entries[place]]
        return Tie(normal, job, place, key)

    def _move(self, job: int, place: int) -> None:
        self.surplus = list(map(sub, self.surplus, self._tie(job, place, self.keys[job]).normal))
        self.keys[job] = place

    def _by_place(self, vector: Sequence[int]) -> ByPlace:
        return [vector[span] for span in self._rows.spans]
