"""Feasibility by its definition, in time (m + 1)^n."""

from collections.abc import Iterator
from itertools import product

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InfeasibleSolution
from exactstoch.santa.problem import Assignment, SantaClaus


def feasible_assignments(problem: SantaClaus, epsilon: Rational = ZERO) -> Iterator[Assignment]:
    """Every assignment within the capacities that meets every demand to 1 - epsilon."""
    places = [None, *range(len(problem.machines))]
    for assignment in map(Assignment, product(places, repeat=len(problem.jobs))):
        try:
            problem.require_feasible(assignment, epsilon)
        except InfeasibleSolution:
            continue
        yield assignment


def is_feasible(problem: SantaClaus, epsilon: Rational = ZERO) -> bool:
    return next(feasible_assignments(problem, epsilon), None) is not None
