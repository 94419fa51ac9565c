"""A branch-and-bound tree that can be written out as a proof at any moment."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import LimitReached
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import MAX_TABLE_BYTES
from exactstoch.probemax.proof.rules import Step


@dataclass(slots=True)
class Findings:
    """What is known of a node: `closing` alone proves `bound`, and `splitting` leads to `children`."""

    closing: Step | None = None
    bound: Rational | None = None
    splitting: tuple[Step, ...] = ()
    children: list["Findings"] = field(default_factory=list)

    def learn(self, step: Step, bound: Rational) -> None:
        if self.bound is None or bound < self.bound:
            self.closing, self.bound = step, bound


@dataclass(frozen=True, slots=True)
class Task:
    """An open node. An ancestor proves `inherited` for it, and `start` is a point to climb from."""

    node: Node
    findings: Findings
    inherited: Rational
    start: list[int]

    @property
    def bound(self) -> Rational:
        return self.inherited if self.findings.bound is None else min(self.inherited, self.findings.bound)


class Tree:
    """Open nodes are served highest bound first, and then newest first. `current` is the one in hand."""

    def __init__(self, root: Task) -> None:
        self.current: Task | None = root
        self.size = 1
        self.entries = 0
        self._root = root.findings
        self._waiting: list[tuple[Rational, int, Task]] = []
        self._discarded = ZERO

    @property
    def bound(self) -> Rational:
        """The least bound that the tree proves."""
        waiting = -self._waiting[0][0] if self._waiting else ZERO
        return max(self._discarded, waiting, self.current.bound if self.current else ZERO)

    def reserve(self, budget: Budget, tables: int, besides: int = 0) -> None:
        """Raise `LimitReached` unless the budget has room, and the checker allows tables of so many bytes."""
        budget.reserve(tables + besides + self.size * 2000 + self.entries * 100)
        if tables > MAX_TABLE_BYTES:
            budget.limit = "memory limit"
            raise LimitReached(budget.limit)

    def close(self, task: Task) -> None:
        """Leave a task as it stands. Its bound stays part of the tree's."""
        self._advance(task, task.bound)

    def split(
        self, task: Task, steps: tuple[Step, ...], nodes: list[Node], point: list[int], discarded: Rational
    ) -> None:
        """Replace a task with the `nodes` that `steps` leave. No other set is worth over `discarded`."""
        share = dict(zip(task.node.free, point, strict=True))
        task.findings.splitting = steps
        for node in nodes:
            child = Task(node, Findings(), task.bound, [share[j] for j in node.free])
            task.findings.children.append(child.findings)
            self.size += 1
            self.entries += len(node.taken) + 2 * len(node.free)
            heappush(self._waiting, (-child.inherited, -self.size, child))
        self._advance(task, min(discarded, task.bound))

    def steps(self, bound: Rational) -> Iterator[Step]:
        """A proof of any bound from `self.bound` up. It goes no deeper than that bound needs."""
        pending = [self._root]
        while pending:
            findings = pending.pop()
            if findings.closing is not None and findings.bound is not None and findings.bound <= bound:
                yield findings.closing
            else:
                yield from findings.splitting
                pending += reversed(findings.children)

    def _advance(self, task: Task, discarded: Rational) -> None:
        self._discarded = max(self._discarded, discarded)
        self.current = heappop(self._waiting)[2] if self._waiting else None
