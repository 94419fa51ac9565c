"""The tree, grown at the node with the highest bound, so that the bound falls for as long as it runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import TypeAlias

import numpy as np

from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.probemax.problem import Subset
from exactstoch.related.probemax_paired.problem import PairedProbeMax
from exactstoch.related.probemax_paired.proof.rules import Branch, Close, Drop, PairedProof, Step
from exactstoch.related.probemax_paired.search.levels import WHOLE, Array, Descent, descend, improved

Known: TypeAlias = Bracket[Subset, PairedProof]
# Levels on the matrix's scale, or exact ones in grains. An empty list leaves them at the node's floor.
Levels: TypeAlias = Array | list[int]

# The matrix's greatest entry has this many bits.
_BITS = 32
_ROOT_STEPS, _STEPS = 200, 40
_BYTES_PER_ENTRY, _BYTES_PER_LEVEL = 160, 250


@dataclass(slots=True)
class _Node:
    """`levels` show that no set here is worth more than `bound` grains, once the `drops` are made."""

    taken: tuple[int, ...]
    free: Array
    levels: Levels
    bound: int
    pace: int = WHOLE // 4
    drops: list[tuple[Levels, Array]] = field(default_factory=list)
    children: "tuple[_Node, _Node] | None" = None


def search(problem: PairedProbeMax, run: Run) -> Known:
    tree = _Tree(problem, run)
    try:
        tree.grow()
    except LimitReached:
        return tree.bracket(run.budget.limit)
    return tree.bracket(None)


class _Tree:
    """Values and bounds are counted in grains. The matrix is rounded up, so its heights are true bounds."""

    def __init__(self, problem: PairedProbeMax, run: Run) -> None:
        self._problem, self._run, self._poll = problem, run, run.budget.check
        self._rows, self._grain = problem._shares
        n = len(self._rows)
        self._size, self._stored = min(problem.k, n), 0
        tops = self._tops(range(n) if self._size else ())
        self._root = _Node((), np.arange(n), tops, sum(tops))
        shift = _BITS - max(tops).bit_length()
        self._up, self._down = 1 << max(shift, 0), 1 << max(-shift, 0)
        self._best: Sequence[int] = sorted(range(n), key=lambda j: -sum(self._rows[j]))[: self._size]
        self._value = self._goal = sum(self._tops(self._best))
        # The highest bound of the sets that are closed or dropped, and the nodes that are still open.
        self._settled, self._numbers = 0, count()
        self._open = [(-self._root.bound, next(self._numbers), self._root)]

    def grow(self) -> None:
        if self._value == self._root.bound:
            return
        self._reserve(0)
        rows = (
            [[ceil_quotient(x, self._down) for x in row] for row in self._rows]
            if self._down > 1
            else self._rows
        )
        self._matrix: Array = np.array(rows, np.int64) * self._up
        self._aim()
        self._try(improved(self._matrix, (), self._size, self._poll))
        while self._open and not self._satisfied(self._bound):
            self._poll()
            self._run.budget.report("branching", self._value * self._grain, self._bound * self._grain)
            self._run.offer(self._problem, lambda: self.bracket(None))
            node = self._open[0][2]
            children = self._expanded(node)
            heappop(self._open)
            node.children = children
            for child in children or ():
                heappush(self._open, (-child.bound, next(self._numbers), child))
            if children is None:
                self._settled = max(self._settled, node.bound)

    def bracket(self, stopped: str | None) -> Known:
        value, bound = self._value * self._grain, self._bound * self._grain
        details = Details(stopped=None if self._run.satisfied(value, bound) else stopped)
        return Bracket(Subset(sorted(self._best)), value, bound, PairedProof(tuple(self._steps())), details)

    @property
    def _bound(self) -> int:
        # The first node's bound falls while it is expanded. The next highest is one of its two in the heap.
        return max(self._value, self._settled, *(node.bound for _, _, node in self._open[:3]))

    def _expanded(self, node: _Node) -> tuple[_Node, _Node] | None:
        """Lower the node's bound, dropping variables on the way. Split it unless that reaches the goal."""
        slots, at_root = self._size - len(node.taken), node is self._root
        held = self._matrix[[*node.taken]].max(axis=0, initial=0)
        levels = self._matrix[[*self._best]].max(axis=0) if isinstance(node.levels, list) else node.levels
        while node.bound > self._goal:
            if slots == 1 or len(node.free) <= slots:
                self._solve_outright(node, held, slots)
                return None
            goal, before = ((self._goal + 1) * self._up - 1) // self._down, node.bound
            steps = _ROOT_STEPS if at_root else _STEPS
            found = descend(self._matrix[node.free], held, slots, levels, node.pace, goal, steps, self._poll)
            levels, node.pace, free = found.levels, found.pace, node.free
            if (bound := self._in_grains(found.height)) < node.bound:
                node.levels, node.bound = levels, bound
            if node.bound <= self._goal:
                break
            self._round(node, free[np.argsort(-found.shares, kind="stable")[:slots]], at_root)
            kept = self._drop(node, found, slots)
            gained = 8 * (before - node.bound) > before - self._goal or 8 * len(node.free) < 7 * len(free)
            if not gained and node.bound > self._goal and len(node.free) > slots:
                return self._split(node, found.shares[kept], found.gains[kept])
        return None

    def _solve_outright(self, node: _Node, held: Array, slots: int) -> None:
        """With one slot, levels at the floor give the optimum. With room for all, their maximum does."""
        if len(node.free) <= slots:
            best = [*node.taken, *node.free.tolist()]
            levels = self._tops(best)
        else:
            worths = np.maximum(self._matrix[node.free], held).sum(axis=1)
            close = node.free[worths >= worths.max() - len(held) * (self._down > 1)].tolist()
            best, levels = max(([*node.taken, j] for j in close), key=lambda s: sum(self._tops(s))), []
        node.levels, node.bound = levels, self._try(best)

    def _drop(self, node: _Node, found: Descent, slots: int) -> Array:
        """A set with variable j is worth at most the height, with j's gain in place of the least chosen gain.

        Where that is within the goal, j is dropped. Returns the places of the variables that stay.
        """
        heights = found.height - int(np.sort(found.gains)[-slots]) + found.gains
        low = heights <= ((self._goal + 1) * self._up - 1) // self._down
        if low.any():
            self._reserve(1)
            self._settled = max(self._settled, self._in_grains(int(heights[low].max())))
            node.drops.append((found.levels, node.free[low]))
            node.free = node.free[~low]
        return np.flatnonzero(~low)

    def _split(self, node: _Node, shares: Array, gains: Array) -> tuple[_Node, _Node]:
        """On a variable that the relaxation half chooses, and that has much to give."""
        self._reserve(2)
        place = int(((np.minimum(shares, WHOLE - shares) + 1) * (gains // WHOLE + 1)).argmax())
        rest, pace = np.delete(node.free, place), max(node.pace, WHOLE // 8)
        return (
            _Node((*node.taken, int(node.free[place])), rest, node.levels, node.bound, pace),
            _Node(node.taken, rest, node.levels, node.bound, pace),
        )

    def _round(self, node: _Node, favourites: Array, thoroughly: bool) -> None:
        """Try the variables that the relaxation likes best. Exchanges are dear, so most nodes go without."""
        subset = [*node.taken, *favourites.tolist()]
        worth = self._in_grains(int(self._matrix[subset].max(axis=0).sum()))
        if thoroughly or worth > self._value or self._stored % 64 < 2:
            self._try(improved(self._matrix, subset, self._size, self._poll))

    def _try(self, subset: Sequence[int]) -> int:
        if (worth := sum(self._tops(subset))) > self._value:
            self._best, self._value = subset, worth
            self._aim()
        return worth

    def _aim(self) -> None:
        """Set the goal to about the highest bound that would end the search."""
        low, high = self._value, self._bound + 1
        for _ in range(min((high - low).bit_length(), 64)):
            middle = (low + high) // 2
            low, high = (middle, high) if self._satisfied(middle) else (low, middle)
        self._goal = max(self._goal, low)

    def _satisfied(self, bound: int) -> bool:
        return self._run.satisfied(self._value * self._grain, bound * self._grain)

    def _in_grains(self, height: int) -> int:
        return height * self._down // self._up

    def _tops(self, subset: Sequence[int]) -> list[int]:
        nothing = [0] * len(self._problem.weights)
        return [*map(max, nothing, nothing, *(self._rows[j] for j in subset))]

    def _reserve(self, more: int) -> None:
        self._stored += more
        n, scenarios = len(self._rows), len(self._problem.weights)
        each = _BYTES_PER_LEVEL * scenarios + 16 * n
        self._run.budget.reserve(_BYTES_PER_ENTRY * n * scenarios + each * self._stored)

    def _steps(self) -> Iterator[Step]:
        grains = [weight and self._grain / weight for weight in self._problem.weights]
        entries = [grain * self._down / self._up for grain in grains]

        def written(levels: Levels) -> tuple[Rational, ...]:
            units, numbers = (grains, levels) if isinstance(levels, list) else (entries, levels.tolist())
            return tuple(unit * number for unit, number in zip(units, numbers, strict=False))

        waiting = [self._root]
        while waiting:
            node = waiting.pop()
            yield from (Drop(tuple(dropped.tolist()), written(levels)) for levels, dropped in node.drops)
            if node.children is None:
                yield Close(written(node.levels))
            else:
                yield Branch(node.children[0].taken[-1])
                waiting += reversed(node.children)
