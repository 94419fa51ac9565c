"""Feeding guesses to an approximation scheme, from any of the sources."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Generic, TypeVar

import msgspec

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import GuessSource, Run
from exactstoch.errors import InputError, LimitReached
from exactstoch.guessing.best import NO_GUESS_LEFT, PROVED, Best, Output
from exactstoch.guessing.refining import PointSource, refine

S = TypeVar("S")
Proof = TypeVar("Proof")

# How often the relaxation may branch in order to prove a better output from the grid.
_BRANCHES_PER_GAIN = 64


class Scheme(ABC, Generic[S]):
    """A scheme for one instance at fixed inner parameters. Its methods may raise `LimitReached`."""

    problem: object

    @abstractmethod
    def nothing(self) -> S:
        """The solution that takes nothing, reported when no guess gave one."""

    @abstractmethod
    def value(self, solution: S) -> Rational: ...

    def same(self, solution: S, other: S) -> bool:
        """Whether the two are one solution to whoever asked."""
        return solution == other

    @abstractmethod
    def from_reference(self, reference: S, run: Run) -> Output[S]:
        """Read a guess off `reference`, run the reduction on the guess alone, and check the lemmas."""

    def from_given(self, run: Run) -> Iterator[Output[S] | None]:
        """A few draws for the guess in `run.guess`, or `None` if it gives nothing."""
        raise InputError("this scheme cannot read a guess; leave out --guess")

    @abstractmethod
    def from_grid(self, run: Run) -> Iterator[Output[S] | None]:
        """Try the grid lazily: one output per guess, or `None` where the guess gave nothing."""

    @abstractmethod
    def grid_size(self) -> str:
        """How many guesses the grid holds before any pruning, in words."""


def count_in_words(count: int) -> str:
    return f"{count:,}" if count < 10**12 else f"about 10^{magnitude(Rational(count))}"


def drive(
    scheme: Scheme[S],
    search: Callable[[Run], Bracket[S, Proof]],
    run: Run,
    *,
    make_source: Callable[[], PointSource[S, Proof]] | None = None,
    whole_grid: bool = False,
) -> Bracket[S, Proof]:
    """The scheme's best output, with a bound and its proof.

    The bound comes from `make_source` for `relaxation` and `exhaustive`, and otherwise from `search`, which
    also supplies the references. Neither supplies the solution returned. The run stops at the first
    output proved within epsilon, unless `whole_grid` asks for every guess. If a relaxation gives out, the run
    turns to the search's references, and `details.last_resort` says so.

    A relaxation is solved to a share of epsilon, so at an epsilon of 0 the grid gets the search's bound.
    """
    if run.guesses == "relaxation" and make_source is None:
        raise InputError("this scheme has no relaxation; choose another source of guesses")
    if run.guesses == "relaxation" and not run.epsilon:
        raise InputError("guesses from a relaxation need a positive epsilon; give one above 0")
    source = (
        make_source() if make_source and run.epsilon and run.guesses in ("relaxation", "exhaustive") else None
    )
    return _Drive(scheme, search, source, run, whole_grid).result()


class _Drive(Generic[S, Proof]):
    """One run. `known` is what the search has found, once it has been called."""

    def __init__(
        self,
        scheme: Scheme[S],
        search: Callable[[Run], Bracket[S, Proof]],
        source: PointSource[S, Proof] | None,
        run: Run,
        whole_grid: bool,
    ) -> None:
        self.scheme, self._search, self.source = scheme, search, source
        self.run, self.whole_grid = run, whole_grid
        self.best = Best(scheme.nothing(), scheme.value, run.ledger)
        self.grid_size: str | None = None
        self.last_resort: GuessSource | None = None
        self._known: Bracket[S, Proof] | None = None

    def search(self, run: Run) -> Bracket[S, Proof]:
        return self._search(self.best.searching(self.scheme.problem, run))

    @property
    def known(self) -> Bracket[S, Proof]:
        if self._known is None:
            # A bound at epsilon / 4 leaves most of epsilon to the scheme; an exact one leaves all of it.
            epsilon = ZERO if self.run.guesses == "optimum" else self.run.epsilon / 4
            self._known = self.search(replace(self.run, epsilon=epsilon))
        return self._known

    def result(self) -> Bracket[S, Proof]:
        try:
            self._feed()
            stopped = PROVED if self._done() else self.run.budget.limit or self._why_unproved()
        except LimitReached as limit:
            stopped = self.run.budget.limit or str(limit)
        return self.best.finish(self.run, *self._evidence(stopped))

    def _keep(self) -> None:
        """Offer the best output so far, so that a limit cannot lose it."""
        self.run.offer(self.scheme.problem, lambda: self.best.bracket(*self._evidence(None)))

    def _evidence(self, stopped: str | None) -> tuple[Rational, Proof, Details]:
        if self.source is None:
            proof, details = self.known.proof, self.known.details
        else:
            proof, details = self.source.proof(), self.source.details()
        details = msgspec.structs.replace(
            details, stopped=stopped, grid_size=self.grid_size, last_resort=self.last_resort
        )
        return self._bound(), proof, details

    def _why_unproved(self) -> str:
        if self.run.guess is None:
            return (self.last_resort and self.known.details.stopped) or NO_GUESS_LEFT
        return "the guess gave no solution" + (" within epsilon" if self.best.value else "")

    def _feed(self) -> None:
        run = self.run
        if run.guess is not None:
            if not any(map(self._take, self.scheme.from_given(run))):
                self._settle()
        elif run.guesses == "relaxation" and self.source is not None:
            refine(self.source, self.best, run, self._keep)
            # Parameters of the user's own carry no guarantee, so nothing is owed at them.
            if self.source.may_give_out and not self._proved() and not run.parameters:
                self._turn_to_references()
        elif run.guesses == "optimum":
            if self.known.value < self.known.bound:
                raise LimitReached(run.budget.limit)
            self._take_reference()
        elif run.guesses == "exhaustive" or not self._take_references():
            self._walk_grid()

    def _turn_to_references(self) -> None:
        """Go on as `guided` does, whose guarantee ends the run. The search's bound alone may be enough."""
        self.last_resort = "guided"
        if self.known.bound < self._bound():
            self.source = None
        if not self._proved():
            self._take_references()

    def _take_references(self) -> bool:
        if self._take_reference():
            return True
        for epsilon in (self.run.epsilon / 32, ZERO):
            if self.known.status(epsilon) == "undecided":
                self._tighten(replace(self.run, epsilon=epsilon))
                if self._take_reference():
                    return True
        return False

    def _take_reference(self) -> bool:
        reference = self.known.solution
        output = self.scheme.from_reference(reference, self.run)
        return self._take(output, self.scheme.same(output.solution, reference))

    def _walk_grid(self) -> None:
        self.grid_size = self.scheme.grid_size()
        self.run.budget.announce(f"the grid holds {self.grid_size} guesses before pruning")
        if not any(map(self._take, self.scheme.from_grid(self.run))):
            self._settle()

    def _take(self, output: Output[S] | None, equals_reference: bool | None = None) -> bool:
        """Offer an output, and say whether the run is over."""
        best, run, before = self.best, self.run, self.best.value
        gained = best.offer(output, equals_reference) > before
        if self.source is not None:
            for _ in range(_BRANCHES_PER_GAIN if gained else output is not None):
                if self._proved() or not self.source.advance(best.value, run):
                    break
        if self._done():
            return True
        run.budget.report(best.progress, best.value, self._bound())
        self._keep()
        run.budget.check()
        return False

    def _settle(self) -> None:
        """No guess is left, so let the search decide whether the best output is within epsilon."""
        run, value = self.run, self.best.value

        def settled(found: Rational, bound: Rational) -> bool:
            return run.satisfied(value, bound) or not run.satisfied(value, found)

        if not self._proved():
            self._tighten(replace(run, epsilon=ZERO, decisive=settled))
            if self.known.bound < self._bound():
                self.source = None

    def _tighten(self, run: Run) -> None:
        known, closer = self._known, self.search(run)
        if known is None or (closer.bound, -closer.value) < (known.bound, -known.value):
            self._known = closer

    def _bound(self) -> Rational:
        return self.known.bound if self.source is None else self.source.bound()

    def _proved(self) -> bool:
        return self.run.satisfied(self.best.value, self._bound())

    def _done(self) -> bool:
        return not self.whole_grid and self._proved()
