"""The constants of the Top-r scheme. They are derived in docs/schemes/top-r.md."""

from dataclasses import dataclass

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.guessing.parameters import end_to_end, unit_fraction
from exactstoch.probemax.paper import inner_eps

# Small r loses at most SMALL_LOSS * eps of the optimum, and large r at most LARGE_LOSS * eps.
SMALL_LOSS = 6
LARGE_LOSS = 2
# The draws that exceed k cost at most OVERFLOW_LOSS / (eps r) of the LP's value.
OVERFLOW_LOSS = Rational(1, 10)


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's `eps`, and which lemma's algorithm runs: that of 6.5 if `large_r`, else that of 6.4.

    Raises
    ------
    InputError
        If eps is not one of 1/2, 1/3 and so on.

    Examples
    --------
    >>> [Parameters.for_epsilon("1/10", r).large_r for r in (1000, 1001)]
    [False, True]
    """

    eps: Rational
    large_r: bool

    def __init__(self, eps: Number, *, large_r: bool = False) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))
        object.__setattr__(self, "large_r", large_r)

    @classmethod
    def for_epsilon(cls, epsilon: Number, r: int) -> "Parameters":
        """The parameters that guarantee 1 - epsilon. The LP is its own bound, so large r may lose it all."""
        small = cls(inner_eps(epsilon, SMALL_LOSS))
        eps = large_eps(epsilon)
        return cls(eps, large_r=True) if is_large(r, eps) else small


def large_eps(epsilon: Number) -> Rational:
    """The coarsest 1/q at which rounding the LP loses at most epsilon, if r is large."""
    return Rational(1, ceil(LARGE_LOSS / end_to_end(epsilon)))


def is_large(r: int, eps: Rational) -> bool:
    """Whether rounding the LP is sure to lose at most 2 eps, which is when r > 1 / (2 eps)^3."""
    return r * (LARGE_LOSS * eps) ** 3 > 1
