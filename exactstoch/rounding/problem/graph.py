"""A bipartite graph with a weight in [0, 1] on each edge, and the degrees that a rounding may have."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Literal, TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, quoted

Side: TypeAlias = Literal["left", "right"]
WeightedEdge: TypeAlias = tuple[Hashable, Hashable, Rational]


class Graph:
    """Edges are (left, right, weight), and are known by position, so they may be parallel.

    The two sides have separate names. Vertices are numbered in order of first appearance.
    """

    def __init__(self, edges: Iterable[WeightedEdge]) -> None:
        numbers: dict[tuple[Side, Hashable], int] = {}
        self.ends: list[tuple[int, int]] = []
        self.weights: list[Rational] = []
        for index, (left, right, weight) in enumerate(edges):
            if not 0 <= weight <= 1:
                raise InputError(f"edges[{index}]: the weight is {readable(weight)}; give one from 0 to 1")
            start = numbers.setdefault(("left", left), len(numbers))
            self.ends.append((start, numbers.setdefault(("right", right), len(numbers))))
            self.weights.append(weight)
        self.vertices = list(numbers)
        self.stars: list[list[int]] = [[] for _ in numbers]
        for edge, ends in enumerate(self.ends):
            for vertex in ends:
                self.stars[vertex].append(edge)
        self.fractional = [edge for edge, weight in enumerate(self.weights) if 0 < weight < 1]
        self.degrees = [balanced_sum([self.weights[edge] for edge in star]) for star in self.stars]
        self.allowed_degrees = [(floor(degree), ceil(degree)) for degree in self.degrees]
        self._never_alone = [vertex for vertex, degree in enumerate(self.degrees) if degree >= 1]

    def broken_degree(self, chosen: Iterable[int]) -> tuple[int, int] | None:
        """A vertex whose degree in `chosen` is not its fractional degree rounded, with that degree."""
        counts = Counter(vertex for edge in chosen for vertex in self.ends[edge])
        for vertex in chain(counts, self._never_alone):
            if counts[vertex] not in self.allowed_degrees[vertex]:
                return vertex, counts[vertex]
        return None

    def vertex_label(self, vertex: int) -> str:
        side, name = self.vertices[vertex]
        return f"{side} vertex {quoted(name)}"

    def edge_label(self, edge: int) -> str:
        left, right = (quoted(self.vertices[vertex][1]) for vertex in self.ends[edge])
        return f"edge {edge} ({left} to {right})"


def balanced_sum(terms: Sequence[Rational]) -> Rational:
    """The sum, by halves: a running total of unrelated denominators would take quadratic time."""
    if len(terms) <= 16:
        return sum(terms, ZERO)
    half = len(terms) // 2
    return balanced_sum(terms[:half]) + balanced_sum(terms[half:])
