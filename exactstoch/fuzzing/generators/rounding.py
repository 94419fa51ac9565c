"""Bipartite graphs on which a wrong coin or a wrong walk shows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Json
from exactstoch.fuzzing.generators.base import Case, Change, Dice, Family, Generator, Request, kept, sublists

Ends: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class RoundingCase(Case):
    ends: tuple[Ends, ...]
    weights: tuple[Rational, ...]
    draws: int

    @property
    def size(self) -> int:
        return len(self.ends)

    def body(self) -> dict[str, Json]:
        edges: list[Json] = [
            {"left": f"a{left}", "right": f"x{right}", "weight": str(weight)}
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


def _star(dice: Dice, size: int) -> list[Ends]:
    flipped = dice.one_in(2)
    return [(i, 0) if flipped else (0, i) for i in range(size)]


def _path(dice: Dice, size: int) -> list[Ends]:
    return [((i + 1) // 2, i // 2) for i in range(size)]


def _cycle(dice: Dice, size: int) -> list[Ends]:
    half = size // 2
    return [(left % half, right) for left, right in _path(dice, 2 * half)] if half > 1 else _path(dice, size)


def _two_stars(dice: Dice, size: int) -> list[Ends]:
    return [(i % 2, i) for i in range(size)]


def _any_graph(dice: Dice, size: int) -> list[Ends]:
    side = next(side for side in range(2, size + 3) if side * side > size)
    free = [(left, right) for left in range(side) for right in range(side)]
    return [free.pop(dice.below(len(free))) for _ in range(size)]


def _any_weight(dice: Dice, whole: int) -> Rational:
    return Rational(dice.between(1, whole - 1), whole)


def _lopsided(dice: Dice, whole: int) -> Rational:
    return Rational(dice.pick((whole // 8, whole - whole // 8, whole // 4)), whole)


def _half(dice: Dice, whole: int) -> Rational:
    return Rational(1, 2)


def _often_whole(dice: Dice, whole: int) -> Rational:
    return _any_weight(dice, whole) if dice.one_in(3) else dice.number(0, 1)


def _graph(
    layout: Callable[[Dice, int], list[Ends]],
    weight: Callable[[Dice, int], Rational],
    dice: Dice,
    request: Request,
) -> Case:
    ends = tuple(layout(dice, request.size))
    # Only a long sample shows a bias, but it costs as much as dozens of short ones.
    most = request.shape.max_draws
    draws = most if dice.one_in(8) else min(most, dice.pick((1, 5, 20)))
    return RoundingCase(request.problem, ends, tuple(weight(dice, request.whole) for _ in ends), draws)


FAMILIES = (
    Family("lopsided weights at one vertex", partial(_graph, _star, _lopsided), 2),
    Family("halves at one vertex", partial(_graph, _star, _half)),
    Family("a path", partial(_graph, _path, _any_weight), 2),
    Family("a cycle of halves", partial(_graph, _cycle, _half)),
    Family("a cycle", partial(_graph, _cycle, _any_weight), 2),
    Family("a disconnected graph", partial(_graph, _two_stars, _any_weight)),
    Family("weights of 0 and 1", partial(_graph, _any_graph, _often_whole), 2),
    Family("any graph", partial(_graph, _any_graph, _any_weight), 4),
    Family("no edges", partial(_graph, lambda dice, size: [], _half), needs=("empty",)),
)
GENERATOR = Generator(FAMILIES)
