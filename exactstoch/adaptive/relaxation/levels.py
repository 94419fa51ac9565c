"""Choosing the few values on which the price bounds and the ordered policies work."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import accumulate, pairwise

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational

_CERTAIN = 2**30


def grid_points(
    problem: AdaptiveProbeMax, values: Sequence[Rational], favourites: Sequence[int], most: int
) -> list[int]:
    """Up to `most` positions in `values`, the most useful first, so that any two or more make a grid.

    Each splits the cell in which width times the chance of holding the largest value is greatest.
    """
    below = list(accumulate(_record_chances(problem, favourites, values), initial=0))
    cells: list[tuple[Rational, int, int]] = []

    def add_cell(low: int, high: int) -> None:
        if high - low > 1:
            heappush(cells, ((below[high] - below[low + 1]) * (values[low] - values[high]), low, high))

    points = [0, len(values) - 1]
    add_cell(0, len(values) - 1)
    while cells and len(points) < most:
        _, low, high = heappop(cells)
        median = bisect_right(below, (below[low + 1] + below[high]) // 2, low + 1, high) - 1
        points.append(median)
        add_cell(low, median)
        add_cell(median, high)
    return points


def nearest_levels(
    problem: AdaptiveProbeMax, grid: Sequence[Rational], variables: Iterable[int]
) -> list[list[int]]:
    """For each variable, the grid point nearest to each value. The top is left out, as it has no state."""
    midpoints = [(low + high) / 2 for low, high in pairwise(grid[:-1])]
    return [[bisect_left(midpoints, x) for x in problem.variables[j].values] for j in variables]


def _record_chances(
    problem: AdaptiveProbeMax, favourites: Sequence[int], values: Sequence[Rational]
) -> list[int]:
    """Roughly how likely each value is to be seen and to stay the largest, as positive integers."""
    favoured, anyone = dict.fromkeys(values, 0), dict.fromkeys(values, 1)
    for masses, indices in ((favoured, favourites), (anyone, range(len(problem.variables)))):
        for index in indices:
            for value, probability in problem.variables[index].atoms:
                masses[value] += ceil(probability * _CERTAIN)
    chances, higher = [], _CERTAIN
    for value in reversed(values):
        mass = favoured[value] + anyone[value] * len(favourites) // (4 * len(problem.variables))
        chances.append(1 + mass * _CERTAIN**3 // higher**3)
        higher += favoured[value]
    return chances[::-1]
