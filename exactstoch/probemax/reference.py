"""The optimum by its definition: every set, and every joint outcome of its variables."""

from itertools import combinations, product
from math import prod

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.probemax.problem import ProbeMax


def value(problem: ProbeMax, subset: tuple[int, ...]) -> Rational:
    """E[max of the set], where the maximum of nothing is 0."""
    total = ZERO
    for outcome in product(*(problem.variables[j].atoms for j in subset)):
        total += prod((p for _, p in outcome), start=ONE) * max((x for x, _ in outcome), default=ZERO)
    return total


def optimum(problem: ProbeMax) -> Rational:
    """Values are non-negative, so some best set is as large as allowed."""
    n = len(problem.variables)
    return max(value(problem, subset) for subset in combinations(range(n), min(problem.k, n)))
