"""The objects that the steps of Section 3 hand to each other.

Buckets are numbered from 0 and against time: bucket 0 is the paper's B_1, which is seen last.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.trace import Trace as SantaTrace

# The scheme keeps 1 - LOSS * eps of the optimum.
LOSS = 7

# The variables of each bucket, in the order in which they are seen.
Placement: TypeAlias = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's `eps`, and the `delta` of the Santa Claus scheme, which `None` leaves to that scheme."""

    eps: Rational
    delta: Rational | None

    def __init__(self, eps: Number, delta: Number | None = None) -> None:
        accuracy = exact(eps)
        if accuracy.numerator != 1 or accuracy == 1:
            raise InputError(f"eps is {readable(accuracy)}; give one of 1/2, 1/3, 1/4 and so on")
        object.__setattr__(self, "eps", accuracy)
        object.__setattr__(self, "delta", None if delta is None else exact(delta))

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The coarsest eps that keeps 1 - epsilon of the optimum."""
        loss = exact(epsilon)
        if not 0 < loss <= 1:
            raise InputError(f"the scheme's epsilon is {readable(loss)}; give one above 0 and at most 1")
        return cls(Rational(1, ceil(LOSS / loss)))


def is_jump(bucket: int) -> bool:
    """Buckets alternate between stable and jump, and both ends are stable."""
    return bucket % 2 == 1


@dataclass(frozen=True)
class Buckets:
    """Step 1. `base_values` holds each bucket's BaseVal, and then the value of the whole order."""

    members: Placement
    base_values: tuple[Rational, ...]

    @property
    def value(self) -> Rational:
        """OPT, if the order is optimal. The lemmas hold for any order, with its value as OPT."""
        return self.base_values[-1]

    @property
    def jumps(self) -> int:
        return len(self.members) // 2

    @property
    def rises(self) -> tuple[Rational, ...]:
        """What each bucket adds to the value."""
        return tuple(after - before for before, after in pairwise(self.base_values))


@dataclass(frozen=True)
class Guess:
    """Step 2: the estimate E of the optimum, and each bucket's BaseGuess and DeltaGuess."""

    eps: Rational
    estimate: Rational
    bases: tuple[Rational, ...]
    deltas: tuple[Rational, ...]

    def __post_init__(self) -> None:
        if len(self.bases) != len(self.deltas) or len(self.bases) % 2 == 0:
            raise InputError(
                f"the guess has {len(self.bases)} bases and {len(self.deltas)} deltas; "
                "give one of each for 2K + 1 buckets"
            )

    @property
    def unit(self) -> Rational:
        """eps^2 E, the accuracy of the guesses."""
        return self.eps**2 * self.estimate


@dataclass(frozen=True)
class Trace:
    """One run. `santa` holds the LP solution and the draws. A guess from the grid has no `buckets`."""

    buckets: Buckets | None
    guess: Guess
    santa: SantaTrace
    placement: Placement
    order: tuple[int, ...]

    @property
    def instance(self) -> SantaClaus:
        """The Santa Claus instance of step 3."""
        return self.santa.types.problem
