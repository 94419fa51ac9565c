"""The objects that the steps of Section 3 hand to each other.

Buckets are numbered from 0 and against time: bucket 0 is the paper's B_1, which is seen last.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError
from exactstoch.prophets.problem import Prophets
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.scheme.trace import Trace as SantaTrace

# The variables of each bucket, in the order in which they are seen.
Placement: TypeAlias = tuple[tuple[int, ...], ...]


def is_jump(bucket: int) -> bool:
    """Buckets alternate between stable and jump, and both ends are stable."""
    return bucket % 2 == 1


@dataclass(frozen=True)
class Buckets:
    """Step 1. `base_values` holds each bucket's BaseVal, and then the value of the whole order.

    `problem` is the instance that they were cut from. Predicates work the values out again from it.
    """

    members: Placement
    base_values: tuple[Rational, ...]
    problem: Prophets | None = field(default=None, compare=False, repr=False)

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
