"""The scheme's constants: eps, xi and delta (Section 2.5)."""

from dataclasses import dataclass

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError
from exactstoch.guessing.parameters import end_to_end
from exactstoch.santa.problem import SantaClaus


@dataclass(frozen=True)
class Parameters:
    """The paper's `eps`, at which demands are met to 1 - 2 eps, and the largest small load `delta`."""

    eps: Rational
    delta: Rational

    def __post_init__(self) -> None:
        end_to_end(self.violation)
        if exact(self.delta).numerator != 1:
            raise InputError(f"delta is {readable(self.delta)}; give 1/k for a whole number k")

    @classmethod
    def for_epsilon(cls, problem: SantaClaus, epsilon: Rational, type_count: int) -> "Parameters":
        """The parameters that meet demands to 1 - epsilon, if there are at most `type_count` types."""
        end_to_end(epsilon)
        eps = epsilon / 2
        return cls(eps, needed_delta(eps, len(problem.machines), problem.dimensions, type_count))

    @property
    def violation(self) -> Rational:
        return 2 * self.eps

    @property
    def xi(self) -> Rational:
        return self.eps / 2

    @property
    def few(self) -> int:
        """2/delta: counts up to this are guessed exactly."""
        return 2 * int(self.delta.denominator)


def log_of_events(machines: int, dimensions: int, type_count: int) -> Rational:
    """An upper bound on ln(2 m D T), where an empty product m D T counts as 1."""
    return log_bounds(Rational(2 * max(machines * dimensions * type_count, 1)))[1]


def needed_delta(eps: Rational, machines: int, dimensions: int, type_count: int) -> Rational:
    """A delta = 1/k just under eps^3 / (16 T ln(2 m D T)), which is what Claim 2.4 needs."""
    logarithm = log_of_events(machines, dimensions, type_count)
    return Rational(1, ceil(16 * max(type_count, 1) * logarithm / eps**3))


def paper_delta(eps: Rational, machines: int, dimensions: int) -> Rational:
    """The paper's delta = (eps^3 / (32 m D psi^(2/3)))^3, lowered to the form 1/k.

    The paper leaves psi unnamed. psi = (6 m D / eps)^(3 m D) gives T <= (psi / delta)^(1/3).
    """
    pairs = max(machines * dimensions, 1)
    return Rational(1, ceil((32 * pairs * (6 * pairs / eps) ** (2 * pairs) / eps**3) ** 3))
