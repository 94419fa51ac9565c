"""What a solver hands back, before anything is checked."""

from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeAlias, TypeVar

import msgspec

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import ClaimId
from exactstoch.core.records import Record
from exactstoch.pickles import public

Status: TypeAlias = Literal["optimal", "approximate", "feasible", "infeasible", "unbounded", "undecided"]
S = TypeVar("S")
Proof = TypeVar("Proof")


class Unchecked(Record, frozen=True):
    """A statement of one of the paper's claims that a run skipped, and why."""

    claim: ClaimId
    statement: str
    reason: str


@public
class Details(Record, frozen=True, kw_only=True):
    """More about a result. Those in `RUN_DETAILS` describe the run. The others are verified or refused.

    A scheme says what the lemmas `promised`, from its guess and the loads that its draw reached. That is
    `None` if no guess gave the solution, or for an adaptive policy on laws that are not finite.
    The draw `missed` no demand by more
    than that share, and `unchecked` lists the guarantees that were skipped.

    It also says what did the work: the `delta` at which it found the solution, how many entries of its
    LP solution were `fractional`, and how many `coins` were flipped to round it. If the guess was read
    off a solution, `equals_reference` says whether the output is that solution. Making the counts whole
    `settled` some variables before the LP, and for `stood_in` variables weights that were known took the
    place of the simplex's. `miss_chance` bounds the chance that a draw misses a demand by more than the
    violation. `last_resort` names the source of guesses to which the run turned when its own gave out.

    In the prophet problems, `prophet` is E[max(0, all the variables)], if it is affordable. That value
    is proved to lie between the two `prophet_bounds`.

    `stopped` says why the run ended. A scheme tried `guesses_tried` of its `grid_size` guesses, and drew
    `draws` roundings. In Adaptive ProbeMax, `fixed_subset` is the best fixed set found and `fixed_value` is
    its value, which shows what adapting gains.
    """

    stopped: str | None = None
    guesses_tried: int | None = None
    grid_size: str | None = None
    draws: int | None = None
    fixed_subset: tuple[int, ...] | None = None
    fixed_value: Rational | None = None
    delta: Rational | None = None
    fractional: int | None = None
    coins: int | None = None
    equals_reference: bool | None = None
    prophet: Rational | None = None
    promised: Rational | None = None
    missed: Rational | None = None
    miss_chance: Rational | None = None
    settled: int | None = None
    stood_in: int | None = None
    last_resort: str | None = None
    unchecked: tuple[Unchecked, ...] | None = None

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return self._from_fields, (msgspec.structs.asdict(self),)

    @classmethod
    def _from_fields(cls, fields: dict[str, Any]) -> "Details":
        """Pickles name this method."""
        return cls(**fields)

    prophet_bounds: tuple[Rational, Rational] | None = None


# No checker can know how a run went. Any key that is not listed here needs `Checker.confirm_details`.
RUN_DETAILS = frozenset(
    ("stopped", "guesses_tried", "grid_size", "draws", "delta", "fractional", "coins", "equals_reference")
) | {"promised", "missed", "miss_chance", "settled", "stood_in", "last_resort", "unchecked"}


@dataclass(frozen=True, kw_only=True)
class Outcome(Generic[S, Proof]):
    """A result with its proof. `epsilon` says what `approximate` means."""

    status: Status
    proof: Proof
    solution: S | None = None
    value: Rational | None = None
    bound: Rational | None = None
    epsilon: Rational = ZERO
    details: Details = field(default_factory=Details)


def is_near(value: Rational, bound: Rational, epsilon: Rational) -> bool:
    """What `approximate` means, in either sense."""
    return abs(value - bound) <= epsilon * abs(bound)


def least_accepted(optimum: Rational, epsilon: Rational) -> Rational:
    """The least gain that is within epsilon of this one. It rises with the optimum, since epsilon < 1."""
    return (1 - epsilon if optimum >= 0 else 1 + epsilon) * optimum


@dataclass(frozen=True)
class Bracket(Generic[S, Proof]):
    """value <= OPT <= bound, where `solution` is worth `value` and `proof` shows the bound.

    Where the least value is best, the two inequalities are reversed.
    """

    solution: S
    value: Rational
    bound: Rational
    proof: Proof
    details: Details = field(default_factory=Details)

    def status(self, epsilon: Rational) -> Status:
        if self.value == self.bound:
            return "optimal"
        return "approximate" if is_near(self.value, self.bound, epsilon) else "undecided"

    def outcome(self, epsilon: Rational) -> Outcome[S, Proof]:
        return Outcome(
            status=self.status(epsilon),
            solution=self.solution,
            value=self.value,
            bound=self.bound,
            proof=self.proof,
            epsilon=epsilon,
            details=self.details,
        )
