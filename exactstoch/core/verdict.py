"""Someone else's answer, and our judgement of it."""

from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias, TypeVar

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Status
from exactstoch.core.records import Json, write_record
from exactstoch.interop.reprs import short_repr
from exactstoch.pickles import public

VerdictName: TypeAlias = Literal[
    "accepted", "infeasible-solution", "wrong-value", "suboptimal", "wrong-status",
    "biased", "malformed", "crashed", "timed-out", "undecided",
]  # fmt: skip
# A solver that finds the dual infeasible cannot tell which of the two holds. We always can.
AnswerStatus: TypeAlias = Status | Literal["infeasible-or-unbounded"]
NO_OPTIMUM: tuple[AnswerStatus, ...] = ("infeasible", "unbounded", "infeasible-or-unbounded")
S_co = TypeVar("S_co", covariant=True)


@dataclass(frozen=True)
class Answer(Generic[S_co]):
    """At least one of the first three is given. `unread` lists the answer's other keys."""

    solution: S_co | None = None
    value: Rational | None = None
    status: AnswerStatus | None = None
    unread: tuple[str, ...] = ()

    @property
    def value_is_a_bound(self) -> bool:
        """Beside a bound, as in our own results, an inexact value may be worse than the solution's.

        With the status optimal it is the optimum, and so is exact.
        """
        return "bound" in self.unread and self.solution is not None and self.status != "optimal"


@public
@dataclass(frozen=True)
class Verdict(Generic[S_co]):
    """True only when `accepted`.

    `value` is the exact value of the answer's solution. `best_solution`, worth `best_value`, is
    the best that we found, and `bound` is a proved bound on the optimum. If the answer is accepted
    only thanks to a tolerance, no error in it exceeds `forgiven`. On laws with infinitely many
    values, `value` and `best_value` are proved lower bounds.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> verdict = check(Prophets([sure, coin]), StoppingPolicy([0, 1]))
    >>> print(bool(verdict), verdict.verdict, verdict.value, verdict.best_value)
    False suboptimal 100 150
    """

    verdict: VerdictName
    reason: str
    claimed_value: Rational | None = None
    value: Rational | None = None
    best_value: Rational | None = None
    bound: Rational | None = None
    best_solution: S_co | None = None
    forgiven: Rational | None = None

    def __bool__(self) -> bool:
        return self.verdict == "accepted"

    def __repr__(self) -> str:
        return short_repr(self)

    def to_json(self) -> dict[str, Json]:
        return {key: write_record(item) for key, item in vars(self).items() if item is not None}
