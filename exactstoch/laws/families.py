"""The named laws: their parameters, and the ranges that those must lie in."""

from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import ClassVar

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, located
from exactstoch.interop.reprs import Quoted, short_repr
from exactstoch.laws.base import BuiltIn, checked_name
from exactstoch.moved import keep_old_names

# A mean beyond e^this, or below its inverse, has too many digits to compute with.
_MOST_LOG_MEAN = 1000


@dataclass(frozen=True, init=False, repr=False)
class Family(BuiltIn):
    """A law that files can name. A float among its parameters is read as its shortest decimal."""

    law_name: ClassVar[str]
    name: str | None

    @classmethod
    @cache
    def parameter_names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in fields(cls) if field.name != "name")

    @property
    def parameters(self) -> dict[str, Rational]:
        return {key: getattr(self, key) for key in self.parameter_names()}

    def _tail_and_excess(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        from exactstoch.laws.formulas import enclose

        return enclose(self._named, t, bits)

    def _negated(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        from exactstoch.laws.formulas import enclose_negated

        return enclose_negated(self._named, t, bits)

    @cached_property
    def _named(self) -> tuple[str, tuple[Rational, ...]]:
        return self.law_name, tuple(self.parameters.values())

    def __repr__(self) -> str:
        return short_repr(self)

    def _repr_arguments(self) -> list[tuple[str, object]]:
        named = [] if self.name is None else [("name", self.name)]
        return [*((key, Quoted(number)) for key, number in self.parameters.items()), *named]

    def _set(self, name: str | None, *given: Number | float, positive: tuple[str, ...] = ()) -> None:
        object.__setattr__(self, "name", checked_name(name))
        for key, number in zip(self.parameter_names(), given, strict=True):
            with located(f"{key} of a {self.law_name} law"):
                object.__setattr__(self, key, exact_or_decimal(number))
        for key in positive:
            self._require(getattr(self, key) > 0, key, "it must be positive")

    def _require(self, holds: bool, key: str, rule: str) -> None:
        if not holds:
            raise InputError(f"{key} is {readable(getattr(self, key))}, but in a {self.law_name} law {rule}")


@dataclass(frozen=True, init=False, repr=False)
class Uniform(Family):
    """Every value from `low` to `high` is equally likely.

    Parameters
    ----------
    low, high : number
    name : str, optional

    Raises
    ------
    InputError
        Unless low < high.

    Examples
    --------
    >>> print(Uniform(0, 1).excess_bounds("1/2").low)
    1/8
    """

    law_name = "uniform"
    low: Rational
    high: Rational

    def __init__(self, low: Number | float, high: Number | float, *, name: str | None = None) -> None:
        self._set(name, low, high)
        self._require(self.low < self.high, "high", f"it must be above low, which is {readable(self.low)}")


@dataclass(frozen=True, init=False, repr=False)
class Normal(Family):
    """The normal law with this `mean` and the standard deviation `sd`. With sd = 0, the value is sure.

    Parameters
    ----------
    mean, sd : number
    name : str, optional

    Raises
    ------
    InputError
        If sd < 0.

    Examples
    --------
    >>> print(to_decimal(Normal(mean=0, sd=1).tail_bounds(1.96).low, 4))
    0.02500
    """

    law_name = "normal"
    mean: Rational
    sd: Rational

    def __init__(self, mean: Number | float, sd: Number | float, *, name: str | None = None) -> None:
        self._set(name, mean, sd)
        self._require(self.sd >= 0, "sd", "it must be 0 or more")


@dataclass(frozen=True, init=False, repr=False)
class Exponential(Family):
    """P(X >= t) = exp(-rate t) for t >= 0. The mean is 1 / rate.

    Parameters
    ----------
    rate : number
    name : str, optional

    Raises
    ------
    InputError
        Unless rate > 0.

    Examples
    --------
    >>> print(to_decimal(Exponential(rate=2).tail_bounds(0.5).low, 4))
    0.3679
    """

    law_name = "exponential"
    rate: Rational

    def __init__(self, rate: Number | float, *, name: str | None = None) -> None:
        self._set(name, rate, positive=("rate",))


@dataclass(frozen=True, init=False, repr=False)
class LogNormal(Family):
    """ln X is normal, with mean `mu` and standard deviation `sigma`.

    Parameters
    ----------
    mu, sigma : number
    name : str, optional

    Raises
    ------
    InputError
        Unless sigma > 0 and |mu| + sigma^2 / 2 <= 1000.

    Examples
    --------
    >>> print(to_decimal(LogNormal(mu=0, sigma=1).excess_bounds(0).low, 4))  # the mean
    1.649
    """

    law_name = "lognormal"
    mu: Rational
    sigma: Rational

    def __init__(self, mu: Number | float, sigma: Number | float, *, name: str | None = None) -> None:
        self._set(name, mu, sigma, positive=("sigma",))
        self._require(
            abs(self.mu) + self.sigma**2 / 2 <= _MOST_LOG_MEAN,
            "mu" if abs(self.mu) > self.sigma**2 / 2 else "sigma",
            f"|mu| + sigma^2 / 2 may be at most {_MOST_LOG_MEAN}; they describe ln X, not X",
        )


@dataclass(frozen=True, init=False, repr=False)
class Pareto(Family):
    """P(X >= t) = (scale / t)^shape for t >= scale.

    Parameters
    ----------
    scale, shape : number
    name : str, optional

    Raises
    ------
    InputError
        Unless scale > 0 and shape > 1, without which the mean is infinite.

    Examples
    --------
    >>> print(Pareto(scale=2, shape=3).excess_bounds(0).low)  # the mean
    3
    """

    law_name = "pareto"
    scale: Rational
    shape: Rational

    def __init__(self, scale: Number | float, shape: Number | float, *, name: str | None = None) -> None:
        self._set(name, scale, shape, positive=("scale", "shape"))
        self._require(self.shape > 1, "shape", "it must be above 1, or the mean is infinite")


@dataclass(frozen=True, init=False, repr=False)
class Gamma(Family):
    """The density is proportional to x^(shape - 1) exp(-rate x) for x > 0. The mean is shape / rate.

    Parameters
    ----------
    shape, rate : number
    name : str, optional

    Raises
    ------
    InputError
        Unless shape > 0 and rate > 0.

    Examples
    --------
    >>> print(to_decimal(Gamma(shape=2, rate=1).tail_bounds(1).low, 4))
    0.7358
    """

    law_name = "gamma"
    shape: Rational
    rate: Rational

    def __init__(self, shape: Number | float, rate: Number | float, *, name: str | None = None) -> None:
        self._set(name, shape, rate, positive=("shape", "rate"))


@dataclass(frozen=True, init=False, repr=False)
class Beta(Family):
    """The density is proportional to x^(a - 1) (1 - x)^(b - 1) for 0 < x < 1.

    Parameters
    ----------
    a, b : number
    name : str, optional

    Raises
    ------
    InputError
        Unless a > 0 and b > 0.

    Examples
    --------
    >>> print(Beta(a=2, b=3).excess_bounds(0).low)  # the mean
    2/5
    """

    law_name = "beta"
    a: Rational
    b: Rational

    def __init__(self, a: Number | float, b: Number | float, *, name: str | None = None) -> None:
        self._set(name, a, b, positive=("a", "b"))


@dataclass(frozen=True, init=False, repr=False)
class Poisson(Family):
    """The Poisson law on 0, 1, 2, ... with this `mean`.

    Parameters
    ----------
    mean : number
    name : str, optional

    Raises
    ------
    InputError
        Unless mean > 0.

    Examples
    --------
    >>> print(to_decimal(Poisson(mean=1).tail_bounds(1).low, 4))  # all values but 0
    0.6321
    """

    law_name = "poisson"
    mean: Rational

    def __init__(self, mean: Number | float, *, name: str | None = None) -> None:
        self._set(name, mean, positive=("mean",))


@dataclass(frozen=True, init=False, repr=False)
class Geometric(Family):
    """The number of trials up to and including the first success, each with chance `p`: 1, 2, ...

    Parameters
    ----------
    p : number
    name : str, optional

    Raises
    ------
    InputError
        Unless 0 < p <= 1.

    Examples
    --------
    >>> print(Geometric(p="1/6").excess_bounds(0).low)  # the mean
    6
    """

    law_name = "geometric"
    p: Rational

    def __init__(self, p: Number | float, *, name: str | None = None) -> None:
        self._set(name, p, positive=("p",))
        self._require(self.p <= 1, "p", "it must be at most 1")


@dataclass(frozen=True, init=False, repr=False)
class StudentT(Family):
    """Student's standard t law with `df` degrees of freedom. `Affine` gives it a location and a scale.

    Parameters
    ----------
    df : number
    name : str, optional

    Raises
    ------
    InputError
        Unless df > 1, without which there is no mean.

    Examples
    --------
    >>> print(to_decimal(StudentT(df=10).tail_bounds(2.228).low, 3))
    0.0250
    """

    law_name = "student-t"
    df: Rational

    def __init__(self, df: Number | float, *, name: str | None = None) -> None:
        self._set(name, df)
        self._require(self.df > 1, "df", "it must be above 1, or there is no mean")


@dataclass(frozen=True, init=False, repr=False)
class Weibull(Family):
    """P(X >= t) = exp(-(t / scale)^shape) for t >= 0.

    Parameters
    ----------
    shape, scale : number
    name : str, optional

    Raises
    ------
    InputError
        Unless shape >= 1/200 and scale > 0.

    Examples
    --------
    >>> print(to_decimal(Weibull(shape=2, scale=10).excess_bounds(0).low, 4))  # the mean
    8.862
    """

    law_name = "weibull"
    shape: Rational
    scale: Rational

    def __init__(self, shape: Number | float, scale: Number | float, *, name: str | None = None) -> None:
        self._set(name, shape, scale, positive=("shape", "scale"))
        self._require(200 * self.shape >= 1, "shape", "it must be at least 1/200, or the mean is too large")


@dataclass(frozen=True, init=False, repr=False)
class Gumbel(Family):
    """The law of maxima: P(X <= t) = exp(-exp(-(t - location) / scale)).

    Parameters
    ----------
    location, scale : number
    name : str, optional

    Raises
    ------
    InputError
        Unless scale > 0.

    Examples
    --------
    >>> print(to_decimal(Gumbel(location=5, scale=2).tail_bounds(5).low, 4))
    0.6321
    """

    law_name = "gumbel"
    location: Rational
    scale: Rational

    def __init__(self, location: Number | float, scale: Number | float, *, name: str | None = None) -> None:
        self._set(name, location, scale, positive=("scale",))


FAMILIES: dict[str, type[Family]] = {family.law_name: family for family in Family.__subclasses__()}


keep_old_names(__name__)
