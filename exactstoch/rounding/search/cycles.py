"""The algorithm of Gandhi, Khuller, Parthasarathy and Srinivasan, where every degree is whole."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.rounding.search.step import rounding_step

Flip: TypeAlias = Callable[[Rational], bool]
Ends: TypeAlias = Sequence[tuple[int, int]]


def round_cycles(ends: Ends, weights: Mapping[int, Rational], flip: Flip) -> set[int]:
    """The edges that end at 1, when steps are taken on cycles until no fractional edge is left.

    `weights` maps edges to numbers strictly between 0 and 1, with a whole sum at each vertex.
    """
    floating = dict(weights)
    chosen = set()
    for cycle in simple_cycles(ends, floating):
        even, odd = cycle[::2], cycle[1::2]
        new_even, new_odd = rounding_step([floating[e] for e in even], [floating[e] for e in odd], ONE, flip)
        for edge, weight in zip(even + odd, new_even + new_odd, strict=True):
            if weight == ONE:
                chosen.add(edge)
            elif weight:
                floating[edge] = weight
                continue
            del floating[edge]
    return chosen


def simple_cycles(ends: Ends, floating: Collection[int]) -> Iterator[list[int]]:
    """Simple cycles of `floating`, from which the caller removes an edge of each, until it is empty.

    A walk never gets stuck: a whole degree cannot have just one fractional edge.
    """
    unwalked: defaultdict[int, dict[int, int]] = defaultdict(dict)

    def restore(edges: Iterable[int]) -> None:
        for edge in edges:
            left, right = ends[edge]
            unwalked[left][edge] = right
            unwalked[right][edge] = left

    restore(floating)
    for vertex, star in unwalked.items():
        path: list[int] = []
        position = {vertex: 0}
        while star:
            edge, vertex = star.popitem()
            star = unwalked[vertex]
            del star[edge]
            path.append(edge)
            if vertex not in position:
                position[vertex] = len(path)
                continue
            cycle = path[position[vertex] :]
            del path[position[vertex] :]
            for _ in cycle[1:]:
                position.popitem()
            yield cycle
            restore(filter(floating.__contains__, cycle))
