"""Branch and bound over sets. ProbeTop-r runs the same search on planes of its own."""

from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.proof.tangent import Tangents
from exactstoch.probemax.search.explorer import branch_and_bound

__all__ = ["branch_and_bound", "search"]


def search(problem: ProbeMax, run: Run) -> Bracket[Subset, SubsetProof]:
    """A set and a proved bound, within `run.epsilon` of each other unless a limit comes first."""
    return branch_and_bound(problem, Tangents, run)
