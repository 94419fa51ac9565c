"""What the traces of all schemes share: how a problem plugs in, and the audit of a trace step by step."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from msgspec import structs

from exactstoch.arithmetic.grid import round_down, shortened
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, ClaimViolation, Ledger, Promise
from exactstoch.core.checker import P, Proof, S
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Details
from exactstoch.core.records import Record, read_record, require_distinct_keys
from exactstoch.core.run import Run
from exactstoch.errors import ExactstochError, InfeasibleSolution, InputError, InvalidProof
from exactstoch.guessing.best import Work, described

T = TypeVar("T")
R = TypeVar("R", bound=Record)


class FailedStep(ExactstochError):
    """The key of the trace that is wrong, the claim that it breaks, and how."""

    def __init__(self, step: str, claim: ClaimId, reason: str) -> None:
        super().__init__(step, claim, reason)
        self.step, self.claim, self.reason = step, claim, reason


class Audit:
    """Follows a trace in the order of the paper's steps, and stops at the first that fails."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.passed: list[str] = []
        self.value: Rational | None = None
        self.details = Details()

    def note_draw(self, work: Work) -> None:
        """Keep what the trace shows of its Santa Claus run. It cannot show how the run was made."""
        shown = Work(fractional=work.fractional, missed=work.missed, miss_chance=work.miss_chance)
        self.details = structs.replace(described(self.details, shown, None), coins=None)

    def keep(self, promise: Promise, value: Rational) -> None:
        """Hold the `value` of the trace's solution to its promise, inside the last step."""
        promise.check(self.ledger, value)
        self.value = value
        self.details = structs.replace(self.details, promised=shortened(promise.value, round_down))

    @contextmanager
    def step(self, key: str, claim: ClaimId) -> Iterator[None]:
        """Check the part of the trace under `key`, such as "santa.draws".

        A `ClaimViolation` inside names its own claim. Any other refusal, such as that of
        `errors.require` or of a constructor, is filed under `claim`, the result that rests on the step.
        """
        try:
            yield
        except ClaimViolation as violation:
            raise FailedStep(key, violation.claim, str(violation)) from None
        except (InvalidProof, InfeasibleSolution, InputError) as error:
            raise FailedStep(key, claim, str(error)) from None
        if key not in self.passed:
            self.passed.append(key)


@dataclass(frozen=True)
class Tracing(Generic[P, R]):
    """A problem's traces. Its `TracedKind` returns this object.

    `record_type` holds every key but `format` and `instance`, and the schema follows from it. It has
    at least `parameters`, whose keys are those of `--parameter`, `guess` and `solution`. `check` must
    accept every run that the paper allows, whatever choices it made.
    """

    record_type: type[R]
    check: Callable[[P, R, Audit], None]


class TracedKind(Kind[P, S, Proof]):
    """The row of a problem whose scheme has traces, as `--trace`, `--guess` and `check-trace` need."""

    @abstractmethod
    def tracing(self) -> Tracing[P, Any]:
        """Import the scheme here, as `search` and `scheme` do."""


def given(run: Run, key: str, shape: type[T]) -> T | None:
    """A part of the trace that `--guess` named, if it has that part. Raises `InputError`."""
    data = (run.guess or {}).get(key)
    return None if data is None else read_record(data, shape, place=key, computed=True)


def given_guess(run: Run, shape: type[T]) -> T:
    """The `guess` of the trace that `--guess` named. Raises `InputError`."""
    data = (run.guess or {}).get("guess")
    guess = read_record(data, shape, place="guess", computed=True)
    require_distinct_keys(data, guess, "guess")
    return guess
