"""Bipartite graphs on which a wrong coin or a wrong walk shows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import isqrt
from typing import TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.fuzzing.generators.base import Case, Dice, Family, Generator, Request, rarity, replaced
from exactstoch.fuzzing.generators.graphs import TRAITS, RoundingCase, read_rounding_case

Ends: TypeAlias = tuple[int, int]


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


def _complete(dice: Dice, size: int) -> list[Ends]:
    lefts = dice.between(min(2, isqrt(size)), isqrt(size))
    return [(left, right) for left in range(lefts) for right in range(size // lefts)]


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
    ends = tuple((f"a{left}", f"x{right}") for left, right in layout(dice, request.size))
    # Only a long sample shows a bias, but it costs as much as dozens of short ones.
    most = request.shape.max_draws
    draws = most if dice.one_in(8) else min(most, dice.pick((1, 5, 20)))
    return RoundingCase(request.problem, ends, tuple(weight(dice, request.whole) for _ in ends), draws)


def _with_parallel_edges(dice: Dice, request: Request, case: RoundingCase) -> Case:
    if case.size < 2:
        return case
    moved = dice.between(1, case.size - 1)
    return replace(case, ends=replaced(case.ends, moved, case.ends[dice.below(moved)]))


def _has_parallel_edges(case: RoundingCase) -> bool:
    return len(set(case.ends)) < case.size


def _numbered(dice: Dice, request: Request, case: RoundingCase) -> Case:
    """Each side counts from 0, in integers or in text."""
    spell = dice.pick((int, str))
    lefts, rights = ([*dict.fromkeys(ends[side] for ends in case.ends)] for side in (0, 1))
    return replace(case, ends=tuple((spell(lefts.index(a)), spell(rights.index(x))) for a, x in case.ends))


def _shares_a_name(case: RoundingCase) -> bool:
    return not {left for left, _ in case.ends}.isdisjoint(right for _, right in case.ends)


TWISTS = (
    *rarity("parallel edges", _with_parallel_edges, _has_parallel_edges, "one-vertex"),
    *rarity("one name on both sides", _numbered, _shares_a_name),
)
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
    # Whole degrees leave a tree no weight but 0 and 1.
    Family("a complete graph", partial(_graph, _complete, _any_weight), 12, for_trait="whole-degrees"),
)
GENERATOR = Generator(FAMILIES, TWISTS, TRAITS, read_rounding_case)
