"""From a solution of the plain instance to one in the instance's own terms.

With no fallback, it is completed so that it fills every place. That loses at most `Reflection.loss`, but for
thresholds in a random order or for several units, where some variables must then take every value.
"""

from collections.abc import Callable, Iterable
from heapq import nlargest
from itertools import repeat
from typing import Any

from exactstoch.adaptive.problem import AdaptivePolicy, PolicyNode
from exactstoch.adaptive.problem.policy import successors
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.laws.base import tail_and_excess
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.reflection.problem import Reflection, costs_of, takes_all, worst_value
from exactstoch.related.pandora_recall.problem import IndexPolicy
from exactstoch.related.prophets_multi.problem import UnitPolicy
from exactstoch.related.prophets_random.problem import ArrivalPolicy


def raised(reflection: Reflection, solution: Any) -> Any:
    """On infinite laws, such thresholds cannot always be completed, so they become "best"."""
    return _RAISINGS[type(solution)](reflection, solution)


def _best_alone(reflection: Reflection, count: int, among: Iterable[int] | None = None) -> list[int]:
    """The variables that are worth most if taken unseen."""
    plain, costs = reflection.plain, [*costs_of(reflection.problem)]
    variables = [*map(plain._marginal, range(len(costs)))] if hasattr(plain, "_marginal") else plain.variables
    places = range(len(variables)) if among is None else among
    return nlargest(count, places, key=lambda j: tail_and_excess(variables[j], ZERO, 64)[1].low - costs[j])


def _outward(reflection: Reflection, thresholds: Iterable[Rational | None]) -> list[Rational | None]:
    return [t if t is None else reflection.outward(t) for t in thresholds]


def _stopping(reflection: Reflection, policy: StoppingPolicy) -> StoppingPolicy:
    problem, order, sign = reflection.problem, policy.order, reflection.sign
    thresholds = None if policy.thresholds is None else _outward(reflection, policy.thresholds)
    if problem.fallback is not None or (order and thresholds is None):
        return StoppingPolicy(order, thresholds)
    if not order or thresholds is None:
        order, thresholds = tuple(_best_alone(reflection, 1)), [None]
    last = problem.variables[order[-1]]
    thresholds[-1:] = [worst_value(last, sign)] if isinstance(last, Distribution) else []
    return StoppingPolicy(order, thresholds)


def _arrivals(reflection: Reflection, policy: ArrivalPolicy) -> ArrivalPolicy:
    problem, sign = reflection.problem, reflection.sign
    if policy.thresholds == "best":
        return policy
    thresholds = _outward(reflection, policy.thresholds)
    if problem.fallback is None and not problem._is_finite:
        return ArrivalPolicy("best")
    if problem.fallback is None and not any(map(takes_all, problem.variables, thresholds, repeat(sign))):
        [j] = _best_alone(reflection, 1)
        thresholds[j] = worst_value(problem.variables[j], sign)
    return ArrivalPolicy(thresholds)


def _units(reflection: Reflection, policy: UnitPolicy) -> UnitPolicy:
    problem = reflection.problem
    if policy.thresholds == "best":
        return policy
    if problem.fallback is None and not problem._is_finite:
        return UnitPolicy("best")
    rows = [_outward(reflection, row) for row in policy.thresholds]
    if problem.fallback is None:
        order, units = problem._order(policy), problem.units
        for j in _best_alone(reflection, units) if order is None else order[len(order) - units :]:
            rows[j] = [worst_value(problem.variables[j], reflection.sign)]
    return UnitPolicy(rows, policy.order)


def _indices(reflection: Reflection, policy: IndexPolicy) -> IndexPolicy:
    return IndexPolicy(map(reflection.outward, policy.indices))._under(reflection.problem)


def _subset(reflection: Reflection, solution: Subset) -> Subset:
    problem, chosen = reflection.problem, set(solution.subset)
    if problem.fallback is not None or len(chosen) >= problem._places:
        return solution
    others = (j for j in range(len(problem.variables)) if j not in chosen)
    return Subset(sorted([*chosen, *_best_alone(reflection, problem._places - len(chosen), others)]))


def _adaptive(reflection: Reflection, solution: AdaptivePolicy) -> AdaptivePolicy:
    nodes = solution.policy
    if reflection.problem.fallback is None and not nodes:
        nodes = (PolicyNode(_best_alone(reflection, 1)[0]),)
    return AdaptivePolicy(_node(reflection, node) for node in nodes)._under(reflection.problem)


def _node(reflection: Reflection, node: PolicyNode) -> PolicyNode:
    x = reflection.problem.variables[node.probe]
    if isinstance(x, Distribution):
        targets = successors(node, (max(reflection.inward(value), ZERO) for value in x.values))
        return PolicyNode(
            node.probe, {v: to for v, to in zip(x.values, targets, strict=True) if to is not None}
        )
    breaks = sorted(t for t in node.ranges if t > 0)
    lowest, *others = successors(node, [ZERO, *breaks])[:: reflection.sign]
    ranges = dict(zip(sorted(map(reflection.outward, breaks)), others, strict=True))
    least = min(ranges, default=ONE)
    if lowest is None and least > 0:
        return PolicyNode(node.probe, ranges=ranges)
    return PolicyNode(
        node.probe, ranges={ZERO if least > 0 else Rational(floor(least) - 1): lowest, **ranges}
    )


_RAISINGS: dict[type, Callable[[Reflection, Any], Any]] = {
    StoppingPolicy: _stopping,
    ArrivalPolicy: _arrivals,
    UnitPolicy: _units,
    IndexPolicy: _indices,
    Subset: _subset,
    AdaptivePolicy: _adaptive,
}
