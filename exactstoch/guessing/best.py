"""What a scheme makes of one guess, and the best of these that a run has seen."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import msgspec

from exactstoch.arithmetic.grid import round_down, round_up, shortened
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger, Promise
from exactstoch.core.outcome import Bracket, Details, Unchecked
from exactstoch.core.phrases import counted
from exactstoch.core.records import Record
from exactstoch.core.run import Run

S = TypeVar("S")
Proof = TypeVar("Proof")

PROVED = "proved within epsilon"
NO_GUESS_LEFT = "no guess is left"


@dataclass(frozen=True)
class Work:
    """What the Santa Claus scheme did for one output. `Details` says what each field means."""

    delta: Rational | None = None
    fractional: int = 0
    coins: int = 0
    missed: Rational | None = None
    miss_chance: Rational | None = None
    settled: int | None = None
    stood_in: int | None = None


@dataclass(frozen=True)
class Output(Generic[S]):
    """A solution with what made it. `record` writes its trace, and is called only if one is wanted.

    `same_guess` marks a further draw for the guess of the output before it. An output that no guess gave
    has no `promise`.
    """

    solution: S
    work: Work = Work()
    record: Callable[[], Record] | None = None
    same_guess: bool = False
    promise: Promise | None = None


def described(details: Details, work: Work, promise: Promise | None) -> Details:
    """The details, with an output's work and promise. A very long number is cut on its safe side."""
    return msgspec.structs.replace(
        details,
        **vars(replace(work, missed=work.missed and shortened(work.missed, round_up))),
        promised=None if promise is None else shortened(promise.value, round_down),
    )


def accounted(details: Details, ledger: Ledger) -> Details:
    """The details, with the guarantees that the whole run left unchecked."""
    return msgspec.structs.replace(details, unchecked=tuple(Unchecked(*skip) for skip in ledger.unchecked()))


class Best(Generic[S]):
    """Values each output exactly, holds it to its promise, and keeps the best. A later output wins a tie."""

    def __init__(self, nothing: S, value_of: Callable[[S], Rational], ledger: Ledger) -> None:
        self.value, self.guesses = ZERO, 0
        self._nothing, self._value_of, self._ledger = nothing, value_of, ledger
        self._output: Output[S] | None = None
        self._equals_reference: bool | None = None

    @property
    def progress(self) -> str:
        return f"{counted(self.guesses, 'guess', 'guesses')} tried"

    def offer(self, output: Output[S] | None, equals_reference: bool | None = None) -> Rational:
        """The output's exact value. `None` stands for a guess that gave nothing."""
        self.guesses += output is None or not output.same_guess
        if output is None:
            return ZERO
        worth = self._value_of(output.solution)
        if output.promise is not None:
            output.promise.check(self._ledger, worth)
        if worth >= self.value:
            self._output, self.value = output, worth
            self._equals_reference = equals_reference
        return worth

    def bracket(self, bound: Rational, proof: Proof, details: Details) -> Bracket[S, Proof]:
        """The best output under this bound, with what did the work added to `details`."""
        output, details = self._output, msgspec.structs.replace(details, guesses_tried=self.guesses)
        if output is None:
            return Bracket(self._nothing, ZERO, bound, proof, details)
        details = described(details, output.work, output.promise)
        details = msgspec.structs.replace(details, equals_reference=self._equals_reference)
        return Bracket(output.solution, self.value, bound, proof, details)

    def searching(self, problem: object, run: Run) -> Run:
        """The run for a search inside the scheme. A limit may keep its bound, but never its solution."""
        return run.through(
            problem, problem, lambda found: self.bracket(found.bound, found.proof, found.details)
        )

    def finish(self, run: Run, bound: Rational, proof: Proof, details: Details) -> Bracket[S, Proof]:
        """The result. Its trace goes to `run.trace`."""
        if run.trace is not None and self._output is not None and self._output.record is not None:
            run.trace(self._output.record())
        return self.bracket(bound, proof, details)
