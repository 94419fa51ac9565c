"""The optimum by its definition, in time n 2^n."""

from functools import cache

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.prophets.problem import Prophets


def optimum(problem: Prophets) -> Rational:
    """V(S) = max over j in S of E[max(X_j, V(S - j))], and V of the empty set is 0."""

    @cache
    def best(unseen: frozenset[int]) -> Rational:
        return max((look(j, best(unseen - {j})) for j in unseen), default=ZERO)

    def look(j: int, otherwise: Rational) -> Rational:
        return sum((p * max(x, otherwise) for x, p in problem.variables[j].atoms), ZERO)

    return best(frozenset(range(len(problem.variables))))
