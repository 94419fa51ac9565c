"""The scheme's inner parameters, and the guarantee that they give."""

from dataclasses import dataclass

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError
from exactstoch.guessing.parameters import end_to_end

# The optimum is at most this many times the estimate.
ESTIMATE_RATIO = 3
# The parts of the end-to-end epsilon. They leave a quarter of it to the gap of the reference.
EPS_SHARE = Rational(1, 16)
THETA_SHARE = Rational(1, 8)
CDF_SHARE = Rational(1, 8)
PHI_SHARE = Rational(1, 32)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """`eps` sets the support, `theta` is the loss from blocking, and `phi` the chance of being dropped.

    `delta_squared` and `gamma` are the errors of the CDF and count guesses along a whole path.
    The configurations that can meet on a path share them equally.
    """

    eps: Rational
    theta: Rational
    delta_squared: Rational
    phi: Rational

    def __post_init__(self) -> None:
        for name, value, least in (("eps", self.eps, 1), ("delta_squared", self.delta_squared, 3)):
            if value.numerator != 1 or value.denominator < least:
                raise InputError(f"{name} is {readable(value)}; give 1/q for a whole q of {least} or more")
        if self.theta < 0:
            raise InputError(f"theta is {readable(self.theta)}; give 0 or more")
        if not 0 < self.phi < 1:
            raise InputError(f"phi is {readable(self.phi)}; give a probability between 0 and 1")

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The parameters at which the output falls short of its reference by at most 3 epsilon OPT / 4."""
        epsilon = end_to_end(epsilon)
        eps = Rational(1, ceil(1 / (EPS_SHARE * epsilon)))
        delta_squared = Rational(1, ceil(4 / (CDF_SHARE * epsilon * eps)))
        return cls(eps=eps, theta=THETA_SHARE * epsilon, delta_squared=delta_squared, phi=PHI_SHARE * epsilon)

    @property
    def gamma(self) -> Rational:
        return self.phi / 2

    def cdf_step(self, k: int, configurations: int) -> Rational:
        """The paper's delta^2, for a structure with this many configurations."""
        return self.delta_squared / _width(k, configurations)

    def count_step(self, k: int, configurations: int) -> int:
        """The paper's gamma k, or 1 where k is too small for the Chernoff bound (erratum 11)."""
        if k * self.phi**2 < 3 * (configurations + ceil(8 / self.phi).bit_length()):
            return 1
        return max(floor(self.gamma * k / _width(k, configurations)), 1)

    def after_discretising(self, value: Rational, estimate: Rational) -> Rational:
        """What a policy of this value is sure to keep on the common support."""
        return (1 - 2 * ESTIMATE_RATIO * self.eps) * value - self.eps * estimate

    def promise(self, value: Rational, estimate: Rational) -> Rational:
        """What the scheme is sure to return from the guess of a policy of this value."""
        blocked = self.after_discretising(value, estimate) / (1 + self.theta)
        return (1 - self.phi) ** 2 * (blocked - 4 * self.delta_squared * estimate / self.eps)


def _width(k: int, configurations: int) -> int:
    """A bound on the configurations along one path: each has a variable, and meets a path once."""
    return max(min(k, configurations), 1)
