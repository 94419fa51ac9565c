"""Building a policy in which equal nodes are shared."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exactstoch.adaptive.problem.policy import STOP, AdaptivePolicy, PolicyNode
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution


class PolicyBuilder:
    """Nodes are added from the last probe to the first."""

    def __init__(self, variables: Sequence[Distribution]) -> None:
        self._variables = variables
        self._ids: dict[tuple[int, tuple[int, ...]], int] = {}

    def add(self, probe: int, successors: Iterable[int]) -> int:
        """The node that probes a variable and goes, for each of its values, to a node or to `STOP`."""
        return self._ids.setdefault((probe, tuple(successors)), len(self._ids))

    def finish(self, entry: int) -> AdaptivePolicy:
        """The nodes that `entry` leads to, numbered breadth first."""
        added = list(self._ids)
        queue = [] if entry == STOP else [entry]
        numbers, nodes = {entry: 0}, []
        for node in queue:
            probe, successors = added[node]
            for successor in successors:
                if successor != STOP and successor not in numbers:
                    numbers[successor] = len(queue)
                    queue.append(successor)
            edges = zip(self._variables[probe].values, successors, strict=True)
            nodes.append(PolicyNode(probe, {value: numbers[to] for value, to in edges if to != STOP}))
        return AdaptivePolicy(tuple(nodes))


def fixed_policy(variables: Sequence[Distribution], subset: Sequence[int]) -> AdaptivePolicy:
    """The policy that probes a set whatever it sees."""
    builder, node = PolicyBuilder(variables), STOP
    for index in reversed(subset):
        node = builder.add(index, [node] * len(variables[index].values))
    return builder.finish(node)


class _Place(NamedTuple):
    """About to probe a block's variable, with the best value so far at `level`."""

    block: int
    position: int
    level: int


@dataclass(frozen=True)
class Blocks:
    """After `members[B]`, a best value from `levels[v]` on leads to the later block `branches[B][v]`."""

    variables: Sequence[Distribution]
    levels: Sequence[Rational]
    members: Sequence[Sequence[int]]
    branches: Sequence[Sequence[int | None]]

    def as_policy(self, budget: Budget) -> AdaptivePolicy:
        """The policy that starts at block 0, probes one variable at a time, and stops at the top level."""
        start = self._settle(_Place(0, 0, 0)) if self.members else None
        moves: dict[_Place, list[_Place | None]] = {}
        pending = [start]
        while pending:
            budget.check()
            if (place := pending.pop()) is not None and place not in moves:
                moves[place] = self._moves(place)
                pending += moves[place]
        builder = PolicyBuilder(self.variables)
        node_of: dict[_Place | None, int] = {None: STOP}
        for place in sorted(moves, reverse=True):
            probe = self.members[place.block][place.position]
            node_of[place] = builder.add(probe, (node_of[following] for following in moves[place]))
        return builder.finish(node_of[start])

    def _moves(self, place: _Place) -> list[_Place | None]:
        """Where each value of the variable leads."""
        values = self.variables[self.members[place.block][place.position]].values
        levels = (max(place.level, bisect_right(self.levels, value) - 1) for value in values)
        return [self._settle(_Place(place.block, place.position + 1, level)) for level in levels]

    def _settle(self, place: _Place) -> _Place | None:
        """The next probe from here on, past the end of this block and past empty ones."""
        if place.level == len(self.levels) - 1:
            return None
        while place.position == len(self.members[place.block]):
            if (child := self.branches[place.block][place.level]) is None:
                return None
            place = _Place(child, 0, place.level)
        return place
