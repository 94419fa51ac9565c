"""The objects that the steps of the Top-r scheme hand to each other."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, repeat
from typing import TypeAlias

from exactstoch.arithmetic.grid import floor, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof.nodes import Node, threshold_bound
from exactstoch.probemax.relaxation.bound import best_threshold
from exactstoch.santa.scheme.trace import Trace as SantaTrace
from exactstoch.topr.problem import TopR


@dataclass(frozen=True)
class Profile:
    """A variable cut at the top of the support: the law of what lies below, and the mean of the rest."""

    law: Distribution
    excess: Rational


# One profile for each variable to be chosen.
Guess: TypeAlias = Sequence[Profile]


@dataclass(frozen=True)
class Pool:
    """Several variables, of which only sums are known.

    Parameters
    ----------
    tails
        The sum of P(X >= v) at some positive levels v. Any other level has that of the next one listed.
    excess
        The sum of their excesses over the top of the support.

    Examples
    --------
    >>> coin = Profile(Distribution({0: "1/2", 4: "1/2"}), Rational(0))
    >>> print(Pool.of([coin] * 3).tail(Rational(1)))
    3/2
    """

    tails: Mapping[Rational, Rational]
    excess: Rational

    @classmethod
    def of(cls, profiles: Iterable[Profile], weights: Iterable[Rational] = repeat(ONE)) -> "Pool":
        """The exact sums, in which each profile counts by its weight."""
        masses: dict[Rational, Rational] = {}
        excess = ZERO
        for profile, weight in zip(profiles, weights, strict=False):
            excess += weight * profile.excess
            for value, mass in profile.law.atoms:
                masses[value] = masses.get(value, ZERO) + weight * mass
        levels = sorted((level for level in masses if level > 0), reverse=True)
        return cls(dict(zip(levels, accumulate(map(masses.__getitem__, levels)), strict=True)), excess)

    def tail(self, level: Rational) -> Rational:
        """The sum at any positive level, which is that at the next level listed."""
        place = bisect_left(self._levels, level)
        return self.tails[self._levels[place]] if place < len(self._levels) else ZERO

    def highest_level(self, total: int) -> Rational:
        """The highest level at which the sum is `total` or more, or else 0."""
        return max((level for level, tail in self.tails.items() if tail >= total), default=ZERO)

    @cached_property
    def _levels(self) -> list[Rational]:
        return sorted(self.tails)


@dataclass(frozen=True)
class Grid:
    """The support {0, step, ..., top} and the resolution of the guesses, for choosing k and keeping r.

    If it names its `problem`, the predicates hold the estimate, k, r and all variables to that instance.
    """

    estimate: Rational
    eps: Rational
    k: int
    r: int
    problem: TopR | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, problem: TopR, estimate: Rational, eps: Rational) -> "Grid":
        """The grid of an instance. No set has more than n variables, and none keeps more than it has."""
        k = min(problem.k, len(problem.variables))
        return cls(estimate, eps, k, min(problem.r, k), problem)

    @cached_property
    def flaw(self) -> str | None:
        """A condition that the grid breaks, if there is one."""
        if self.estimate <= 0 or min(self.k, self.r) < 1 or self.eps.numerator != 1 or self.eps == 1:
            return "E, k and r are positive, and eps is one of 1/2, 1/3 and so on"
        if (problem := self.problem) is None:
            return None
        true, root = Grid.of(problem, self.estimate, self.eps), Node.root(problem)
        if not (true.k <= self.k <= problem.k and true.r <= self.r <= problem.r):
            return "k and r are the instance's"
        bound = threshold_bound(problem, root, best_threshold(problem, root))[0]
        return None if self.estimate <= bound else "E <= OPT"

    @property
    def step(self) -> Rational:
        return self.eps * self.estimate / self.r

    @property
    def top(self) -> Rational:
        """The paper's E / (r eps) can lie below E, so it is raised (erratum 14)."""
        return self.estimate / self.eps

    @property
    def delta(self) -> Rational:
        """Probabilities are guessed in multiples of this, and excesses in multiples of `delta * top`."""
        return self.eps**2 / self.k

    @property
    def crowd(self) -> int:
        """L. A level is crowded if the tails there add up to this much."""
        return max(4 * self.r, floor(8 / self.eps)) + 1

    @property
    def machines(self) -> int:
        """The most machines of a guess with a pool: one for it, and at most L / eps for single variables."""
        return min(self.k, floor(self.crowd / self.eps)) + 1

    @property
    def unit(self) -> Rational:
        """What `delta` is to the paper's guesses, this is to those with a pool."""
        return self.eps**2 / (2 * self.machines)

    def profile(self, variable: Distribution) -> Profile:
        if (known := self._profiles.get(variable.atoms)) is None:
            top, step = self.top, self.step
            law = Distribution((round_down(min(value, top), step), mass) for value, mass in variable.atoms)
            known = self._profiles[variable.atoms] = Profile(law, variable.excess(self.top))
        return known

    @cached_property
    def _profiles(self) -> dict[object, Profile]:
        return {}


@dataclass(frozen=True)
class SmallTrace:
    """One run of Lemma 6.4's algorithm. `santa.types.problem` is the Santa Claus instance."""

    grid: Grid
    guess: Guess
    santa: SantaTrace
    subset: Subset
    pool: Pool | None = None


@dataclass(frozen=True)
class Relaxation:
    """A solution of Lemma 6.5's LP for `problem`. `y[i][j]` belongs to the j-th value of variable i."""

    x: tuple[Rational, ...]
    y: tuple[tuple[Rational, ...], ...]
    value: Rational
    problem: TopR | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class LargeTrace:
    """One run of Lemma 6.5's algorithm. `subset`, worth `value`, is the best of the feasible draws."""

    relaxation: Relaxation
    draws: tuple[Subset, ...]
    subset: Subset
    value: Rational
