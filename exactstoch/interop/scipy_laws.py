"""The atoms of a finite law of scipy.stats. scipy itself is not imported."""

from collections.abc import Callable, Mapping
from math import comb, inf, isnan, prod
from typing import Any, Protocol

from exactstoch.arithmetic.parsing import exact_or_decimal
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import InputError, quoted

MOST_VALUES = 10**6
# The exact probabilities of a law with n values have a total length of the order of n^2.
MOST_EXACT_VALUES = 1001


class ScipyLaw(Protocol):
    """A law of scipy.stats, with its parameters given."""

    def support(self) -> object: ...


def _binomial(x: int, n: Rational, p: Rational) -> Rational:
    return comb(int(n), x) * p**x * (1 - p) ** (int(n) - x)


def _hypergeometric(x: int, M: Rational, n: Rational, N: Rational) -> Rational:
    return Rational(comb(int(n), x) * comb(int(M - n), int(N) - x))


def _beta_binomial(x: int, n: Rational, a: Rational, b: Rational) -> Rational:
    rising = [a + i for i in range(x)] + [b + i for i in range(int(n) - x)]
    return comb(int(n), x) * prod(rising, start=ONE)


# For each family, a weight that is proportional to P(X = x). The parameters have scipy's names.
_WEIGHTS: Mapping[str, Callable[..., Rational]] = {
    "bernoulli": lambda x, p: _binomial(x, ONE, p),
    "binom": _binomial,
    "betabinom": _beta_binomial,
    "hypergeom": _hypergeometric,
}


def weighted_values(law: Any) -> list[tuple[Rational, Rational]]:
    """Each value, with a weight that is proportional to its probability."""
    if not (hasattr(law, "support") and hasattr(law, "cdf")):
        raise InputError(f"{quoted(law)} is not a law of scipy.stats; give one such as binom(10, 0.3)")
    family = getattr(law, "dist", law)
    if family is law and getattr(law, "numargs", None) and not hasattr(law, "xk"):
        raise InputError(f"{law.name} has no parameters yet; give them, as in {law.name}({law.shapes})")
    low, high = law.support()
    if getattr(low, "ndim", 0) or getattr(high, "ndim", 0):
        raise InputError("the parameters are arrays, so these are several laws; convert one at a time")
    if isnan(low) or isnan(high):
        raise InputError("scipy finds a parameter of this law out of range; correct it")
    continuous = any(
        base.__name__ in ("rv_continuous", "ContinuousDistribution") for base in type(family).mro()
    )
    if continuous or not hasattr(law, "pmf") or low == -inf or high == inf:
        raise InputError("this law has infinitely many values; convert it with exactstoch.laws.from_scipy")
    name, parameters = _parameters(law)
    shift = exact_or_decimal(parameters.pop("loc", 0))
    if hasattr(family, "xk"):
        listed = zip(family.xk, family.pk, strict=True)
        return [(exact_or_decimal(x) + shift, exact_or_decimal(p)) for x, p in listed]
    # scipy adds the shift in floats, which can merge the two ends, so they are taken without it.
    ends = (low, high) if family is law else family.support(**parameters)
    first, last = (int(exact_or_decimal(end)) for end in ends)
    count = last - first + 1
    if count > MOST_VALUES:
        raise InputError(f"this law has {count:,} values, past the limit of {MOST_VALUES:,}; coarsen it")
    points = range(first, last + 1)
    if name in _WEIGHTS and count <= MOST_EXACT_VALUES:
        given = {key: exact_or_decimal(value) for key, value in parameters.items()}
        return [(x + shift, _WEIGHTS[name](x, **given)) for x in points]
    masses = law.pmf(list(points)) if family is law else family.pmf(list(points), **parameters)
    atoms = [(x + shift, exact_or_decimal(p)) for x, p in zip(points, masses, strict=True)]
    if abs(sum((p for _, p in atoms), ZERO) - 1) > Rational(1, 10**6):
        raise InputError("the probabilities that scipy gives for this law do not sum to 1; list its values")
    return atoms


def family_of(law: Any) -> str:
    """The name of a frozen law's family, or "" if it is not one of scipy's own.

    It comes from the class, since a user's table or histogram may have any `name`.
    """
    kind = type(getattr(law, "dist", None))
    own = kind.__module__.startswith("scipy.") and kind.__name__.endswith("_gen")
    return kind.__name__.removesuffix("_gen") if own else ""


def _parameters(law: Any) -> tuple[str, dict[str, object]]:
    """The name of the family, as in `family_of`, and the parameters by name."""
    if not hasattr(law, "dist"):
        return ("binom", {"n": law.n, "p": law.p}) if type(law).__name__ == "Binomial" else ("", {})
    names = [*(law.dist.shapes or "").replace(",", " ").split(), "loc"]
    return family_of(law), {**dict(zip(names, law.args, strict=False)), **law.kwds}
