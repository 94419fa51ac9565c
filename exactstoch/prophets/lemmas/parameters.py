"""The constants of the prophets scheme. They are derived in docs/schemes/prophets.md."""

from dataclasses import dataclass

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.schemes.parameters import end_to_end, unit_fraction

# The scheme keeps 1 - LOSS * eps of the optimum.
LOSS = 7


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's `eps`, and the `delta` of the Santa Claus scheme, which `None` leaves to that scheme."""

    eps: Rational
    delta: Rational | None

    def __init__(self, eps: Number, delta: Number | None = None) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))
        object.__setattr__(self, "delta", None if delta is None else exact(delta))

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The coarsest eps that keeps 1 - epsilon of the optimum."""
        return cls(Rational(1, ceil(LOSS / end_to_end(epsilon))))
