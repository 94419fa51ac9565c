"""What `check` forgives in an answer, and its account of what it forgave."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.verdict import Verdict

S = TypeVar("S")


@dataclass(frozen=True)
class Tolerance:
    """`Tolerance()` forgives nothing. With `no_correlation`, a sampler's edges may be correlated."""

    relative: Rational = ZERO
    absolute: Rational = ZERO
    no_correlation: bool = False

    @property
    def forgives_rounding(self) -> bool:
        return bool(self.relative or self.absolute)

    def allowance(self, size: Rational) -> Rational:
        """The greatest error to forgive in a number of this size. An answer must not choose the size."""
        return self.relative * abs(size) + self.absolute


class Error(NamedTuple):
    """How far a number in an answer is from what it should be. `place` completes "the error in ..."."""

    size: Rational
    place: str


def with_largest_error(verdict: Verdict[S], errors: Iterable[Error]) -> Verdict[S]:
    """The verdict, which also states the largest of the errors if it accepts in spite of them."""
    size, place = max(errors, default=Error(ZERO, ""))
    if not verdict or size <= 0:
        return verdict
    words = f"the largest error forgiven is at most {decimal(size, 3, upward=True)}, in {place}"
    return replace(verdict, reason=f"{verdict.reason}; {words}", forgiven=size)
