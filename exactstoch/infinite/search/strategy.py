"""What the search must know of a problem on any laws. Each kind of solution has a subclass."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.run import Run
from exactstoch.infinite.proof.valuation import P_co, S, Valuation
from exactstoch.infinite.search.chords import ChordSet

SolveFinite: TypeAlias = Callable[[Any, Run], Outcome[Any, Any]]


class Strategy(ABC, Generic[P_co, S]):
    """How solutions of the type `S` are carried from finite laws to the true ones. None of it is trusted."""

    def __init__(self, valuation: Valuation[P_co, S]) -> None:
        self.valuation = valuation

    @property
    def problem(self) -> P_co:
        return self.valuation.problem

    def finite_search(self, kind: Kind[Any, Any, Any]) -> SolveFinite:
        return kind.search

    @abstractmethod
    def adapted(self, finite: Any, solution: S, error: Rational, bits: int, run: Run) -> S:
        """A solution for the true laws, from one of the `finite` instance. Rounding may cost `error`."""

    @abstractmethod
    def refine(self, chords: ChordSet, found: Bracket[S, Any], size: Rational, tolerance: Rational) -> None:
        """Cut the laws wherever this solution, or a rival, would see an error above the tolerance.

        `size` is about the optimum.
        """

    def refine_value(self, chords: ChordSet, solution: S, tolerance: Rational) -> None:
        """Cut the laws for the value of this solution alone. One that is not valued on cells needs none."""

    def levels(self, solution: S) -> Iterable[Rational]:
        """The numbers with which the solution compares values."""
        return (t for points in self.valuation.branch_points(solution).values() for t in points)

    @abstractmethod
    def describe(self, solution: S) -> list[str]:
        """The solution in words, line by line."""
