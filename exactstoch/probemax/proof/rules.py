"""The proof that no set is worth more than a bound, for ProbeMax and ProbeTop-r, and its checker.

A proof is a branch-and-bound tree, written depth first. docs/certificates/probemax.md has its rules.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof, require
from exactstoch.probemax.problem import ProbeMax, Probing
from exactstoch.probemax.proof.fixed import PRECISIONS, FixedPoint
from exactstoch.probemax.proof.nodes import (
    MOST_ENUMERATED,
    Node,
    dominates,
    marginal_bound,
    sure_level,
    threshold_bound,
)
from exactstoch.probemax.proof.planes import MAX_TABLE_BYTES, WHOLE, Anchors, Band, Plane, table_bytes
from exactstoch.probemax.proof.tangent import Tangents

# The variables listed by all open nodes together. This keeps the checker's memory under a gigabyte.
MAX_OPEN_ENTRIES = 10**8


class Enumerate(Record, frozen=True, tag_field="rule", tag="enumerate"):
    """The node has few full sets, and none is worth more than the bound."""


class Threshold(Record, frozen=True, tag_field="rule", tag="threshold"):
    """r times `level` plus the largest expected excesses over it is no more than the bound."""

    level: Rational


class Marginal(Record, frozen=True, tag_field="rule", tag="marginal"):
    """The taken variables plus the largest single gains are worth no more than the bound."""


class Tangent(Record, frozen=True, tag_field="rule", tag="tangent"):
    """The plane at `point`, computed with `bits` binary places, is nowhere above the bound."""

    bits: int
    point: tuple[int, ...]
    bands: tuple[Band, ...] | None = None
    anchors: tuple[Anchors, ...] = ()


class Narrow(Record, frozen=True, tag_field="rule", tag="narrow"):
    """The plane at `point` is above the bound only on sets with all of `take` and none of `drop`."""

    bits: int
    point: tuple[int, ...]
    take: tuple[int, ...] = ()
    drop: tuple[int, ...] = ()
    bands: tuple[Band, ...] | None = None
    anchors: tuple[Anchors, ...] = ()


class Branch(Record, frozen=True, tag_field="rule", tag="branch"):
    """Some best set holds `variable` and all of `better`, or else neither it nor any of `worse`."""

    variable: int
    better: tuple[int, ...] = ()
    worse: tuple[int, ...] = ()


Step: TypeAlias = Enumerate | Threshold | Marginal | Tangent | Narrow | Branch
Planes: TypeAlias = Callable[[FixedPoint, Node, Tangent | Narrow], Plane]


class SubsetProof(Record, frozen=True):
    """Each step deals with the next open node."""

    steps: tuple[Step, ...]


def check_bound(problem: ProbeMax, bound: Rational, proof: SubsetProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    Replay(problem, _plane, bound).check(proof)


def _plane(fixed: FixedPoint, node: Node, step: Tangent | Narrow) -> Plane:
    require(step.bands is None, "only the planes of ProbeTop-r have bands")
    require(not step.anchors, "only the planes of ProbeTop-r have anchors")
    return Tangents(fixed, node).plane(step.point)


def children(node: Node, step: Narrow | Branch) -> list[Node]:
    """The nodes that a step leaves open, in the order of their proofs. One with no sets needs none."""
    if isinstance(step, Narrow):
        nodes = [node.decided(step.take, step.drop)]
    else:
        nodes = [
            node.decided(take=(step.variable, *step.better)),
            node.decided(drop=(step.variable, *step.worse)),
        ]
    return [child for child in nodes if child.slots >= 0]


class Replay:
    """The checker, given the problem's own planes."""

    def __init__(self, problem: Probing, planes: Planes, bound: Rational) -> None:
        self._problem, self._planes, self._bound = problem, planes, bound
        self._fixed = lru_cache(maxsize=3)(partial(FixedPoint, problem))

    def check(self, proof: SubsetProof) -> None:
        open_nodes = [Node.root(self._problem)]
        for number, step in enumerate(proof.steps):
            try:
                require(bool(open_nodes), "no node is left open for it")
                open_nodes += reversed(self._apply(open_nodes.pop(), step))
                entries = sum(len(node.taken) + len(node.free) for node in open_nodes)
                require(entries <= MAX_OPEN_ENTRIES, "it leaves too many nodes open at once")
            except InvalidProof as error:
                raise InvalidProof(f"step {number}: {error}") from None
        require(not open_nodes, "the proof ends while a node is still open")

    def _apply(self, node: Node, step: Step) -> list[Node]:
        match step:
            case Enumerate():
                sets = node.full_sets()
                if sets is None:
                    raise InvalidProof(f"the node has more than {MOST_ENUMERATED} sets to enumerate")
                self._close(max(map(self._problem.value, sets)))
            case Threshold():
                # The best level is among these. Allowing no other keeps a long number out of every term.
                known = step.level == 0 or any(step.level in x.values for x in self._problem.variables)
                require(known, "the level must be 0 or a value of some variable")
                self._close(threshold_bound(self._problem, node, step.level)[0])
            case Marginal():
                self._close(marginal_bound(self._problem, node)[0])
            case Tangent():
                plane = self._plane(node, step)
                self._close(plane.height * plane.unit)
            case Narrow():
                self._narrow(node, step)
                return children(node, step)
            case Branch():
                self._branch(node, step)
                return children(node, step)
        return []

    def _close(self, proved: Rational) -> None:
        if proved > self._bound:
            raise InvalidProof(f"it proves only {readable(proved)}, not {readable(self._bound)}")

    def _narrow(self, node: Node, step: Narrow) -> None:
        position = _positions(node, step.take + step.drop)
        plane = self._plane(node, step)
        allowed = floor(self._bound / plane.unit)
        for j in step.take:
            require(plane.height_without(position[j]) <= allowed, f"a better set may lack variable {j}")
        for j in step.drop:
            require(plane.height_with(position[j]) <= allowed, f"a better set may hold variable {j}")

    def _branch(self, node: Node, step: Branch) -> None:
        """Exchanges that lose nothing lead from any set into one of the children.

        Put a missing better variable in place of the pivot, or the missing pivot in place of a worse
        one. Each exchange adds a better variable or removes a worse one, so they come to an end.
        """
        pivot, variables = step.variable, self._problem.variables
        _positions(node, (pivot, *step.better, *step.worse))
        level = sure_level(self._problem, node)
        for i, j in [(i, pivot) for i in step.better] + [(pivot, j) for j in step.worse]:
            require(dominates(variables[i], variables[j], level), f"variable {i} does not dominate {j}")

    def _plane(self, node: Node, step: Tangent | Narrow) -> Plane:
        bits, point = step.bits, step.point
        require(bits in PRECISIONS, f"bits must be one of {', '.join(map(str, PRECISIONS))}")
        require(node.slots > 0, "a plane needs a node with a slot to fill")
        require(len(point) == len(node.free), "the point must have one share for each free variable")
        require(all(0 <= share <= WHOLE for share in point), f"shares must be from 0 to {WHOLE}")
        require(table_bytes(self._problem, node, bits) <= MAX_TABLE_BYTES, "its plane needs too much memory")
        return self._planes(self._fixed(bits), node, step)


def _positions(node: Node, named: tuple[int, ...]) -> dict[int, int]:
    position = {j: place for place, j in enumerate(node.free)}
    require(len(position.keys() & named) == len(named), "it must name free variables, each once")
    return position
