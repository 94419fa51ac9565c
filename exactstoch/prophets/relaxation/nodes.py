"""What the search remembers of each region, and the proof written from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from exactstoch.arithmetic.rational import Integer
from exactstoch.prophets.proof.regions import WHOLE
from exactstoch.prophets.proof.rules import Close, Drop, Evaluate, Point, Split, Step


@dataclass(slots=True, eq=False)
class Node:
    """`drops` narrow a region. Then `closing` shows that the rest loses `loss` or more.

    With no `loss`, the closing is exact and needs no help. If the node has been split at `pivot`,
    `parts` holds its low and its high part, or `None` for an empty one. If it has a `shortcut`,
    that step stands in place of the split, and `parts` holds what it leaves.
    """

    drops: list[Drop] = field(default_factory=list)
    closing: Close | Evaluate = field(default_factory=Evaluate)
    loss: Integer | None = None
    pivot: int = -1
    shortcut: Step | None = None
    parts: "tuple[Node | None, ...]" = ()

    def parts_needed(self, loss: Integer) -> "list[Node]":
        """The parts through which to prove a loss, or none if the closing reaches it."""
        return [part for part in self.parts if part] if self.needs_split(loss) else []

    def needs_split(self, loss: Integer) -> bool:
        return self.loss is not None and self.loss < loss


def point_of(shares: Mapping[int, int]) -> Point:
    gambles = sorted(shares)
    return Point(
        tuple(g for g in gambles if shares[g] == WHOLE),
        tuple((g, shares[g]) for g in gambles if shares[g] < WHOLE),
    )


def steps_for(root: Node, loss: Integer) -> tuple[Step, ...]:
    """The steps which show that every choice loses `loss`, with the smaller part of each split first."""
    nodes = [root]
    for node in nodes:
        nodes += node.parts_needed(loss)
    sizes: dict[Node, int] = {}
    for node in reversed(nodes):
        sizes[node] = 1 + sum(sizes[part] for part in node.parts_needed(loss))
    steps: list[Step] = []
    waiting = [root]
    while waiting:
        node = waiting.pop()
        steps += node.drops
        if node.needs_split(loss):
            parts = sorted(node.parts_needed(loss), key=sizes.__getitem__, reverse=True)
            steps.append(node.shortcut or Split(node.pivot, high_first=parts[-1:] == [node.parts[1]]))
            waiting += parts
        else:
            steps.append(node.closing)
    return tuple(steps)
