"""The optimum by its definition, in time (m + 1)^n."""

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.santa.reference import feasible_assignments


def optimum(problem: MaxMin) -> Rational:
    # At epsilon 1 nothing is demanded, and only the capacities are left.
    return max(map(problem.value, feasible_assignments(problem.santa, ONE)))
