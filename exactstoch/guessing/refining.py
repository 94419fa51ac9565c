"""`--guesses relaxation`: guesses read off fractional points, at a delta that is refined as needed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Details
from exactstoch.core.run import Run
from exactstoch.guessing.best import Best, Output

S = TypeVar("S")
Proof = TypeVar("Proof")

FIRST_DELTA = Rational(1, 2)


class PointSource(ABC, Generic[S, Proof]):
    """A source of guesses: the fractional points of one instance's relaxation, and the scheme run on them.

    `bound` and `proof` must hold from the start and after any `LimitReached`, so a constructor does
    only cheap work. The other methods may raise `LimitReached`. Nothing here may call a search.

    If it `may_give_out`, even its finest stage is not sure to give an output within epsilon.
    """

    may_give_out = False

    @abstractmethod
    def bound(self) -> Rational:
        """The least upper bound on the optimum that is proved so far."""

    @abstractmethod
    def proof(self) -> Proof: ...

    def details(self) -> Details:
        """Whatever the problem's results carry besides."""
        return Details()

    @abstractmethod
    def advance(self, value: Rational, run: Run) -> bool:
        """Move to the next fractional point, or return `False` if none is left.

        The first call solves the relaxation. Later calls branch, which may lower the bound. `value`
        is that of the best output so far.
        """

    @abstractmethod
    def stages(self) -> Iterable[int]:
        """The stages worth running at this point, coarsest first. Each stage halves the working delta."""

    @abstractmethod
    def outputs(self, stage: int, delta: Rational, run: Run) -> Iterator[Output[S] | None]:
        """A few draws for the guess that is read off this point, or `None` if it gives nothing.

        Any other parameter that `run.parameters` leaves open may also be refined with the stage.
        """


def refine(source: PointSource[S, Proof], best: Best[S], run: Run, keep: Callable[[], None]) -> None:
    """Offer outputs to `best` until the bound proves one, or no point is left. Raises `LimitReached`.

    The remedies for an output that falls short come in the order of their cost: another draw, a
    finer delta, and another point. `keep` is called after each output that falls short.
    """

    def proved() -> bool:
        return run.satisfied(best.value, source.bound())

    while not proved() and source.advance(best.value, run):
        for stage in source.stages():
            if proved():
                return
            delta = run.parameters.get("delta", FIRST_DELTA / 2**stage)
            values = []
            for output in source.outputs(stage, delta, run):
                values.append(best.offer(output))
                if proved():
                    return
                run.budget.report(f"{best.progress}, delta {delta}", best.value, source.bound())
                keep()
                run.budget.check()
                if output is not None and _out_of_reach(
                    values, output.work.coins, (1 - run.epsilon) * source.bound()
                ):
                    break
        run.budget.check()


def _out_of_reach(values: Sequence[Rational], coins: int, wanted: Rational) -> bool:
    """Whether another draw is unlikely to make up what the draws so far lack. This only saves time.

    They may lie too close together. Or they may lack more than a share 1 / sqrt(coins), which is about
    how much a value that rests on so many coins can vary.
    """
    spread, lacking = max(values) - min(values), wanted - max(values)
    return 0 < (8 if len(values) == 2 else 2) * spread < lacking or coins * lacking**2 > wanted**2
