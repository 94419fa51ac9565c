"""What is known of an instance of ProbeMax or ProbeTop-r with no search at all."""

from heapq import nlargest

from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.outcome import Bracket
from exactstoch.limits import FEW_VARIABLES
from exactstoch.probemax.problem import Probing, Subset
from exactstoch.probemax.proof.nodes import Node, threshold_bound, values_kept
from exactstoch.probemax.proof.rules import SubsetProof, Threshold


def trivial_bracket(problem: Probing) -> Bracket[Subset, SubsetProof]:
    """Probe a few of the largest means.

    The bound is at most the sum of the k largest means, and of the r largest top values.
    """
    means = [variable.mean for variable in problem.variables]
    few = Subset(sorted(nlargest(min(problem.k, FEW_VARIABLES), range(len(means)), key=means.__getitem__)))
    tops = nlargest(values_kept(problem), (variable.values[-1] for variable in problem.variables))
    root = Node.root(problem)
    bound, level = min((threshold_bound(problem, root, level)[0], level) for level in (ZERO, *tops[-1:]))
    return Bracket(few, problem.value(few), bound, SubsetProof((Threshold(level),)))
