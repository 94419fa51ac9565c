"""Laws that are made from other laws."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import mul

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import InputError, located, quoted
from exactstoch.interop.containers import is_sequence
from exactstoch.interop.reprs import Quoted, short_repr
from exactstoch.laws.base import BuiltIn, checked_name, negated_tail_and_excess, tail_and_excess


@dataclass(frozen=True, init=False, repr=False)
class Mixture(BuiltIn):
    """With probability `weights[i]`, a value is drawn from `parts[i]`, which may be any law.

    Parameters
    ----------
    weights : list of numbers
        They must sum to exactly 1. A float is read as its shortest decimal.
    parts : list of laws
    name : str, optional
    normalize : bool
        Rescale any weights of 0 or more to sum to 1.

    Raises
    ------
    InputError
        If a weight is negative, they do not sum to 1, or there is not one for each part.

    Examples
    --------
    >>> from exactstoch.laws import Uniform
    >>> often_nothing = Mixture(["3/4", "1/4"], [Distribution({0: 1}), Uniform(0, 8)])
    >>> print(often_nothing.excess_bounds(0).low)
    1
    """

    weights: tuple[Rational, ...]
    parts: tuple[Law, ...]
    name: str | None

    def __init__(
        self,
        weights: Iterable[Number | float],
        parts: Iterable[Law],
        *,
        name: str | None = None,
        normalize: bool = False,
    ) -> None:
        if not is_sequence(weights) or not is_sequence(parts):
            raise InputError("a mixture takes a list of weights and a list of laws")
        shares, laws = [exact_or_decimal(weight) for weight in weights], tuple(parts)
        if len(shares) != len(laws):
            raise InputError(f"{len(shares)} weights but {len(laws)} parts; give one weight for each part")
        for index, (share, law) in enumerate(zip(shares, laws, strict=True)):
            if share < 0:
                raise InputError(f"the weight {readable(share)} is negative; give 0 or more")
            _require_law(law, f"parts[{index}]")
        total = sum(shares, ZERO)
        if total == 0 or (total != 1 and not normalize):
            advice = ", or rescale them with --normalize (normalize=True in Python)" if total else ""
            raise InputError(f"the weights sum to {readable(total)}, not 1; correct them{advice}")
        object.__setattr__(self, "weights", tuple(share / total for share in shares))
        object.__setattr__(self, "parts", laws)
        object.__setattr__(self, "name", checked_name(name))

    def _tail_and_excess(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        return self._mixed([tail_and_excess(part, t, bits) for part in self.parts])

    def _negated(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        return self._mixed([negated_tail_and_excess(part, t, bits) for part in self.parts])

    def _mixed(self, parts: list[tuple[Enclosure, Enclosure]]) -> tuple[Enclosure, Enclosure]:
        def average(ends: Iterable[Rational]) -> Rational:
            return sum(map(mul, self.weights, ends), ZERO)

        tail, excess = (
            Enclosure(average(part.low for part in side), average(part.high for part in side))
            for side in zip(*parts, strict=True)
        )
        return tail, excess

    def __repr__(self) -> str:
        return short_repr(self)


@dataclass(frozen=True, init=False, repr=False)
class Affine(BuiltIn):
    """The law of shift + factor * X, where X has the law `of`.

    Parameters
    ----------
    of : any law
        With a negative factor, a law of your own needs `mean_bounds`, as `Law` describes.
    shift, factor : number
        Of either sign. A float is read as its shortest decimal.
    name : str, optional

    Raises
    ------
    InputError
        If `of` is not a law, or a number is not finite.

    Examples
    --------
    >>> from exactstoch.laws import Uniform
    >>> print(Affine(Uniform(0, 1), shift=10, factor=-4).excess_bounds(0).low)  # the mean
    8
    """

    of: Law
    shift: Rational
    factor: Rational
    name: str | None

    def __init__(
        self, of: Law, shift: Number | float = 0, factor: Number | float = 1, *, name: str | None = None
    ) -> None:
        _require_law(of, "of")
        object.__setattr__(self, "of", of)
        for key, number in (("shift", shift), ("factor", factor)):
            with located(f"{key} of an affine law"):
                object.__setattr__(self, key, exact_or_decimal(number))
        object.__setattr__(self, "name", checked_name(name))

    def _tail_and_excess(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        return _scaled(self.of, self.factor, t - self.shift, bits)

    def _negated(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        return _scaled(self.of, -self.factor, t + self.shift, bits)

    def __repr__(self) -> str:
        return short_repr(self)

    def _repr_arguments(self) -> list[tuple[str, object]]:
        named = [] if self.name is None else [("name", self.name)]
        return [("", self.of), ("shift", Quoted(self.shift)), ("factor", Quoted(self.factor)), *named]


def _scaled(x: Law, factor: Rational, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
    """The tail and the excess of factor * X."""
    if factor == 0:
        return tail_and_excess(Distribution({0: 1}), t, bits)
    size, side = abs(factor), tail_and_excess if factor > 0 else negated_tail_and_excess
    tail, excess = side(x, t / size, bits + (log_size(size) + 1 if size > 1 else 0))
    return tail, Enclosure(size * excess.low, size * excess.high)


def _require_law(law: object, place: str) -> None:
    if isinstance(law, type) or not isinstance(law, Law):
        raise InputError(f"{place} is {quoted(law)}, which is not a law")
