"""The constants of the ProbeMax scheme. They are derived in docs/schemes/probemax.md."""

from dataclasses import dataclass

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.schemes.parameters import end_to_end, unit_fraction

# The estimate E satisfies E <= OPT <= ESTIMATE_RATIO * E.
ESTIMATE_RATIO = 2
# On the common support, a CDF-equivalent set loses at most CDF_LOSS * eps * E.
CDF_LOSS = 10
# With the preprocessing, it loses at most LOSS * eps of the optimum.
LOSS = 16
# The part of the end-to-end epsilon that a scheme may lose. The rest is the gap of its reference.
SCHEME_SHARE = Rational(3, 4)


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's eps, which is one of 1/2, 1/3, 1/4 and so on."""

    eps: Rational

    def __init__(self, eps: Number) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The parameters that guarantee 1 - epsilon."""
        return cls(inner_eps(epsilon, LOSS))

    @property
    def delta(self) -> Rational:
        """The part of a demand that Corollary 4.3 may miss."""
        return self.eps**3 / 6


def inner_eps(epsilon: Number, loss: int) -> Rational:
    """The coarsest 1/q at which a loss of `loss` times eps stays within the scheme's share of epsilon."""
    return Rational(1, ceil(loss / (SCHEME_SHARE * end_to_end(epsilon))))
