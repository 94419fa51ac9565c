"""The optimum by its definition."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.related.prophets_fixed.problem import FixedOrderProphets


def optimum(problem: FixedOrderProphets) -> Rational:
    """V_j = E[max(X_j, V_(j+1))], and V is 0 after the last variable."""
    worth = ZERO
    for variable in reversed(problem.variables):
        worth = sum((p * max(x, worth) for x, p in variable.atoms), ZERO)
    return worth
