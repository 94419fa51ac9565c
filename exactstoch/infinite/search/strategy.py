"""What the search must know of a problem on any laws. Each kind of solution has a subclass."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, NamedTuple, TypeAlias

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.run import Run
from exactstoch.infinite.proof.rules import BracketProof
from exactstoch.infinite.proof.valuation import Fineness, P_co, S, Valuation
from exactstoch.infinite.search.chords import ChordSet

SolveFinite: TypeAlias = Callable[[Any, Run], Outcome[Any, Any]]
Found: TypeAlias = Bracket[Any, BracketProof[Any]]


class Survey(NamedTuple):
    """What a first solution is made from. `chosen` are the most promising variables, the best first.

    `level(variables, share)` is about the level that this share of them reach. Rounding may cost `error`.
    """

    chosen: list[int]
    error: Rational
    bits: int
    level: Callable[[Sequence[int], Rational], Rational]


class Strategy(ABC, Generic[P_co, S]):
    """How solutions of the type `S` are carried from finite laws to the true ones. None of it is trusted."""

    def __init__(self, valuation: Valuation[P_co, S]) -> None:
        self.valuation = valuation

    @property
    def problem(self) -> P_co:
        return self.valuation.problem

    @abstractmethod
    def start(self, survey: Survey) -> S:
        """A fair solution, at once."""

    def directly(self, run: Run) -> Found | None:
        """A result with no finite laws, if every solution that may be best can be valued."""
        return None

    def finite_search(self, kind: Kind[Any, Any, Any]) -> SolveFinite:
        return kind.search

    @abstractmethod
    def adapted(self, finite: Any, solution: S, error: Rational, bits: int) -> S:
        """A solution for the true laws, from one of the `finite` instance. Rounding may cost `error`."""

    @abstractmethod
    def refine(self, chords: ChordSet, found: Bracket[S, Any], size: Rational, tolerance: Rational) -> None:
        """Cut the laws wherever this solution, or a rival, would see an error above the tolerance.

        `size` is about the optimum.
        """

    def refine_value(self, chords: ChordSet, solution: S, tolerance: Rational) -> None:
        """Cut the laws for the value of this solution alone. One that is not valued on cells needs none."""

    def fineness(self, chords: ChordSet, solution: S, error: Rational) -> Fineness:
        """How to value the solution: on the present cells, or else to within about `error`."""
        return Fineness(chords.bits, chords.cuts(self.valuation.branch_points(solution)))

    def levels(self, solution: S) -> Iterable[Rational]:
        """The numbers with which the solution compares values."""
        return (t for points in self.valuation.branch_points(solution).values() for t in points)

    @abstractmethod
    def describe(self, solution: S) -> list[str]:
        """The solution in words, line by line."""


def rounded_down(value: Rational, error: Rational, margin: Rational = ZERO) -> Rational:
    """A short decimal below a proved value. Its margin is for other versions of Arb, which end elsewhere."""
    digit = Rational(10) ** magnitude(error)
    return max(round_down(value - margin - digit / 1024, digit), min(value, ZERO))


def rounded_up(bound: Rational, error: Rational, margin: Rational = ZERO) -> Rational:
    """The same above a bound. A bound of 0 is exact."""
    digit = Rational(10) ** magnitude(error)
    return bound and round_up(bound + margin + digit / 1024, digit)
