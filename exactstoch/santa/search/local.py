"""Local search by moves and swaps. It finds assignments and proves nothing."""

from collections.abc import Iterable, Iterator, Sequence
from operator import add, sub
from typing import TypeAlias

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.santa.search.goal import Goal

# A job and its new place, then a job that makes room by taking the first one's old place, if any.
Move: TypeAlias = tuple[int, int, int | None]
Options: TypeAlias = Sequence[tuple[int, ...]]
_SAMPLE = 12
_TABU_STEPS = 3
_FIRST_RESTART = 100_000


class Restarts:
    """A local search that goes on in instalments, and starts afresh ever more rarely."""

    def __init__(self, goal: Goal, scales: Sequence[int], coins: Coins, budget: Budget) -> None:
        self._goal, self._scales, self._coins, self._budget = goal, scales, coins, budget
        self._local: LocalSearch | None = None
        self._work = 0

    def improve(self, options: Options, start: Sequence[int], total_work: int) -> Iterator[Sequence[int]]:
        """The placements found by the time that `total_work` has been done. A restart is from `start`."""
        if self._local is not None and self._local.work > _FIRST_RESTART + self._work // 4:
            self._local = None
        while self._work < total_work:
            self._budget.check()
            if self._local is None:
                self._local = LocalSearch(self._goal, options, self._scales, start, self._coins)
                self._work += len(start)
            before = self._local.work
            solved = self._local.step()
            self._work += self._local.work - before
            if solved:
                yield self._local.placement
                self._local = None


class LocalSearch:
    """Lowers a weighted sum of the rows' deficits. Rows that stay short grow heavier."""

    def __init__(
        self,
        goal: Goal,
        options: Options,
        scales: Sequence[int],
        start: Sequence[int],
        coins: Coins,
    ) -> None:
        self._entries, self._options, self._coins = goal.rows.entries, options, coins
        self.placement = list(start)
        self.work = 0
        self._surpluses = goal.surpluses(start)
        largest = max(scales) << 4
        self._units = [[largest // scale for scale in scales[span]] for span in goal.rows.spans]
        self._weights = [list(units) for units in self._units]
        self._welcome: list[list[int]] = [[] for _ in goal.rows.spans]
        self._jobs_on: list[list[int]] = [[] for _ in goal.rows.spans]
        for job, places in enumerate(options):
            if len(places) > 1:
                self._jobs_on[start[job]].append(job)
                for place in places:
                    self._welcome[place].append(job)
        self._steps = 0
        self._frozen_until = [0] * len(start)

    def step(self) -> bool:
        """Make the best of some moves at a place that is short. True if none is short."""
        costs = [self._cost(place, surplus) for place, surplus in enumerate(self._surpluses)]
        short = [place for place, cost in enumerate(costs) if cost]
        if not short:
            return True
        self._steps += 1
        moves = list(self._moves(short[self._coins.below(len(short))]))
        self.work += 3 * len(moves) + len(costs) + 2 * _SAMPLE
        changes = [self._change(move, costs) for move in moves]
        best = min(changes, default=0)
        if best >= 0:
            for place in short:
                for k, surplus in enumerate(self._surpluses[place]):
                    self._weights[place][k] += self._units[place][k] * (surplus < 0)
        if moves:
            job, place, other = moves[changes.index(best)]
            if other is not None:
                self._put(other, self.placement[job])
            self._put(job, place)
        return False

    def _moves(self, place: int) -> Iterator[Move]:
        insiders = self._sample(self._jobs_on[place])
        for job in insiders:
            yield from ((job, other, None) for other in self._options[job] if other != place)
        for job in self._sample(self._welcome[place]):
            if (origin := self.placement[job]) != place:
                yield job, place, None
                yield from ((job, place, other) for other in insiders if origin in self._options[other])

    def _sample(self, jobs: Sequence[int]) -> list[int]:
        if len(jobs) > _SAMPLE:
            jobs = [jobs[self._coins.below(len(jobs))] for _ in range(_SAMPLE)]
        return [job for job in jobs if self._frozen_until[job] < self._steps]

    def _change(self, move: Move, costs: Sequence[int]) -> int:
        job, place, other = move
        origin, entries = self.placement[job], self._entries
        left = map(sub, self._surpluses[origin], entries[job][origin])
        joined = map(add, self._surpluses[place], entries[job][place])
        if other is not None:
            left, joined = map(add, left, entries[other][origin]), map(sub, joined, entries[other][place])
        return self._cost(origin, left) + self._cost(place, joined) - costs[origin] - costs[place]

    def _cost(self, place: int, surpluses: Iterable[int]) -> int:
        cost = 0
        for weight, surplus in zip(self._weights[place], surpluses):  # noqa: B905 (the hot loop)
            if surplus < 0:
                cost -= weight * surplus
        return cost

    def _put(self, job: int, place: int) -> None:
        origin, entries = self.placement[job], self._entries[job]
        self._surpluses[origin] = list(map(sub, self._surpluses[origin], entries[origin]))
        self._surpluses[place] = list(map(add, self._surpluses[place], entries[place]))
        self._jobs_on[origin].remove(job)
        self._jobs_on[place].append(job)
        self.placement[job] = place
        self._frozen_until[job] = self._steps + self._coins.below(_TABU_STEPS + 1)
