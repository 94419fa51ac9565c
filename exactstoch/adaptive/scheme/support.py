"""Section 5.1: the estimate, and the instance on a common support."""

from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Budget
from exactstoch.probemax.greedy import greedy
from exactstoch.probemax.problem import ProbeMax


def estimate_optimum(problem: AdaptiveProbeMax, budget: Budget | None) -> Rational:
    """The value E of the greedy set, so that E <= OPT <= 3 E. Where OPT is 0, any cap above the means."""
    fixed = ProbeMax(problem.variables, max(problem.k, 1))
    return fixed.value(greedy(fixed, budget)) or ONE


def discretise(
    problem: AdaptiveProbeMax, parameters: Parameters, budget: Budget | None = None
) -> Discretised:
    """Cap large values so as to keep their expectation, and round the rest down."""
    return Discretised.of(problem, parameters, estimate_optimum(problem, budget), budget=budget)
