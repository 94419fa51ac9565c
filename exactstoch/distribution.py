"""What any law must offer, and the laws with finitely many rational values."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING, Protocol, TypeVar, cast, runtime_checkable

from exactstoch.arithmetic.display import decimal, readable
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number, exact, exact_or_decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, quoted
from exactstoch.interop import html
from exactstoch.interop.containers import ROUNDING_SLACK, counts_of, pairs_of
from exactstoch.interop.reprs import Quoted, short_repr
from exactstoch.interop.scipy_laws import ScipyLaw, weighted_values
from exactstoch.pickles import public

N_co = TypeVar("N_co", covariant=True)


class Atoms(Protocol[N_co]):
    """A mapping from value to probability. `Mapping` would refuse a `dict[int, str]` for its key type."""

    def items(self) -> Iterable[tuple[N_co, N_co]]: ...


@runtime_checkable
class Law(Protocol):
    """A random variable X with a finite mean. Any object with this one method is a law.

    That method is also all that Theorem 3.1 asks of a variable. An attribute `name`, if any, labels it.
    No excess shows how far down the values go, so negating a law, as `Affine` may, takes one more method:
    `mean_bounds(bits)`, which encloses E[X] in the same way.

    Results on a law of your own are true if its enclosures are, and say so. An impossible enclosure is an
    error if it is noticed, but most wrong ones cannot be. No file can hold your law, so there is no
    certificate to save, and `verify(result)` checks the result in place.

    Examples
    --------
    >>> class Rising:  # The density is 2x on [0, 1].
    ...     def excess_bounds(self, level, bits):
    ...         t = min(max(level, 0), 1)
    ...         excess = 2 * (1 - t**3) / Rational(3) - level * (1 - t**2)
    ...         return excess, excess
    >>> result = solve(Prophets([Rising()] * 2), method="scheme", epsilon="1/10")
    >>> result.value <= Rational(62, 81) <= result.bound
    True
    """

    def excess_bounds(self, level: Rational, bits: int, /) -> tuple[Number, Number]:
        """Exact numbers with low <= E[max(X - level, 0)] <= high, for a level of either sign.

        They should be at most 2^-bits apart. Wider ones are still sound, but limit what can be proved.
        """


class NamedLaw:
    """The base of all our own laws, so that a list which mixes them keeps `name` for a type checker.

    It fits `Law` without deriving from it, since `isinstance` is slow on anything derived from a protocol.
    """

    name: str | None

    def excess_bounds(self, level: Number | float, bits: int = 64) -> Enclosure:
        raise NotImplementedError


@public
@dataclass(frozen=True, init=False, repr=False)
class Distribution(NamedLaw):
    """A finite law. `values` increase strictly, and `probabilities` are positive and sum to 1.

    Give a mapping or pairs of value and probability. Repeated values are merged and zero
    probabilities dropped. With `normalize`, any non-negative weights are rescaled to sum to 1.

    The index of a pandas Series is read as the values. A warning says so if the index may only label rows,
    or if the entries neither sum to 1 nor come from `value_counts`; `series.to_dict()` avoids it.

    Parameters
    ----------
    atoms : mapping, or iterable of pairs
        Each value with its probability, as ints, fractions, decimals or strings such as "1/3" and "40%".
    name : str, optional
    normalize : bool

    Raises
    ------
    InputError
        If a number is a float (see `from_floats`), a probability is negative, or they do not sum to 1.

    Examples
    --------
    >>> coin = Distribution({0: "1/2", 200: "50%"})
    >>> print(coin.mean, coin.excess(150))
    100 25
    """

    values: tuple[Rational, ...]
    probabilities: tuple[Rational, ...]
    name: str | None

    def __init__(
        self,
        atoms: Atoms[Number] | Iterable[tuple[Number, Number]],
        *,
        name: str | None = None,
        normalize: bool = False,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise InputError(f"the name {quoted(name)} is not text; give a string")
        masses: dict[Rational, Rational] = {}
        for given_value, given_probability in pairs_of(atoms, weights=normalize):
            value, probability = exact(given_value), exact(given_probability)
            if probability < 0:
                raise InputError(f"the probability {readable(probability)} is negative; give 0 or more")
            if probability:
                masses[value] = masses.get(value, ZERO) + probability
        total = sum(masses.values(), ZERO)
        if total == 0:
            raise InputError(
                "probabilities sum to 0, which --normalize cannot rescale; give a value a positive one"
            )
        if total != 1 and not normalize:
            miss = f"1 {'+' if total > 1 else '-'} {decimal(abs(total - 1), 3)}"
            shown = miss if decimal(total) == "1" else readable(total)
            raise InputError(
                f"probabilities sum to {shown}, not 1; correct them, "
                "or rescale them with --normalize (normalize=True in Python)"
            )
        values = tuple(sorted(masses))
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "probabilities", tuple(masses[value] / total for value in values))
        object.__setattr__(self, "name", name)

    @classmethod
    def from_floats(
        cls,
        atoms: Atoms[Number | float] | Iterable[tuple[Number | float, Number | float]],
        *,
        name: str | None = None,
        normalize: bool = False,
    ) -> "Distribution":
        """Like the constructor, but read each float as its shortest decimal, so that 0.1 is 1/10.

        Probabilities that miss 1 by at most 1e-9, as three floats of 1/3 do, are rescaled.

        Parameters
        ----------
        atoms : mapping, iterable of pairs, or pandas Series
            Each value with its probability. The values of a Series are its index, and a warning
            says so if that may only label rows. For observations, use `from_samples`.
        name : str, optional
        normalize : bool
            Rescale any non-negative weights to sum to 1.

        Returns
        -------
        Distribution

        Raises
        ------
        InputError
            If a number is not finite, a probability is negative, or they do not sum to 1.

        Examples
        --------
        >>> Distribution.from_floats({0.1: 1 / 3, 2: 1 / 3, 5: 1 / 3})
        Distribution({'1/10': '1/3', '2': '1/3', '5': '1/3'})
        """
        given = pairs_of(atoms, weights=normalize)
        pairs = [(exact_or_decimal(value), exact_or_decimal(mass)) for value, mass in given]
        miss = abs(sum((mass for _, mass in pairs), ZERO) - 1)
        return cls(pairs, name=name, normalize=normalize or miss <= ROUNDING_SLACK)

    @classmethod
    def from_samples(cls, samples: Iterable[Number | float], *, name: str | None = None) -> "Distribution":
        """The law under which the observations are equally likely.

        Parameters
        ----------
        samples : list, numpy array, Series of pandas or Polars, or Counter
            The observations. A float is read as its shortest decimal. The index of a Series is not
            read. A `Counter` says how often each value was seen.
        name : str, optional

        Returns
        -------
        Distribution

        Raises
        ------
        InputError
            If there is no observation, or one is missing or is not a finite number. Also for a
            table or a plain mapping, where it is unclear what the observations are.

        Examples
        --------
        >>> Distribution.from_samples([0.1, 2, 2, 0.1, 2])
        Distribution({'1/10': '2/5', '2': '3/5'})
        """
        return cls(counts_of(samples).items(), name=name, normalize=True)

    @classmethod
    def from_scipy(cls, law: ScipyLaw, *, name: str | None = None) -> "Distribution":
        """A law of scipy.stats that has finitely many values.

        Parameters are read as their shortest decimals. The probabilities of `randint` are exact, and
        so are those of `bernoulli`, `binom`, `betabinom` and `hypergeom` with up to 1,001 values. Any
        others are scipy's floats, read as their shortest decimals and rescaled to sum to 1.

        Parameters
        ----------
        law : a discrete law with its parameters given, or `rv_discrete(values=...)`
        name : str, optional

        Returns
        -------
        Distribution

        Raises
        ------
        InputError
            If the law has more than a million values, or a parameter is missing or out of range.

        Examples
        --------
        >>> from scipy.stats import binom
        >>> Distribution.from_scipy(binom(2, 0.1))
        Distribution({'0': '81/100', '1': '9/50', '2': '1/100'})
        """
        return cls(weighted_values(law), name=name, normalize=True)

    @cached_property
    def atoms(self) -> tuple[tuple[Rational, Rational], ...]:
        """Pairs of value and probability. Two variables are copies when their atoms are equal."""
        return tuple(zip(self.values, self.probabilities, strict=True))

    @property
    def mean(self) -> Rational:
        return self._partial_means[-1]

    def cdf(self, level: Number | float) -> Rational:
        """P(X <= level). Here and below, a float is read as its shortest decimal."""
        return self._cumulative[bisect_right(self.values, _comparable(level))]

    def tail(self, level: Number | float) -> Rational:
        """P(X >= level)."""
        return 1 - self._cumulative[bisect_left(self.values, _comparable(level))]

    def expected_max(self, level: Number | float) -> Rational:
        """E[max(X, level)]."""
        level = exact_or_decimal(level)
        cut = bisect_right(self.values, level)
        return self._cumulative[cut] * level + (self.mean - self._partial_means[cut])

    def excess(self, level: Number | float) -> Rational:
        """E[(X - level)+]."""
        level = exact_or_decimal(level)
        cut = bisect_right(self.values, level)
        return (self.mean - self._partial_means[cut]) - (1 - self._cumulative[cut]) * level

    def excess_bounds(self, level: Number | float, bits: int = 64) -> Enclosure:
        """`excess`, as an enclosure of no width."""
        return Enclosure(self.excess(level), self.excess(level))

    @cached_property
    def _cumulative(self) -> tuple[Rational, ...]:
        return tuple(accumulate(self.probabilities, initial=ZERO))

    @cached_property
    def _partial_means(self) -> tuple[Rational, ...]:
        return tuple(accumulate((value * mass for value, mass in self.atoms), initial=ZERO))

    def __repr__(self) -> str:
        return short_repr(self)

    def _repr_arguments(self) -> list[tuple[str, object]]:
        atoms = {Quoted(value): Quoted(mass) for value, mass in self.atoms}
        return [("", atoms)] if self.name is None else [("", atoms), ("name", self.name)]

    def _repr_html_(self) -> str:
        rows = [(readable(value), readable(mass)) for value, mass in self.atoms[: html.MOST_ROWS]]
        caption = f"{self.name or 'A variable'}, with mean {readable(self.mean)}"
        return html.page(html.table(caption, ("value", "probability"), rows, len(self.values)))


# The laws of an instance. A class named with no parameter, such as `Prophets`, has finite ones.
if TYPE_CHECKING:
    import typing_extensions

    L_co = typing_extensions.TypeVar("L_co", bound=Law, covariant=True, default=Distribution)
else:
    L_co = TypeVar("L_co", bound=Law, covariant=True)


def _comparable(level: Number | float) -> Rational:
    """An infinite level has no exact form, but it compares rightly with every value."""
    if isinstance(level, float) and abs(level) == inf:
        return cast(Rational, level)
    return exact_or_decimal(level)
