"""The same steps in an order that takes near-linear time, whatever the cycles and denominators.

A full step may settle one edge of a long cycle and spread its denominator over all the others.
Here short steps first make every weight a binary fraction. The digits are then rounded from the
last to the first, and one step clears a digit from a whole cycle.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from exactstoch.arithmetic.grid import ceil, round_down
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.rounding.search.cycles import Ends, Flip, fair_shift, simple_cycles


def round_by_digits(
    ends: Ends, weights: Mapping[int, Rational], degrees: Sequence[int], flip: Flip
) -> set[int]:
    """Like `round_cycles`. `degrees` are the sums of the weights at the vertices."""
    current = to_binary(ends, weights, degrees, flip)
    by_length: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for edge, weight in current.items():
        by_length[weight.denominator.bit_length() - 1][edge] = int(weight.numerator)
    for digits in range(max(by_length, default=0), 0, -1):
        # These edges weigh an odd number over 2^digits. Degrees are whole, so they form cycles.
        odd = by_length.pop(digits, {})
        for cycle in simple_cycles(ends, odd):
            shift = int(fair_shift(ONE, ONE, flip))
            for edge in cycle:
                numerator = odd.pop(edge) + shift
                zeros = (numerator & -numerator).bit_length() - 1 if numerator else digits
                by_length[digits - zeros][edge] = numerator >> zeros
                shift = -shift
    return {edge for edge, weight in by_length[0].items() if weight}


def to_binary(
    ends: Ends, weights: Mapping[int, Rational], degrees: Sequence[int], flip: Flip
) -> dict[int, Rational]:
    """Binary fractions in [0, 1] with the same means and degrees.

    Each edge outside a spanning forest takes one fair step to a grid, along its cycle in the forest.
    The forest holds the edges farthest from 0 and 1, and the grids are so fine that all the steps
    together cannot push one out. No cycle is walked: the degrees determine the forest's weights.
    """
    depth = {edge: (ceil(1 / min(weight, 1 - weight)) - 1).bit_length() for edge, weight in weights.items()}
    forest, others = _spanning_forest(ends, sorted(weights, key=depth.__getitem__), len(degrees))
    margin = (len(others) - 1).bit_length()
    result = {}
    for edge in others:
        weight, spacing = weights[edge], Rational(1, 1 << (depth[edge] + margin))
        if down := weight - round_down(weight, spacing):
            weight += fair_shift(spacing - down, down, flip)
        result[edge] = weight
    missing = [Rational(degree) for degree in degrees]
    for edge, weight in result.items():
        for vertex in ends[edge]:
            missing[vertex] -= weight
    for edge, leaf in _leaves_first(ends, forest, len(degrees)):
        weight = result[edge] = missing[leaf]
        for vertex in ends[edge]:
            missing[vertex] -= weight
    return result


def _spanning_forest(ends: Ends, edges: Sequence[int], vertices: int) -> tuple[list[int], list[int]]:
    """Kruskal's forest for this order of the edges, and the edges that it leaves out."""
    leader = list(range(vertices))

    def find(vertex: int) -> int:
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    forest: list[int] = []
    others: list[int] = []
    for edge in edges:
        left, right = map(find, ends[edge])
        (others if left == right else forest).append(edge)
        leader[left] = right
    return forest, others


def _leaves_first(ends: Ends, forest: Sequence[int], vertices: int) -> list[tuple[int, int]]:
    """The forest's edges, each with an end that is a leaf once the earlier edges are gone."""
    stars: list[set[int]] = [set() for _ in range(vertices)]
    for edge in forest:
        for vertex in ends[edge]:
            stars[vertex].add(edge)
    order = []
    for vertex in range(vertices):
        while len(stars[vertex]) == 1:
            edge = stars[vertex].pop()
            order.append((edge, vertex))
            vertex = sum(ends[edge]) - vertex
            stars[vertex].remove(edge)
    return order
