"""A block-adaptive policy as an ordinary one, on the original variables."""

from bisect import bisect_right
from typing import NamedTuple

from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.lemmas.blocks import BlockPolicy
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.core.budget import Budget


class _Place(NamedTuple):
    """About to probe a block's variable, with the best value so far at `level`."""

    block: int
    position: int
    level: int


def expand(instance: Discretised, policy: BlockPolicy, budget: Budget | None = None) -> AdaptivePolicy:
    """A policy that probes each block in turn, and is worth at least V(policy).

    It reads a value as the highest level not above it, and stops at the top level.
    """
    budget = budget or Budget()
    start = _settle(instance, policy, _Place(0, 0, 0)) if policy.blocks else None
    moves: dict[_Place, list[_Place | None]] = {}
    pending = [start]
    while pending:
        budget.check()
        if (place := pending.pop()) is not None and place not in moves:
            moves[place] = _moves(instance, policy, place)
            pending += moves[place]
    builder = PolicyBuilder(instance.problem.variables)
    node_of: dict[_Place | None, int] = {None: STOP}
    for place in sorted(moves, reverse=True):
        probe = policy.blocks[place.block][place.position]
        node_of[place] = builder.add(probe, (node_of[following] for following in moves[place]))
    return builder.finish(node_of[start])


def _moves(instance: Discretised, policy: BlockPolicy, place: _Place) -> list[_Place | None]:
    """Where each value of the variable leads."""
    values = instance.problem.variables[policy.blocks[place.block][place.position]].values
    levels = (max(place.level, bisect_right(instance.levels, value) - 1) for value in values)
    return [_settle(instance, policy, _Place(place.block, place.position + 1, level)) for level in levels]


def _settle(instance: Discretised, policy: BlockPolicy, place: _Place) -> _Place | None:
    """The next probe from here on, past the end of this block and past empty ones."""
    if place.level == len(instance.levels) - 1:
        return None
    while place.position == len(policy.blocks[place.block]):
        if (child := policy.structure.branches[place.block][place.level]) is None:
            return None
        place = _Place(child, 0, place.level)
    return place
