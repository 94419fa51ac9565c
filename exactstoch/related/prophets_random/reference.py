"""The optimum by its definition, in time n 2^n."""

from functools import cache

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.related.prophets_random.problem import RandomOrderProphets


def optimum(problem: RandomOrderProphets) -> Rational:
    """V(S) = the average over j in S of E[max(X_j, V(S - j))], and V of the empty set is 0."""

    @cache
    def best(unseen: frozenset[int]) -> Rational:
        return sum(
            (
                p * max(x, best(unseen - {j})) / len(unseen)
                for j in unseen
                for x, p in problem.variables[j].atoms
            ),
            ZERO,
        )

    return best(frozenset(range(len(problem.variables))))
