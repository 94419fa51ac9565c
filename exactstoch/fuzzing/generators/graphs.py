"""Cases of dependent rounding, their simplifications, and their traits."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.fuzzing.generators.base import (
    Case,
    Change,
    Trait,
    Written,
    kept,
    sublists,
)
from exactstoch.fuzzing.shape import Shape


@dataclass(frozen=True)
class RoundingCase(Case):
    ends: tuple[tuple[str | int, str | int], ...]
    weights: tuple[Rational, ...]
    draws: int

    @property
    def size(self) -> int:
        return len(self.ends)

    def body(self) -> dict[str, Json]:
        edges: list[Json] = [
            {"left": left, "right": right, "weight": str(weight)}
            for (left, right), weight in zip(self.ends, self.weights, strict=True)
        ]
        return {"edges": edges, "draws": self.draws}

    def mapped(self, change: Change) -> "RoundingCase":
        return replace(self, weights=tuple(map(change, self.weights)))

    def smaller(self) -> Iterator["RoundingCase"]:
        for positions in sublists(self.size):
            yield replace(self, ends=kept(self.ends, positions), weights=kept(self.weights, positions))
        # A bias needs its draws, so go only to counts at which a broken degree would still show.
        for draws in (1, 20):
            if draws < self.draws:
                yield replace(self, draws=draws)


def read_rounding_case(instance: Written) -> RoundingCase:
    ends = tuple((edge["left"], edge["right"]) for edge in instance["edges"])
    weights = tuple(Rational(edge["weight"]) for edge in instance["edges"])
    return RoundingCase(instance["problem"], ends, weights, instance.get("draws", 1))


def _at_one_vertex(case: RoundingCase, shape: Shape) -> RoundingCase:
    if len({left for left, _ in case.ends}) <= 1 and len(set(case.ends)) == case.size:
        return case
    return replace(case, ends=tuple(("a0", f"x{i}") for i in range(case.size)))


def _with_whole_degrees(case: RoundingCase, shape: Shape) -> RoundingCase:
    """From the leaves of a spanning forest inward, set each vertex right by its edge toward the root.

    The roots then come right too, because the degrees on the two sides have the same sum. Under
    `one-vertex` the other ends stand for nothing, so only the shared vertex counts.
    """
    star = "one-vertex" in shape.only
    ends_of = [((0, left), (1, "" if star else right)) for left, right in case.ends]
    weights, edges_at = list(case.weights), defaultdict(list)
    for edge, ends in enumerate(ends_of):
        for vertex in ends:
            edges_at[vertex].append(edge)
    toward_root: dict[tuple[int, str | int], int | None] = {}
    for root in edges_at:
        waiting: list[tuple[tuple[int, str | int], int | None]] = [(root, None)]
        while waiting:
            vertex, way = waiting.pop()
            if vertex not in toward_root:
                toward_root[vertex] = way
                waiting += [(end, edge) for edge in edges_at[vertex] for end in ends_of[edge]]
    for vertex, way in reversed(toward_root.items()):
        degree = sum((weights[edge] for edge in edges_at[vertex]), ZERO)
        if way is not None and degree.denominator != 1:
            rest = weights[way] - degree
            weights[way] = rest - floor(rest)
    return replace(case, weights=tuple(weights))


TRAITS = (Trait("one-vertex", _at_one_vertex), Trait("whole-degrees", _with_whole_degrees))
