"""Enclosures of any law's tail P(X >= t) and its excess E[(X - t)+]. Those of -X come with them."""

from abc import abstractmethod
from typing import TypeGuard

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number, exact, exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution, Law, NamedLaw
from exactstoch.errors import InputError, located, quoted
from exactstoch.limits import MAX_RESULT_DIGITS


class BuiltIn(NamedLaw):
    """A law that encloses its own tail too."""

    def excess_bounds(self, level: Number | float, bits: int = 64) -> Enclosure:
        """An enclosure of E[max(X - level, 0)].

        Parameters
        ----------
        level : number
            Of either sign. A float is read as its shortest decimal.
        bits : int
            The enclosure is at most 2^-bits wide, unless it rests on a law of your own.

        Returns
        -------
        Enclosure
            A pair of rationals `low` and `high`, with the true number between them.

        Raises
        ------
        InputError
            If `level` is not a finite number, or `bits` is not a whole number of 0 or more.
        """
        # Not `tail_and_excess`, which would call a subclass back when that calls `super()`.
        _, excess = self._tail_and_excess(exact_or_decimal(level), whole_number(bits, "bits"))
        return Enclosure(max(excess.low, ZERO), excess.high)

    def tail_bounds(self, level: Number | float, bits: int = 64) -> Enclosure:
        """An enclosure of P(X >= level). The parameters and errors are those of `excess_bounds`."""
        return tail_and_excess(self, exact_or_decimal(level), whole_number(bits, "bits"))[0]

    @abstractmethod
    def _tail_and_excess(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]: ...

    @abstractmethod
    def _negated(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        """The tail and the excess of -X."""


def is_built_in(x: Law) -> TypeGuard[BuiltIn]:
    """A subclass that gives its own excess is a law of the user's own."""
    return getattr(type(x), "excess_bounds", None) is BuiltIn.excess_bounds


def tail_and_excess(x: Law, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
    if is_built_in(x):
        return _clipped(*x._tail_and_excess(t, bits))
    if isinstance(x, Distribution):
        tail, excess = x.tail(t), x.excess(t)
        return Enclosure(tail, tail), Enclosure(excess, excess)
    return _clipped(*_from_excess_alone(x, t, bits))


def negated_tail_and_excess(x: Law, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
    """Those of -X. They are 1 - P(X > -t), and E[(X + t)+] - t - E[X]."""
    if is_built_in(x):
        return _clipped(*x._negated(t, bits))
    if isinstance(x, Distribution):
        tail, excess = x.cdf(-t), x.excess(-t) - t - x.mean
        return Enclosure(tail, tail), Enclosure(excess, excess)
    (above, over), mean = _from_excess_alone(x, -t, bits), _own_mean(x, 2 * bits)
    if over.high - t < mean.low:
        raise InputError(f"{type(x).__name__}.mean_bounds is above E[max(X, {readable(-t)})], so it is wrong")
    tails = Enclosure(1 - above.high, 1 - above.low)
    return _clipped(tails, Enclosure(over.low - t - mean.high, over.high - t - mean.low))


def checked_name(name: str | None) -> str | None:
    if name is not None and not isinstance(name, str):
        raise InputError(f"the name {quoted(name)} is not text; give a string")
    return name


def _clipped(tail: Enclosure, excess: Enclosure) -> tuple[Enclosure, Enclosure]:
    if tail.low >= 0 and tail.high <= 1 and excess.low >= 0:
        return tail, excess
    return Enclosure(max(tail.low, ZERO), min(tail.high, ONE)), Enclosure(max(excess.low, ZERO), excess.high)


def _from_excess_alone(x: Law, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
    """For the excess e and any h > 0: e(t) - e(t + h) <= h P(X > t) <= h P(X >= t) <= e(t - h) - e(t)."""
    here, h = _asked(x, t, 2 * bits), Rational(1, 1 << bits)
    # A step far below the error of the enclosures would tell nothing, so it is kept near the error's root.
    while h * h < here.high - here.low:
        h *= 256
    left, right = _asked(x, t - h, 2 * bits), _asked(x, t + h, 2 * bits)
    tail = Enclosure((here.low - right.high) / h, (left.high - here.low) / h)
    if here.high < 0 or tail.low > 1 or tail.high < 0 or 2 * here.low > left.high + right.high:
        raise InputError(
            f"{type(x).__name__}.excess_bounds is wrong near {readable(t)}: "
            "an excess is never negative, and is convex with a slope from -1 to 0"
        )
    return tail, here


def _asked(x: Law, t: Rational, bits: int) -> Enclosure:
    return _read(x.excess_bounds(t, bits), f"{type(x).__name__}.excess_bounds at {readable(t)}")


def _own_mean(x: Law, bits: int) -> Enclosure:
    if not hasattr(x, "mean_bounds"):
        raise InputError(
            f"{type(x).__name__} is negated here, which takes its mean; "
            "give it a method mean_bounds(bits) that returns a pair (low, high)"
        )
    return _read(x.mean_bounds(bits), f"{type(x).__name__}.mean_bounds")


def _read(given: object, place: str) -> Enclosure:
    with located(place):
        if not isinstance(given, tuple | list) or len(given) != 2:
            raise InputError(f"it returned {quoted(given)}; return a pair (low, high)")
        low, high = (exact(end, MAX_RESULT_DIGITS) for end in given)
        if low > high:
            raise InputError(f"its low end {readable(low)} is above its high end {readable(high)}")
    return Enclosure(low, high)
