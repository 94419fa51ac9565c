"""The constants of the ProbeMax scheme. They are derived in docs/schemes/probemax.md."""

from dataclasses import dataclass

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import located
from exactstoch.guessing.parameters import end_to_end, unit_fraction
from exactstoch.santa.paper import Parameters as SantaParameters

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
    """The paper's eps, which is one of 1/2, 1/3, 1/4 and so on, and two for the Santa Claus scheme.

    That scheme may miss a demand by the share `violation`, which is by default half of `delta`. Its largest
    small share is `santa_delta`, which `None` leaves to it.

    Raises
    ------
    InputError
        If eps is not one of 1/2, 1/3 and so on, or another parameter is out of range.

    Examples
    --------
    >>> print(Parameters.for_epsilon("1/10").eps)
    1/214
    """

    eps: Rational
    santa_delta: Rational | None
    violation: Rational

    def __init__(
        self, eps: Number, *, santa_delta: Number | None = None, violation: Number | None = None
    ) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))
        object.__setattr__(self, "santa_delta", None if santa_delta is None else exact(santa_delta))
        with located("the violation"):
            object.__setattr__(
                self, "violation", self.delta / 2 if violation is None else end_to_end(violation)
            )
        if self.santa_delta is not None:
            SantaParameters(self.violation / 2, self.santa_delta)

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The parameters that guarantee 1 - epsilon."""
        return cls(inner_eps(epsilon, LOSS))

    @property
    def delta(self) -> Rational:
        """The part of a demand that Corollary 4.3 may miss."""
        return self.eps**3 / 6

    @property
    def named(self) -> dict[str, Rational]:
        """Those that are set, under their names in `--parameter`."""
        small = {} if self.santa_delta is None else {"delta": self.santa_delta}
        return {"eps": self.eps, "violation": self.violation, **small}


def inner_eps(epsilon: Number, loss: int) -> Rational:
    """The coarsest 1/q at which a loss of `loss` times eps stays within the scheme's share of epsilon."""
    return Rational(1, ceil(loss / (SCHEME_SHARE * end_to_end(epsilon))))
