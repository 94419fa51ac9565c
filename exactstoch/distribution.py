"""A random variable with finitely many rational values."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Protocol, TypeVar

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact, exact_or_decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, quoted

N_co = TypeVar("N_co", covariant=True)


class Atoms(Protocol[N_co]):
    """A mapping from value to probability. `Mapping` would refuse a `dict[int, str]` for its key type."""

    def items(self) -> Iterable[tuple[N_co, N_co]]: ...


@dataclass(frozen=True, init=False, repr=False)
class Distribution:
    """A finite law. `values` increase strictly, and `probabilities` are positive and sum to 1.

    Give a mapping or pairs of value and probability. Repeated values are merged and zero
    probabilities dropped. With `normalize`, any non-negative weights are rescaled to sum to 1.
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
        for given_value, given_probability in _pairs(atoms):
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
            raise InputError(
                f"probabilities sum to {readable(total)}, not 1; correct them, "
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
        """Read each float as its shortest decimal, so that 0.1 is 1/10.

        Probabilities that miss 1 by at most 1e-9, as three floats of 1/3 do, are rescaled.
        """
        pairs = [(exact_or_decimal(value), exact_or_decimal(mass)) for value, mass in _pairs(atoms)]
        miss = abs(sum((mass for _, mass in pairs), ZERO) - 1)
        return cls(pairs, name=name, normalize=normalize or miss <= Rational(1, 10**9))

    @classmethod
    def from_samples(cls, samples: Iterable[Number], *, name: str | None = None) -> "Distribution":
        """The law under which the observations are equally likely."""
        return cls(((sample, 1) for sample in samples), name=name, normalize=True)

    @cached_property
    def atoms(self) -> tuple[tuple[Rational, Rational], ...]:
        """Pairs of value and probability. Two variables are copies when their atoms are equal."""
        return tuple(zip(self.values, self.probabilities, strict=True))

    @property
    def mean(self) -> Rational:
        return self._partial_means[-1]

    def cdf(self, level: Rational) -> Rational:
        """P(X <= level)."""
        return self._cumulative[bisect_right(self.values, level)]

    def tail(self, level: Rational) -> Rational:
        """P(X >= level)."""
        return 1 - self._cumulative[bisect_left(self.values, level)]

    def expected_max(self, level: Rational) -> Rational:
        """E[max(X, level)]."""
        cut = bisect_right(self.values, level)
        return self._cumulative[cut] * level + (self.mean - self._partial_means[cut])

    def excess(self, level: Rational) -> Rational:
        """E[(X - level)+]."""
        cut = bisect_right(self.values, level)
        return (self.mean - self._partial_means[cut]) - (1 - self._cumulative[cut]) * level

    @cached_property
    def _cumulative(self) -> tuple[Rational, ...]:
        return tuple(accumulate(self.probabilities, initial=ZERO))

    @cached_property
    def _partial_means(self) -> tuple[Rational, ...]:
        return tuple(accumulate((value * mass for value, mass in self.atoms), initial=ZERO))

    def __repr__(self) -> str:
        atoms = {str(value): str(mass) for value, mass in self.atoms}
        return f"Distribution({atoms})" if self.name is None else f"Distribution({atoms}, name={self.name!r})"


def _pairs(atoms: Atoms[object] | Iterable[tuple[object, object]]) -> list[tuple[object, object]]:
    try:
        pairs = atoms.items() if hasattr(atoms, "items") else atoms
        return [(value, mass) for value, mass in pairs]
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            f"{quoted(atoms)} is not a law; give {{value: probability}}, or use Distribution.from_samples"
        ) from None
