"""Assumption 4 made constructive: a monotone block-adaptive policy T* from any policy."""

from collections.abc import Collection, Sequence
from graphlib import TopologicalSorter
from typing import TypeAlias

from exactstoch.adaptive.lemmas import Blocking
from exactstoch.adaptive.paper import BlockPolicy, Branches, ByLevel, Discretised, Structure
from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.problem.policy import successors
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget

Chain: TypeAlias = tuple[int, ...]
# A generous size for one block at one level, over all the tables of a run, and its growth with k.
_CELL_BYTES = 400
_CELL_BYTES_PER_PROBE = 40


def block_adaptive(instance: Discretised, policy: AdaptivePolicy, budget: Budget | None = None) -> Blocking:
    """T* for a feasible `policy`. It keeps 1 / (1 + theta) of what `policy` keeps on the support."""
    single = single_probes(instance, policy, budget)
    grouped = group(instance, single, budget)
    return Blocking(single, grouped, monotone(instance, grouped.blocks, grouped.structure.children, budget))


def single_probes(instance: Discretised, policy: AdaptivePolicy, budget: Budget | None = None) -> BlockPolicy:
    """The policy's own probes, one to a block, with branches that look at the best level only."""
    children: dict[int, list[int]] = {}
    pending = [0] if policy.policy else []
    while pending:
        if (index := pending.pop()) not in children:
            node = policy.policy[index]
            values = instance.problem.variables[node.probe].values
            children[index] = [child for child in successors(node, values) if child is not None]
            pending += children[index]
    order = list(TopologicalSorter(children).static_order())[::-1]
    number = {index: block for block, index in enumerate(order)}
    blocks = [(policy.policy[index].probe,) for index in order]
    return monotone(instance, blocks, [[number[c] for c in children[index]] for index in order], budget)


def monotone(
    instance: Discretised,
    blocks: Sequence[tuple[int, ...]],
    children: Sequence[Collection[int]],
    budget: Budget | None = None,
) -> BlockPolicy:
    """The best policy that goes down this graph from block 0, free to pass over blocks and to stop.

    It is worth at least any policy on the graph, and its paths are parts of the graph's. Every
    level chooses among the same continuations, which makes it monotone.
    """
    budget = budget or Budget()
    budget.reserve(len(blocks) * len(instance.levels) * (_CELL_BYTES + instance.k * _CELL_BYTES_PER_PROBE))
    # For each block and level: the best value, and the block that gives it, at or below this one.
    best: dict[int, list[tuple[Rational, int | None]]] = {}
    branches: list[Branches] = []
    for block in reversed(range(len(blocks))):
        budget.check()
        onward: list[tuple[Rational, int | None]] = [(value, None) for value in instance.levels]
        for child in sorted({*children[block]}):
            onward = [new if new[0] > old[0] else old for old, new in zip(onward, best[child], strict=True)]
        branches.append(tuple(target for _, target in onward))
        probed = instance.expected(blocks[block], [value for value, _ in onward])
        best[block] = [(new, block) if new > old[0] else old for new, old in zip(probed, onward, strict=True)]
    policy = BlockPolicy(Structure(tuple(reversed(branches))), tuple(blocks))
    return _rooted_at(policy, best[0][0][1] if blocks else None)


def group(instance: Discretised, policy: BlockPolicy, budget: Budget | None = None) -> BlockPolicy:
    """Merge the blocks that a monotone policy takes while nothing improves, as far as theta allows."""
    budget = budget or Budget()
    grouper = _Grouper(instance, policy)
    pending = [grouper.chain(0, 0)] if policy.blocks else []
    onward: dict[Chain, list[Chain | None]] = {}
    while pending:
        budget.check()
        if (chain := pending.pop()) not in onward:
            row = policy.structure.branches[chain[-1]]
            onward[chain] = [
                None if child is None else grouper.chain(child, v) for v, child in enumerate(row)
            ]
            pending += [following for following in onward[chain] if following is not None]
    chains = sorted(onward)
    number: dict[Chain | None, int] = {chain: block for block, chain in enumerate(chains)}
    structure = Structure(tuple(tuple(map(number.get, onward[chain])) for chain in chains))
    blocks = tuple(tuple(sorted(j for block in chain for j in policy.blocks[block])) for chain in chains)
    return _rooted_at(BlockPolicy(structure, blocks), 0 if chains else None)


def _rooted_at(policy: BlockPolicy, root: int | None) -> BlockPolicy:
    """The policy that starts at `root`, without the blocks and branches that it cannot take."""
    entries = {} if root is None else policy.structure.entry_levels(root)
    kept = sorted(entries)
    number: dict[int | None, int] = {block: new for new, block in enumerate(kept)}
    branches = (
        (None,) * entries[block] + tuple(map(number.get, policy.structure.branches[block][entries[block] :]))
        for block in kept
    )
    return BlockPolicy(Structure(tuple(branches)), tuple(policy.blocks[block] for block in kept))


class _Grouper:
    def __init__(self, instance: Discretised, policy: BlockPolicy) -> None:
        self._instance, self._policy = instance, policy
        self._after: list[ByLevel] = policy.continuations(instance)
        level_of = {value: level for level, value in enumerate(instance.levels)}
        self._outcomes = [
            sorted({level_of[value] for j in members for value in instance.variables[j].values})
            for members in policy.blocks
        ]
        self._chains: dict[tuple[int, int], Chain] = {}

    def chain(self, start: int, level: int) -> Chain:
        """The blocks to merge when `start` is entered at `level`."""
        if (start, level) not in self._chains:
            chain = [start]
            while (last := self._policy.structure.branches[chain[-1]][level]) is not None and all(
                self._can_wait(block, last, level) for block in chain
            ):
                chain.append(last)
            self._chains[start, level] = tuple(chain)
        return self._chains[start, level]

    def _can_wait(self, block: int, last: int, level: int) -> bool:
        """Whether acting on a rise in `block` only after `last` costs at most theta times that rise."""
        levels, theta = self._instance.levels, self._instance.parameters.theta
        return all(
            self._after[block][v] - self._after[last][v] <= theta * (levels[v] - levels[level])
            for v in self._outcomes[block]
            if v > level
        )
