"""The objects that the steps of the Top-r scheme hand to each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Subset
from exactstoch.santa.lemmas.objects import Trace as SantaTrace


@dataclass(frozen=True)
class Profile:
    """A variable cut at the top of the support: the law of what lies below, and the mean of the rest."""

    law: Distribution
    excess: Rational


# One profile for each variable to be chosen.
Guess: TypeAlias = Sequence[Profile]


@dataclass(frozen=True)
class Grid:
    """The support {0, step, ..., top} and the resolution of the guesses, for choosing k and keeping r."""

    estimate: Rational
    eps: Rational
    k: int
    r: int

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

    def profile(self, variable: Distribution) -> Profile:
        atoms = ((round_down(min(value, self.top), self.step), mass) for value, mass in variable.atoms)
        return Profile(Distribution(atoms), variable.excess(self.top))


@dataclass(frozen=True)
class SmallTrace:
    """One run of Lemma 6.4's algorithm. `santa.types.problem` is the Santa Claus instance."""

    grid: Grid
    guess: Guess
    santa: SantaTrace
    subset: Subset


@dataclass(frozen=True)
class Relaxation:
    """A solution of Lemma 6.5's LP. `y[i][j]` belongs to the j-th value of variable i."""

    x: tuple[Rational, ...]
    y: tuple[tuple[Rational, ...], ...]
    value: Rational


@dataclass(frozen=True)
class LargeTrace:
    """One run of Lemma 6.5's algorithm. `subset`, worth `value`, is the best of the feasible draws."""

    relaxation: Relaxation
    draws: tuple[Subset, ...]
    subset: Subset
    value: Rational
