"""What `check` forgives in an answer, and its account of what it forgave."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.verdict import Verdict

S = TypeVar("S")
Against: TypeAlias = Literal["optimum", "prophet"]
NOT_COMPARED = "it was not compared with the optimum"


@dataclass(frozen=True)
class Tolerance:
    """Every option that a verdict depends on, apart from epsilon. `Tolerance()` forgives nothing.

    With `no_correlation`, a sampler's edges may be correlated. With `no_optimality`, a solution need not be
    good unless it says that it is optimal. `exactstoch.oracle.goals` applies the last two fields.
    """

    relative: Rational = ZERO
    absolute: Rational = ZERO
    no_correlation: bool = False
    no_optimality: bool = False
    exact_indices: bool = False
    against: Against = "optimum"

    def keywords(self) -> dict[str, Rational | bool | str]:
        """The fields under the names that `check` and saved failures give them."""
        renamed = {"relative": "tolerance", "absolute": "absolute_tolerance"}
        return {renamed.get(key, key): item for key, item in vars(self).items()}

    def fitted(self, problem: object) -> "Tolerance":
        """Without the options that are for other problems than the one of this name."""
        return replace(
            self,
            no_correlation=self.no_correlation and problem == "rounding",
            exact_indices=self.exact_indices and problem == "pandora-recall",
            against=self.against if str(problem).startswith("prophets") else "optimum",
        )

    def waives(self, status: object) -> bool:
        """Whether a solution that comes with this status is spared any comparison with the optimum."""
        return self.no_optimality and status in (None, "feasible", "approximate", "undecided")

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
