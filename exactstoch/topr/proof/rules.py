"""The checker of ProbeTop-r: the tree of ProbeMax, replayed on the planes of `tangent`."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.proof.rules import Replay, SubsetProof
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.tangent import Tangents

__all__ = ["SubsetProof", "check_bound"]


def check_bound(problem: TopR, bound: Rational, proof: SubsetProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    Replay(problem, Tangents, bound).check(proof)
