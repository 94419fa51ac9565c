"""The optimum by its definition, over every set of at most k variables and every best value."""

from functools import cache

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.arithmetic.rational import ZERO, Rational


def optimum(problem: AdaptiveProbeMax) -> Rational:
    """V(T, v) = max over j outside T of E[V(T + j, max(v, X_j))], and V(T, v) = v once |T| = min(k, n)."""
    everything = frozenset(range(len(problem.variables)))

    @cache
    def worth(probed: frozenset[int], best: Rational) -> Rational:
        if len(probed) == problem.k:
            return best
        return max((probe(j, probed, best) for j in everything - probed), default=best)

    def probe(j: int, probed: frozenset[int], best: Rational) -> Rational:
        return sum((p * worth(probed | {j}, max(best, x)) for x, p in problem.variables[j].atoms), ZERO)

    return worth(frozenset(), ZERO)
