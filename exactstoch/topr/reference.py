"""The optimum by its definition: every set, and every joint outcome of its variables."""

from itertools import combinations, product
from math import prod

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.topr.problem import TopR


def value(problem: TopR, subset: tuple[int, ...]) -> Rational:
    """E[sum of the r largest values of the set]."""
    total = ZERO
    for outcome in product(*(problem.variables[j].atoms for j in subset)):
        kept = sorted((x for x, _ in outcome), reverse=True)[: problem.r]
        total += prod((p for _, p in outcome), start=ONE) * sum(kept, ZERO)
    return total


def optimum(problem: TopR) -> Rational:
    """Values are non-negative, so some best set is as large as allowed."""
    n = len(problem.variables)
    return max(value(problem, subset) for subset in combinations(range(n), min(problem.k, n)))
