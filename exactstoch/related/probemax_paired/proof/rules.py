"""The proof that no set is worth more than a bound: a branching tree, written depth first.

docs/certificates/paired.md has its rules.
"""

from heapq import nlargest
from math import lcm
from typing import NamedTuple, TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof, require
from exactstoch.related.probemax_paired.problem import PairedProbeMax


class Close(Record, frozen=True, tag_field="rule", tag="close"):
    """The levels plus the greatest gains over them are no more than the bound."""

    levels: tuple[Rational, ...] = ()


class Drop(Record, frozen=True, tag_field="rule", tag="drop"):
    """The same holds of the sets that contain any of `variables`, so the node goes on without them."""

    variables: tuple[int, ...]
    levels: tuple[Rational, ...] = ()


class Branch(Record, frozen=True, tag_field="rule", tag="branch"):
    """First come the sets with `variable`, and then those without it."""

    variable: int


Step: TypeAlias = Close | Drop | Branch


class PairedProof(Record, frozen=True):
    """Each step deals with the next open node."""

    steps: tuple[Step, ...]


class _Node(NamedTuple):
    """The sets of the taken variables and at most `slots` of the free ones."""

    taken: tuple[int, ...]
    free: frozenset[int]
    slots: int


def check_bound(problem: PairedProbeMax, bound: Rational, proof: PairedProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    replay = _Replay(problem, bound, proof)
    open_nodes = [_Node((), frozenset(range(len(problem.variables))), problem.k)]
    for number, step in enumerate(proof.steps):
        try:
            require(bool(open_nodes), "no node is left open for it")
            open_nodes += reversed(replay.children(open_nodes.pop(), step))
        except InvalidProof as error:
            raise InvalidProof(f"step {number}: {error}") from None
    require(not open_nodes, "the proof ends while a node is still open")


class _Replay:
    """Each value and level is weighed, and held as a whole multiple of one `parts`-th of the grain."""

    def __init__(self, problem: PairedProbeMax, bound: Rational, proof: PairedProof) -> None:
        import numpy as np

        rows, self._grain = problem._shares
        self._bound, self._weights = bound, [weight / self._grain for weight in problem.weights]
        stated = (step.levels for step in proof.steps if not isinstance(step, Branch))
        weighed = (w * u for levels in stated for w, u in zip(self._weights, levels, strict=False))
        self._parts = parts = lcm(*{int(share.denominator) for share in weighed})
        # Every set is worth a whole number of grains, so a height counts only up to the last whole one.
        self._too_high = (floor(bound / self._grain) + 1) * parts
        # No entry or level that meets the matrix is above `top`, so no row's sum overflows.
        self._top = parts * max([1, *map(max, rows)])
        self._type = np.int64 if self._top * len(self._weights) < 2**63 else object
        self._matrix = np.array(rows, self._type).reshape(len(rows), len(self._weights)) * parts

    def children(self, node: _Node, step: Step) -> list[_Node]:
        if isinstance(step, Close):
            base, gains = self._gains(node, step.levels)
            self._require_low(base + sum(nlargest(node.slots, gains.values())))
            return []
        named = step.variables if isinstance(step, Drop) else (step.variable,)
        require(node.slots > 0, "the node has no slot to fill")
        require(node.free.issuperset(named), "it must name free variables")
        without = node._replace(free=node.free.difference(named))
        if isinstance(step, Branch):
            return [_Node((*node.taken, step.variable), without.free, node.slots - 1), without]
        base, gains = self._gains(node, step.levels)
        others = base + sum(nlargest(node.slots - 1, gains.values()))
        for j in named:
            self._require_low(others + gains[j])
        return [without]

    def _gains(self, node: _Node, levels: tuple[Rational, ...]) -> tuple[int, dict[int, int]]:
        """The sum of the levels, raised to 0 and to the taken values, and each free variable's gain."""
        import numpy as np

        raised, free = self._matrix[[*node.taken]].max(axis=0, initial=0).tolist(), [*node.free]
        if levels:
            require(len(levels) == len(raised), "it needs one level for each scenario")
            pairs = zip(self._weights, levels, strict=True)
            raised = [*map(max, raised, (int((w * u * self._parts).numerator) for w, u in pairs))]
        capped = np.array([min(level, self._top) for level in raised], self._type)
        gains = np.maximum(self._matrix[free] - capped, 0).sum(axis=1).tolist()
        return sum(raised), dict(zip(free, gains, strict=True))

    def _require_low(self, height: int) -> None:
        if height >= self._too_high:
            proved = height // self._parts * self._grain
            raise InvalidProof(f"it proves only {readable(proved)}, not {readable(self._bound)}")
