"""Lemma 6.4, case 1, as printed. It has no guarantee (erratum 13), and `approximate` never runs it."""

from collections.abc import Callable

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.topr.problem import TopR


def union_of_parts(problem: TopR, eps: Rational, best: Callable[[ProbeMax], Subset], seed: int = 0) -> Subset:
    """Deal the variables at random into r / eps parts, and let `best` spend an equal share of k on each."""
    coins = Coins(seed, "top-r parts")
    parts: list[list[int]] = [[] for _ in range(max(1, ceil(problem.r / eps)))]
    for j in range(len(problem.variables)):
        parts[coins.below(len(parts))].append(j)
    chosen: list[int] = []
    for part in parts:
        within = best(ProbeMax([problem.variables[j] for j in part], problem.k // len(parts)))
        chosen += (part[position] for position in within.subset)
    return Subset(tuple(sorted(chosen)))
