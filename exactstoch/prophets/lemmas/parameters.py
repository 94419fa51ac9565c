"""The constants of the prophets scheme. They are derived in docs/schemes/prophets.md."""

from dataclasses import dataclass

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import located
from exactstoch.guessing.parameters import end_to_end, unit_fraction

# The scheme keeps 1 - LOSS * eps of the optimum.
LOSS = 7


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's `eps`, and the `delta` of the Santa Claus scheme, which `None` leaves to that scheme.

    That scheme may miss a demand by the share `violation`, which is by default eps, as Corollary 3.3 needs.

    Raises
    ------
    InputError
        If eps is not one of 1/2, 1/3 and so on, or the violation is not above 0 and at most 1.

    Examples
    --------
    >>> print(Parameters.for_epsilon("1/10").eps)
    1/70
    """

    eps: Rational
    delta: Rational | None
    violation: Rational

    def __init__(self, eps: Number, delta: Number | None = None, violation: Number | None = None) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))
        object.__setattr__(self, "delta", None if delta is None else exact(delta))
        with located("the violation"):
            object.__setattr__(self, "violation", self.eps if violation is None else end_to_end(violation))

    @property
    def named(self) -> dict[str, Rational]:
        """Those that are set, under their names in `--parameter`."""
        return {"eps": self.eps, "violation": self.violation} | (
            {} if self.delta is None else {"delta": self.delta}
        )

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The coarsest eps that keeps 1 - epsilon of the optimum."""
        return cls(Rational(1, ceil(LOSS / end_to_end(epsilon))))
