"""What a scheme makes of one guess, and the best of these that a run has seen."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import msgspec

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.phrases import counted
from exactstoch.core.records import Record
from exactstoch.core.run import Run

S = TypeVar("S")
Proof = TypeVar("Proof")

PROVED = "proved within epsilon"
NO_GUESS_LEFT = "no guess is left"


@dataclass(frozen=True)
class Work:
    """The Santa Claus scheme's delta, the fractional entries of its LP solution, and the coins of a draw."""

    delta: Rational | None = None
    fractional: int = 0
    coins: int = 0


@dataclass(frozen=True)
class Output(Generic[S]):
    """A solution with what made it. `record` writes its trace, and is called only if one is wanted.

    `same_guess` marks a further draw for the guess of the output before it.
    """

    solution: S
    work: Work = Work()
    record: Callable[[], Record] | None = None
    same_guess: bool = False


class Best(Generic[S]):
    """Values each output exactly, and keeps the best. A later output wins a tie."""

    def __init__(self, nothing: S, value_of: Callable[[S], Rational]) -> None:
        self.value, self.guesses = ZERO, 0
        self._nothing, self._value_of = nothing, value_of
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
        if worth >= self.value:
            self._output, self.value = output, worth
            self._equals_reference = equals_reference
        return worth

    def finish(self, run: Run, bound: Rational, proof: Proof, details: Details) -> Bracket[S, Proof]:
        """The result, with what did the work added to `details`. The trace goes to `run.trace`."""
        output, details = self._output, msgspec.structs.replace(details, guesses_tried=self.guesses)
        if output is None:
            return Bracket(self._nothing, ZERO, bound, proof, details)
        if run.trace is not None and output.record is not None:
            run.trace(output.record())
        details = msgspec.structs.replace(
            details,
            delta=output.work.delta,
            fractional=output.work.fractional,
            coins=output.work.coins,
            equals_reference=self._equals_reference,
        )
        return Bracket(output.solution, self.value, bound, proof, details)
