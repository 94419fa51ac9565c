"""A vertex of the dual of a node's LP, in whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd
from operator import mul
from typing import NamedTuple


def dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(mul, left, right))


def combine(a: int, left: Sequence[int], b: int, right: Sequence[int]) -> list[int]:
    """a left + b right, without its common factor."""
    vector = [a * x + b * y for x, y in zip(left, right, strict=True)]
    common = gcd(*vector)
    return [x // common for x in vector] if common > 1 else vector


class Tie(NamedTuple):
    """The equation normal . prices = 0, whose left side must not become negative.

    It says that a price is 0, or that `job` earns as much at `place` as at its `key` place.
    """

    normal: Sequence[int]
    job: int | None = None
    place: int = 0
    key: int = 0


@dataclass
class Basis:
    """Prices for R rows, which R - 1 ties fix up to scale.

    Moving along `edges[k]` loosens tie k and keeps the others. A tie that branching has made
    meaningless is `None`, and its edge may be taken either way. Vectors are never changed in place.
    """

    prices: Sequence[int]
    ties: list[Tie | None]
    edges: list[Sequence[int]]

    @classmethod
    def even(cls, weights: Sequence[int]) -> "Basis":
        """A start that values all demands alike. Every edge keeps weights . prices, and weights[0] > 0."""
        size, total = len(weights), max(weights) << 4
        edges: list[Sequence[int]] = []
        for row in range(1, size):
            edge = [0] * size
            edge[0], edge[row] = -weights[row], weights[0]
            edges.append(edge)
        ties = [None if weights[row] else Tie(unit_vector(size, row)) for row in range(1, size)]
        return cls([weight and total // weight for weight in weights], ties, edges)

    def copy(self) -> "Basis":
        return Basis(self.prices, list(self.ties), list(self.edges))

    def exchange(self, leaving: int, edge: Sequence[int], entering: Tie) -> None:
        """Move along `edge`, which loosens tie `leaving`, as far as the tie `entering`."""
        normal = entering.normal
        rate = -dot(normal, edge)
        self.prices = combine(rate, self.prices, dot(normal, self.prices), edge)
        for k, other in enumerate(self.edges):
            if k != leaving and (drift := dot(normal, other)):
                self.edges[k] = combine(rate, other, drift, edge)
        self.ties[leaving], self.edges[leaving] = entering, [-x for x in edge]


def unit_vector(size: int, row: int) -> list[int]:
    vector = [0] * size
    vector[row] = 1
    return vector
