"""A second, dearer relaxation for the nodes that the first leaves open, and when to try it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Relaxation
from exactstoch.probemax.relaxation.climb import Climb

# Branching soon closes a gap that is less than this part of the bound's average over the slots.
_WIDE_GAP = Rational(1, 10)
# After so many nodes, branching is slow however small the gap.
_MANY_NODES = 100
_PATIENCE_GROWTH = 4


@dataclass(frozen=True)
class Sharper:
    """A set as a `point`, about its `worth` in the planes' unit, and planes to climb on from there.

    Unless the relaxation `is_new`, it is the first one again.
    """

    point: list[int]
    worth: int
    relaxation: Relaxation
    is_new: bool


# The last argument reserves so many bytes.
Sharpen: TypeAlias = Callable[[FixedPoint, Node, Climb, Callable[[int], None]], Sharper]


class Schedule:
    """Try at every node while that pays. After each failure in a row, pass over more nodes."""

    def __init__(self) -> None:
        self.paying, self._patience, self._waiting, self._nodes = False, 1, 0, 0

    def due(self, value: Rational, bound: Rational, slots: int) -> bool:
        """Whether to try at a node that the first relaxation leaves open. Each call counts as a node."""
        self._nodes, self._waiting = self._nodes + 1, self._waiting - 1
        stuck = (bound - value) * slots > _WIDE_GAP * bound or self._nodes > _MANY_NODES
        return self.paying or (stuck and self._waiting < 0)

    def record(self, paid: bool) -> None:
        self.paying, self._patience = paid, 1 if paid else _PATIENCE_GROWTH * self._patience
        self._waiting = self._patience
