"""Frozen laws of scipy.stats as ours. scipy itself is not imported."""

from typing import Any

from exactstoch.arithmetic.parsing import exact_or_decimal
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution, NamedLaw
from exactstoch.errors import InputError, located, quoted
from exactstoch.interop.scipy_laws import ScipyLaw, family_of
from exactstoch.laws import families
from exactstoch.laws.composed import Affine

_KNOWN = (
    "uniform",
    "norm",
    "expon",
    "lognorm",
    "pareto",
    "gamma",
    "erlang",
    "chi2",
    "beta",
    "t",
    "weibull_min",
    "weibull_max",
    "gumbel_r",
    "gumbel_l",
    "poisson",
    "geom",
)
# The classes of scipy's newer interface, and the attributes that hold our parameters.
_CLASSES = {
    "Normal": (families.Normal, "mu", "sigma"),
    "StandardNormal": (families.Normal, "mu", "sigma"),
    "Uniform": (families.Uniform, "a", "b"),
}


def from_scipy(law: ScipyLaw, *, name: str | None = None) -> NamedLaw:
    """The same law, from scipy's parameters. Each is read as its shortest decimal.

    Parameters
    ----------
    law : a law of scipy.stats with its parameters given
        One of `uniform`, `norm`, `expon`, `lognorm`, `pareto`, `gamma`, `erlang`, `chi2`, `beta`, `t`,
        `weibull_min`, `weibull_max`, `gumbel_r`, `gumbel_l`, `poisson` and `geom`, or any with finitely
        many values.
    name : str, optional

    Returns
    -------
    Law
        It is an `Affine` law if our family has no parameter for the `loc` or the `scale`.
        For `lognorm`, `mu` is ln(scale) to within 2^-64, since scipy keeps only the scale.

    Raises
    ------
    InputError
        If the family is another, or a parameter is out of range.

    Examples
    --------
    >>> from scipy.stats import expon
    >>> from_scipy(expon(scale=4))
    Exponential(rate='1/4')
    """
    frozen: Any = law
    if type(law).__module__.startswith("scipy.") and type(law).__name__ in _CLASSES:
        family, *keys = _CLASSES[type(law).__name__]
        first, second = (_scalar(key, getattr(law, key)) for key in keys)
        return family(first, second, name=name)
    family_name = family_of(law)
    if family_name not in _KNOWN:
        try:
            return Distribution.from_scipy(law, name=name)
        except InputError as error:
            if "infinitely many" not in str(error):
                raise
        raise InputError(
            f"{quoted(family_name or getattr(getattr(law, 'dist', law), 'name', law))} is not a frozen law "
            f"of a family of scipy that converts ({', '.join(_KNOWN)}); "
            "give its parameters, as in norm(0, 1), or write its excess_bounds"
        )
    keys = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {**dict(zip(keys, frozen.args, strict=False)), **frozen.kwds}
    with located(f"scipy's {family_name}"):
        return _converted(family_name, {key: _scalar(key, value) for key, value in given.items()}, name)


def _scalar(key: str, value: Any) -> Rational:
    if getattr(value, "ndim", 0) or isinstance(value, list | tuple):
        raise InputError(f"{key} is an array, so these are several laws; convert one at a time")
    with located(key):
        return exact_or_decimal(value[()] if hasattr(value, "ndim") else value)


def _converted(family: str, given: dict[str, Rational], name: str | None) -> NamedLaw:
    loc, scale = given.get("loc", ZERO), given.get("scale", ONE)
    if scale <= 0:
        raise InputError("scale must be positive")
    if family == "uniform":
        return families.Uniform(loc, loc + scale, name=name)
    if family == "norm":
        return families.Normal(loc, scale, name=name)
    if family == "gumbel_r":
        return families.Gumbel(loc, scale, name=name)
    sign = -1 if family in ("weibull_max", "gumbel_l") else 1
    factor = scale if family in ("beta", "t") else Rational(sign)
    if loc == 0 and factor == 1:
        return _unmoved(family, given, scale, name)
    return Affine(_unmoved(family, given, scale, None), loc, factor, name=name)


def _unmoved(family: str, given: dict[str, Rational], scale: Rational, name: str | None) -> NamedLaw:
    """The law with no `loc`, and with its `scale` if our family has one."""
    match family:
        case "expon":
            return families.Exponential(1 / scale, name=name)
        case "lognorm":
            from exactstoch.arithmetic.enclosures import log_bounds

            return families.LogNormal(log_bounds(scale)[0], given["s"], name=name)
        case "pareto":
            return families.Pareto(scale, given["b"], name=name)
        case "gamma" | "erlang":
            return families.Gamma(given["a"], 1 / scale, name=name)
        case "chi2":
            return families.Gamma(given["df"] / 2, 1 / (2 * scale), name=name)
        case "beta":
            return families.Beta(given["a"], given["b"], name=name)
        case "t":
            return families.StudentT(given["df"], name=name)
        case "weibull_min" | "weibull_max":
            return families.Weibull(given["c"], scale, name=name)
        case "gumbel_l":
            return families.Gumbel(0, scale, name=name)
        case "poisson":
            return families.Poisson(given["mu"], name=name)
    return families.Geometric(given["p"], name=name)
