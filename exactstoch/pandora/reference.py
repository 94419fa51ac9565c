"""The optimum by its definition, in time n 2^n. It uses neither indices nor the reduction."""

from functools import cache

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.pandora.problem import Pandora


def optimum(problem: Pandora) -> Rational:
    """W(S) = the greatest of 0 and, over j in S, E[max(X_j, W(S - j))] - c_j."""

    @cache
    def best(closed: frozenset[int]) -> Rational:
        return max([ZERO, *(open_box(j, best(closed - {j})) for j in closed)])

    def open_box(j: int, otherwise: Rational) -> Rational:
        return sum((p * max(x, otherwise) for x, p in problem.variables[j].atoms), -problem.costs[j])

    return best(frozenset(range(len(problem.variables))))
