"""What is known of an instance with no search at all."""

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax, PolicyNode
from exactstoch.adaptive.proof.relaxation import all_values, common_price_bound
from exactstoch.adaptive.proof.rules import AdaptiveProof, Argument, CommonPrice, Prices
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket

# E[max of all] is a sum with a term for each atom, over the product of all denominators.
_MOST_ATOMS_TIMES_BITS = 10**8
_MOST_PROBES_TIMES_VARIABLES = 5 * 10**7


def trivial_bracket(problem: AdaptiveProbeMax) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    """Probe the largest mean alone, under `trivial_bound`."""
    bound, argument = trivial_bound(problem)
    means = [variable.mean for variable in problem.variables] if problem.k else []
    policy = AdaptivePolicy([PolicyNode(means.index(max(means)))] if means else [])
    return Bracket(policy, max(means, default=ZERO), bound, AdaptiveProof(argument))


def trivial_bound(problem: AdaptiveProbeMax) -> tuple[Rational, Argument]:
    """At most the largest value and k times the largest mean, and E[max of all] where that is cheap.

    A common price of the largest mean shows the second, and a price of 0 the third, which implies the
    first. Prices of 0 on the grid of 0 and the largest value show the first in short integers.
    """
    variables, k = problem.variables, problem.k
    mean = max((variable.mean for variable in variables), default=ZERO)
    by_means = k * mean, CommonPrice(mean)
    atoms = sum(len(variable.values) for variable in variables)
    bits = sum(d.bit_length() for x in variables for d in {p.denominator for p in x.probabilities})
    if atoms * bits > _MOST_ATOMS_TIMES_BITS:
        top = max(variable.values[-1] for variable in variables)
        if k * mean <= top:
            return by_means
        if k * len(variables) <= _MOST_PROBES_TIMES_VARIABLES:
            laws = len({variable.atoms for variable in variables})
            return top, Prices((0, len(all_values(problem)) - 1), (0,) * laws)
    by_maximum = common_price_bound(problem, ZERO), CommonPrice(ZERO)
    return by_maximum if by_maximum[0] < by_means[0] else by_means
