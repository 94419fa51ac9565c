"""The optimum and the prophet's value by their definitions."""

from functools import cache
from itertools import product
from math import prod

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.related.prophets_multi.problem import MultiUnitProphets


def optimum(problem: MultiUnitProphets) -> Rational:
    """A look at X, with S still to come and u units left, is worth E[max(X + V(S, u - 1), V(S, u))]."""

    @cache
    def best(unseen: frozenset[int], units: int) -> Rational:
        if not unseen or not units:
            return ZERO
        looks = [
            sum(
                (p * max(x + best(unseen - {j}, units - 1), best(unseen - {j}, units)) for x, p in atoms),
                ZERO,
            )
            for j in ([min(unseen)] if problem.arrival == "fixed" else unseen)
            for atoms in [problem.variables[j].atoms]
        ]
        return max(looks) if problem.arrival == "free" else sum(looks, ZERO) / len(looks)

    return best(frozenset(range(len(problem.variables))), problem.units)


def prophet(problem: MultiUnitProphets) -> Rational:
    total = ZERO
    for outcome in product(*(x.atoms for x in problem.variables)):
        best = sorted((value for value, _ in outcome if value > 0), reverse=True)[: problem.units]
        total += prod((mass for _, mass in outcome), start=sum(best, ZERO))
    return total
