"""The optimum by trying every set."""

from itertools import combinations

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.problem import Subset
from exactstoch.related.probemax_paired.problem import PairedProbeMax


def optimum(problem: PairedProbeMax) -> Rational:
    """Another variable never lowers a maximum, so only the largest sets are tried."""
    n = len(problem.variables)
    return max(problem.value(Subset(subset)) for subset in combinations(range(n), min(problem.k, n)))
