"""The algorithm of Gandhi, Khuller, Parthasarathy and Srinivasan, where every degree is whole."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.rounding.step import rounding_step

Flip: TypeAlias = Callable[[Rational], bool]
Ends: TypeAlias = Sequence[tuple[int, int]]


def round_cycles(ends: Ends, weights: Mapping[int, Rational], flip: Flip) -> set[int]:
    """The edges that end at 1, when steps are taken on cycles until no fractional edge is left.

    `weights` maps edges to numbers strictly between 0 and 1, with a whole sum at each vertex.
    """
    floating = dict(weights)
    chosen = set()
    for cycle in _cycles(ends, floating):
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


def _cycles(ends: Ends, floating: Mapping[int, Rational]) -> Iterator[list[int]]:
    """Simple cycles of `floating`, from which the caller removes an edge of each, until it is empty.

    A walk never gets stuck: a whole degree cannot have just one fractional edge.
    """
    stars: defaultdict[int, list[int]] = defaultdict(list)
    for edge in floating:
        left, right = ends[edge]
        stars[left].append(edge)
        stars[right].append(edge)
    for vertex in stars:
        path: list[int] = []
        position = {vertex: 0}
        while (onward := _onward(stars[vertex], path[-1] if path else None, floating)) is not None:
            path.append(onward)
            left, right = ends[onward]
            vertex = right if vertex == left else left
            start = position.setdefault(vertex, len(path))
            if start < len(path):
                yield path[start:]
                del path[start:]
                while len(position) > start + 1:
                    position.popitem()


def _onward(star: list[int], arrival: int | None, floating: Mapping[int, Rational]) -> int | None:
    """A floating edge of the star other than `arrival`. Settled edges are dropped on the way."""
    while star:
        edge = star[-1]
        if edge not in floating:
            star.pop()
        elif edge != arrival:
            return edge
        elif len(star) == 1:
            break
        elif star[-2] in floating:
            return star[-2]
        else:
            del star[-2]
    return None
