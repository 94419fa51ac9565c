"""Families of sets, and the rules about them that need only exact arithmetic.

The rules hold for ProbeMax and ProbeTop-r alike. The value of a set is monotone and submodular,
and it is an increasing convex function of any one variable in it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from heapq import nlargest
from itertools import combinations
from math import comb

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Probing, Subset

# Enough for any six variables.
MOST_ENUMERATED = 20


@dataclass(frozen=True)
class Node:
    """The sets made of all of `taken` and at most `slots` of `free`. There are none if `slots` < 0."""

    taken: tuple[int, ...]
    free: tuple[int, ...]
    slots: int

    @classmethod
    def root(cls, problem: Probing) -> "Node":
        n = len(problem.variables)
        return cls((), tuple(range(n)), min(problem.k, n) if problem.r else 0)

    def decided(self, take: tuple[int, ...] = (), drop: tuple[int, ...] = ()) -> "Node":
        """The sets of this node that hold all of `take` and none of `drop`, which are free."""
        gone = {*take, *drop}
        free = tuple(j for j in self.free if j not in gone)
        return Node(self.taken + take, free, min(self.slots - len(take), len(free)))

    def completed(self, chosen: Iterable[int]) -> Subset:
        return Subset(tuple(sorted((*self.taken, *chosen))))

    def full_sets(self, most: int = MOST_ENUMERATED) -> list[Subset] | None:
        """The sets that fill every slot, one of which is best, or None if there are more than `most`."""
        smaller_side = min(self.slots, len(self.free) - self.slots)
        if smaller_side > most or comb(len(self.free), smaller_side) > most:
            return None
        return [self.completed(chosen) for chosen in combinations(self.free, self.slots)]


def values_kept(problem: Probing) -> int:
    """r, or the size of the largest set if that is less. Every set has the same value under both."""
    return min(problem.r, problem.k, len(problem.variables))


def threshold_bound(problem: Probing, node: Node, level: Rational) -> tuple[Rational, list[Rational]]:
    """A bound on the node's sets for any level >= 0, and each free variable's excess over the level.

    Each of the r values kept is at most the level plus its own excess.
    """
    excesses = [problem.variables[j].excess(level) for j in node.free]
    base = sum((problem.variables[j].excess(level) for j in node.taken), values_kept(problem) * level)
    return sum(nlargest(node.slots, excesses), base), excesses


def marginal_bound(
    problem: Probing, node: Node, poll: Callable[[], None] = lambda: None
) -> tuple[Rational, list[Rational]]:
    """A bound on the node's sets, and what each free variable alone would add to `taken`.

    By submodularity, several variables add no more together than the sum of what each adds alone.
    """
    base = problem.value(node.completed(()))
    if node.slots == 0:
        return base, [ZERO] * len(node.free)
    by_law = {}
    for law, j in {problem.variables[j].atoms: j for j in node.free}.items():
        poll()
        by_law[law] = problem.value(node.completed((j,))) - base
    gains = [by_law[problem.variables[j].atoms] for j in node.free]
    return sum(nlargest(node.slots, gains), base), gains


def sure_level(problem: Probing, node: Node) -> Rational:
    """A level that r of the taken variables are certain to reach, so that lower values never count."""
    least = nlargest(problem.r, (problem.variables[j].values[0] for j in node.taken))
    return least[-1] if 0 < len(least) == problem.r else ZERO


def dominates(better: Distribution, worse: Distribution, floor: Rational) -> bool:
    """Whether E[(better - t)+] >= E[(worse - t)+] for every t >= floor.

    A variable adds E[(X - T)+] to a set whose r-th largest value is T. So if T >= floor is
    certain, putting `better` in place of `worse` loses nothing. Between the values of `better`
    its side is linear and the other is convex, so it is enough to compare at those values.
    """
    levels = (floor, *(value for value in reversed(better.values) if value > floor))
    return all(better.excess(level) >= worse.excess(level) for level in levels)
