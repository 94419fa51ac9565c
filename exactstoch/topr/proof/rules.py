"""The checker of ProbeTop-r: the tree of ProbeMax, replayed on the planes of `tangent` and `anchors`."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Plane
from exactstoch.probemax.proof.rules import Narrow, Replay, SubsetProof, Tangent
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.anchors import anchored_plane
from exactstoch.topr.proof.counts import NodeCounts
from exactstoch.topr.proof.tangent import Tangents

__all__ = ["SubsetProof", "check_bound"]


def check_bound(problem: TopR, bound: Rational, proof: SubsetProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    Replay(problem, named_plane, bound).check(proof)


def named_plane(fixed: FixedPoint, node: Node, step: Tangent | Narrow) -> Plane:
    tangents = Tangents(NodeCounts(fixed, node), step.bands or ())
    return anchored_plane(tangents, step.point, step.anchors) if step.anchors else tangents.plane(step.point)
