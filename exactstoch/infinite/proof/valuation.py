"""What the checker must know of a problem on any laws. Each kind of solution has a subclass."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.distribution import Law
from exactstoch.errors import InvalidProof
from exactstoch.infinite.problem import Instance, with_variables

P_co = TypeVar("P_co", bound=Instance, covariant=True)
S = TypeVar("S")


class Fineness(NamedTuple):
    """How closely a solution is valued. Any fineness gives true bounds.

    Enclosures are 2^-bits wide, and `cuts` gives, by variable, the points between its cells. With a
    `width`, the largest value of a set is enclosed to that width by quadrature, and not on cells.
    """

    bits: int
    cuts: Mapping[int, Sequence[Rational]]
    width: Rational | None = None


class Narrowing(Protocol):
    """An enclosure that can be improved. `work` counts the tails that it has taken."""

    work: int

    def narrow(self, enough: Callable[[Enclosure], bool]) -> Enclosure:
        """The bounds, once they are `enough` or no longer improve."""


class Valuation(ABC, Generic[P_co, S]):
    """Bounds on the values of an instance's solutions, which have the type `S`."""

    def __init__(self, problem: P_co) -> None:
        self.problem = problem

    @property
    def costs(self) -> Sequence[Rational]:
        """What it costs to look at each variable."""
        return (ZERO,) * len(self.problem.variables)

    @property
    @abstractmethod
    def kept(self) -> int:
        """The reward is a sum of at most this many values."""

    @property
    def looks(self) -> int:
        """The most variables that one run can look at, or 0 if it keeps no value."""
        return len(self.problem.variables)

    def on(self, variables: Sequence[Law], costs: Sequence[Rational]) -> Any:
        """The same problem on other variables. The costs are 0 unless it has `costs` of its own."""
        return with_variables(self.problem, variables)

    @abstractmethod
    def require_feasible(self, solution: S) -> None:
        """Raise `InfeasibleSolution`, or `InputError` if a level in the solution is not a finite number."""

    @abstractmethod
    def at_least(self, solution: S, fineness: Fineness) -> Rational:
        """A lower bound on the value of a feasible solution."""

    @abstractmethod
    def at_most(self, solution: S, fineness: Fineness) -> Rational:
        """An upper bound on the value of a feasible solution."""

    def require_optimum_at_most(self, bound: Rational, fineness: Fineness) -> None:
        """Raise `InvalidProof` unless valuing every solution that may be best shows OPT <= bound."""
        raise InvalidProof("the proof needs finite laws or a level")

    def prophet(self) -> Narrowing | None:
        """What a prophet gets, in a problem that has one."""
        return None

    def branch_points(self, solution: S) -> dict[int, set[Rational]]:
        """For each variable that is valued on cells, the values at which the solution branches."""
        return {}

    def explained(self, solution: S | None, tolerance: Tolerance, verdict: Verdict[S]) -> Verdict[S]:
        """The same verdict, with anything more that can be said in its reason."""
        return verdict
