"""The algorithm of Gandhi, Khuller, Parthasarathy and Srinivasan, where every degree is whole."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from exactstoch.arithmetic.ordered import F, R
from exactstoch.arithmetic.rational import ONE, Rational

Flip: TypeAlias = Callable[[Rational], bool]
Ends: TypeAlias = Sequence[tuple[int, int]]
# The sides that the coins have shown so far.
Sides: TypeAlias = tuple[bool, ...]


def room(rising: Sequence[R], falling: Sequence[R], one: R) -> R:
    """The greatest shift that keeps `rising` at most 1 and `falling` at least 0."""
    return min(one - max(rising), min(falling))


def fair_shift(up: F, down: F, flip: Callable[[F], bool]) -> F:
    """`up` or `-down`, with the odds that make the mean 0."""
    return up if flip(down / (up + down)) else -down


def rounding_step(
    even: Sequence[F], odd: Sequence[F], one: F, flip: Callable[[F], bool]
) -> tuple[list[F], list[F]]:
    """One step on a cycle whose edges are even and odd by turns. Means stay, and some weight becomes 0 or 1.

    The weights given lie strictly between 0 and 1. What each even edge gains each odd edge loses,
    so no degree changes. `flip(p)` is true with probability p.
    """
    shift = fair_shift(room(even, odd, one), room(odd, even, one), flip)
    return [weight + shift for weight in even], [weight - shift for weight in odd]


def round_cycles(ends: Ends, weights: Mapping[int, Rational], flip: Flip) -> set[int]:
    """The edges that end at 1, when steps are taken on cycles until no fractional edge is left.

    `weights` maps edges to numbers strictly between 0 and 1, with a whole sum at each vertex.
    """
    floating, chosen = dict(weights), set[int]()
    for cycle in simple_cycles(ends, floating):
        _step(cycle, floating, chosen, flip)
    return chosen


def coin_tree(ends: Ends, weights: Mapping[int, Rational]) -> dict[Sides, Rational | set[int]]:
    """For each way that the coins of `round_cycles` can begin: the odds of the next coin, or the result.

    The walk is copied at each coin, so a step is taken once for all the results that follow it.
    """
    tree: dict[Sides, Rational | set[int]] = {}

    def grow(sides: Sides, walk: _Walk, floating: dict[int, Rational], chosen: set[int]) -> None:
        if not floating:
            tree[sides] = chosen
            return
        cycle = next(walk.cycles(floating))

        def fall(side: bool, walk: _Walk, floating: dict[int, Rational], chosen: set[int]) -> None:
            def flip(probability: Rational) -> bool:
                tree[sides] = probability
                return side

            _step(cycle, floating, chosen, flip)
            walk.restore(filter(floating.__contains__, cycle))
            grow((*sides, side), walk, floating, chosen)

        fall(True, walk.copy(), floating.copy(), chosen.copy())
        fall(False, walk, floating, chosen)

    grow((), _Walk.over(ends, weights), dict(weights), set())
    return tree


def simple_cycles(ends: Ends, floating: Collection[int]) -> Iterator[list[int]]:
    """Simple cycles of `floating`, from which the caller removes an edge of each, until it is empty."""
    return _Walk.over(ends, floating).cycles(floating)


def _step(cycle: list[int], floating: dict[int, Rational], chosen: set[int], flip: Flip) -> None:
    """Flip one coin. Edges that reach 0 or 1 leave `floating`, and those at 1 join `chosen`."""
    even, odd = cycle[::2], cycle[1::2]
    new_even, new_odd = rounding_step([floating[e] for e in even], [floating[e] for e in odd], ONE, flip)
    for edge, weight in zip(even + odd, new_even + new_odd, strict=True):
        if weight == ONE:
            chosen.add(edge)
        elif weight:
            floating[edge] = weight
            continue
        del floating[edge]


@dataclass(slots=True)
class _Walk:
    """A path of fractional edges. It never gets stuck: a whole degree cannot have just one of them."""

    ends: Ends
    # For each vertex, its edges off the path, each with its other end.
    unwalked: dict[int, dict[int, int]]
    path: list[int] = field(default_factory=list)
    # The vertices of the path in order, each with the number of edges before it.
    position: dict[int, int] = field(default_factory=dict)

    @classmethod
    def over(cls, ends: Ends, edges: Iterable[int]) -> "_Walk":
        walk = cls(ends, defaultdict(dict))
        walk.restore(edges)
        return walk

    def copy(self) -> "_Walk":
        unwalked = {vertex: star.copy() for vertex, star in self.unwalked.items()}
        return _Walk(self.ends, unwalked, self.path.copy(), self.position.copy())

    def restore(self, edges: Iterable[int]) -> None:
        ends, unwalked = self.ends, self.unwalked
        for edge in edges:
            left, right = ends[edge]
            unwalked[left][edge] = right
            unwalked[right][edge] = left

    def cycles(self, floating: Collection[int]) -> Iterator[list[int]]:
        """Go on from the end of the path, and then from each vertex that still has an edge."""
        unwalked, path, position = self.unwalked, self.path, self.position
        for vertex, star in unwalked.items():
            if path:
                star = unwalked[next(reversed(position))]
            elif star:
                position.clear()
                position[vertex] = 0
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
                self.restore(filter(floating.__contains__, cycle))
