"""The checker of ProbeTop-r: the tree of ProbeMax, replayed on the planes of `tangent`."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Band
from exactstoch.probemax.proof.rules import Replay, SubsetProof
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.counts import NodeCounts
from exactstoch.topr.proof.tangent import Tangents

__all__ = ["SubsetProof", "check_bound"]


def check_bound(problem: TopR, bound: Rational, proof: SubsetProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    Replay(problem, _planes, bound).check(proof)


def _planes(fixed: FixedPoint, node: Node, bands: tuple[Band, ...] | None) -> Tangents:
    return Tangents(NodeCounts(fixed, node), bands or ())
