"""The optimum and a policy's value by their definitions. Neither uses Weitzman's theorem."""

from functools import cache

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall


def optimum(problem: PandoraWithRecall) -> Rational:
    """W(S, y) = the greatest of y and, over j in S, E[W(S - j, max(y, X_j))] - c_j."""

    @cache
    def best(closed: frozenset[int], held: Rational) -> Rational:
        return max([held, *(open_box(j, closed - {j}, held) for j in closed)])

    def open_box(j: int, others: frozenset[int], held: Rational) -> Rational:
        return sum((p * best(others, max(held, x)) for x, p in problem.variables[j].atoms), -problem.costs[j])

    return best(frozenset(range(len(problem.variables))), ZERO)


def value(problem: PandoraWithRecall, policy: IndexPolicy, seen: tuple[Rational, ...] = ()) -> Rational:
    """Follow the policy down every path."""
    j = policy.next_box(seen)
    if j is None:
        return max([ZERO, *seen])
    return sum(
        (p * value(problem, policy, (*seen, x)) for x, p in problem.variables[j].atoms), -problem.costs[j]
    )
