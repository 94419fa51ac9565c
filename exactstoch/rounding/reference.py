"""The roundings that keep every degree, by their definition, in time 2^edges."""

from itertools import combinations
from math import ceil, floor

from exactstoch.arithmetic.rational import ZERO
from exactstoch.rounding.problem import Rounding


def roundings(problem: Rounding) -> list[tuple[int, ...]]:
    """Every set of edges that rounds each weight and each vertex's total weight down or up."""
    edges = problem.edges
    positions = range(len(edges))
    groups = [{i} for i in positions]
    groups += [{i for i in positions if edges[i].left == edge.left} for edge in edges]
    groups += [{i for i in positions if edges[i].right == edge.right} for edge in edges]
    totals = [sum((edges[i].weight for i in group), ZERO) for group in groups]
    return [
        chosen
        for size in range(len(edges) + 1)
        for chosen in combinations(positions, size)
        if all(
            floor(total) <= len(group.intersection(chosen)) <= ceil(total)
            for group, total in zip(groups, totals, strict=True)
        )
    ]
