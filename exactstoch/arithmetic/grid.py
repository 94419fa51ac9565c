"""Rounding in a stated direction: to integers, to a grid, and to fixed point."""

from collections.abc import Callable

from exactstoch.arithmetic.rational import Rational


def floor_quotient(dividend: int, divisor: int) -> int:
    """The greatest q with q * divisor <= dividend, for a positive divisor."""
    return dividend // divisor


def ceil_quotient(dividend: int, divisor: int) -> int:
    """The least q with q * divisor >= dividend, for a positive divisor."""
    return -(-dividend // divisor)


def floor(value: Rational) -> int:
    return floor_quotient(int(value.numerator), int(value.denominator))


def ceil(value: Rational) -> int:
    return ceil_quotient(int(value.numerator), int(value.denominator))


def round_down(value: Rational, step: Rational) -> Rational:
    """The greatest multiple of a positive `step` that is at most `value`."""
    return floor(value / step) * step


def round_up(value: Rational, step: Rational) -> Rational:
    """The least multiple of a positive `step` that is at least `value`."""
    return ceil(value / step) * step


def shortened(value: Rational, rounding: Callable[[Rational, Rational], Rational]) -> Rational:
    """The value or, once its denominator has over 1,024 bits, its `rounding` to 256 significant bits."""
    if value.denominator.bit_length() <= 1024:
        return value
    return rounding(value, Rational(2) ** (log_size(value) - 256))


def log_size(value: Rational) -> int:
    """The binary logarithm of a number's magnitude, to within less than 1."""
    return value.numerator.bit_length() - value.denominator.bit_length()
