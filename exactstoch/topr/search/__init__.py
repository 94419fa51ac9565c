"""The search of ProbeTop-r: the branch and bound of ProbeMax, on the planes of `tangent` and `anchors`."""

from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.search import branch_and_bound
from exactstoch.topr.problem import TopR
from exactstoch.topr.relaxation import tangents
from exactstoch.topr.search.anchoring import sharpen


def search(problem: TopR, run: Run) -> Bracket[Subset, SubsetProof]:
    """A set and a proved bound, within `run.epsilon` of each other unless a limit comes first."""
    return branch_and_bound(problem, tangents, run, sharpen)
