"""Feeding guesses to an approximation scheme, from any of the three sources."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Generic, TypeVar

import msgspec

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached

S = TypeVar("S")
Proof = TypeVar("Proof")


class Scheme(ABC, Generic[S]):
    """A scheme for one instance at fixed inner parameters. Its methods may raise `LimitReached`."""

    @abstractmethod
    def nothing(self) -> S:
        """The solution that takes nothing, reported when no guess gave one."""

    @abstractmethod
    def value(self, solution: S) -> Rational: ...

    @abstractmethod
    def from_reference(self, reference: S, run: Run) -> S:
        """Read a guess off `reference`, run the reduction on the guess alone, and check the lemmas."""

    @abstractmethod
    def from_grid(self, run: Run) -> Iterator[S | None]:
        """Try the grid lazily: one output per guess, or `None` where the guess gave nothing."""

    @abstractmethod
    def grid_size(self) -> str:
        """How many guesses the grid holds before any pruning, in words."""


def count_in_words(count: int) -> str:
    return f"{count:,}" if count < 10**12 else f"about 10^{magnitude(Rational(count))}"


def drive(
    scheme: Scheme[S], search: Callable[[Run], Bracket[S, Proof]], run: Run, *, whole_grid: bool = False
) -> Bracket[S, Proof]:
    """The scheme's best output, with the bound and proof of `search`.

    The search supplies reference solutions and the bound, never the solution returned. The run
    stops at the first output proved within epsilon, unless `whole_grid` asks for every guess.
    """
    # A bound at epsilon / 4 leaves most of epsilon to the scheme; an exact one leaves all of it.
    known = search(replace(run, epsilon=ZERO if run.guesses == "optimum" else run.epsilon / 4))
    best, value, tried = scheme.nothing(), ZERO, 0
    grid_size = None

    def outputs() -> Iterator[S | None]:
        nonlocal known, grid_size
        if run.guesses == "optimum" and known.value < known.bound:
            raise LimitReached(run.budget.limit)
        if run.guesses != "exhaustive":
            yield scheme.from_reference(known.solution, run)
        if run.guesses == "guided" and known.value < known.bound:
            yield from with_tighter_bound()
        if run.guesses != "optimum":
            grid_size = scheme.grid_size()
            run.budget.announce(f"the grid holds {grid_size} guesses before pruning")
            yield from scheme.from_grid(run)
            if known.value < known.bound and not run.satisfied(value, known.bound):
                tighten(ZERO)

    def tighten(epsilon: Rational) -> None:
        nonlocal known
        closer = search(replace(run, epsilon=epsilon))
        known = closer if closer.bound - closer.value < known.bound - known.value else known

    def with_tighter_bound() -> Iterator[S]:
        for epsilon in (run.epsilon / 32, ZERO):
            if known.status(epsilon) == "undecided":
                tighten(epsilon)
                yield scheme.from_reference(known.solution, run)

    stopped = "no guess is left"
    try:
        for output in outputs():
            tried += 1
            if output is not None and (worth := scheme.value(output)) >= value:
                best, value = output, worth
            if not whole_grid and run.satisfied(value, known.bound):
                stopped = "proved within epsilon"
                break
            run.budget.report(f"{tried:,} guesses tried", value, known.bound)
            run.budget.check()
    except LimitReached:
        stopped = run.budget.limit or "a limit was reached"
    facts = {"stopped": stopped, "guesses_tried": tried, "grid_size": grid_size}
    return Bracket(best, value, known.bound, known.proof, msgspec.structs.replace(known.details, **facts))
