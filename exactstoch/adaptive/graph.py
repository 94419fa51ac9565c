"""Building a policy in which equal nodes are shared."""

from collections.abc import Iterable, Sequence

from exactstoch.adaptive.problem.policy import STOP, AdaptivePolicy, PolicyNode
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
