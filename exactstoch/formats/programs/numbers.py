"""Numbers as the files of linear programs spell them."""

import re

from exactstoch.arithmetic.display import magnitude, readable
from exactstoch.arithmetic.parsing import parse_number
from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.errors import InputError, quoted
from exactstoch.limits import MAX_DIGITS, MAX_EXPONENT

# Solvers take a bound of this size or more as no bound.
NO_BOUND = Rational(10) ** 20
# What the word "inf" stands for until bounds are settled. No number that can be written comes near it.
INFINITY = Rational(10) ** (MAX_EXPONENT + MAX_DIGITS + 2)

UNSIGNED = r"[0-9]++/[0-9]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_NUMBER = re.compile(rf"[-+]?(?:{UNSIGNED})")
_FORTRAN_EXPONENT = str.maketrans("dD", "ee")


def read_number(text: str) -> Rational:
    """A decimal, or a fraction as exact solvers write it."""
    spelt = text.translate(_FORTRAN_EXPONENT)
    if not _NUMBER.fullmatch(spelt):
        raise InputError(f"{quoted(text)} is not a finite number; write it like 3, -0.25 or 1e-6")
    return parse_number(spelt)


def is_infinity(word: str) -> bool:
    return word.lower() in ("inf", "infinity")


def read_bound(text: str) -> Rational:
    if is_infinity(text[1:] if text[:1] in "+-" else text):
        return -INFINITY if text[0] == "-" else INFINITY
    return read_number(text)


def is_decimal(value: Rational) -> bool:
    """Whether the decimal expansion ends, which is when the denominator divides a power of 10."""
    return (value * Rational(10) ** value.denominator.bit_length()).denominator == 1


def rounded(value: Rational, digits: int) -> Rational:
    """The nearest number with so many significant digits."""
    if not value:
        return value
    unit = Rational(10) ** (magnitude(value) + 1 - digits)
    return (2 * abs(value) / unit + 1) // 2 * (unit if value > 0 else -unit)


def write_number(value: Rational, width: int | None = None) -> str:
    """The exact decimal, in at most `width` characters. Raises `InputError` if there is none."""
    if not is_decimal(value):
        raise InputError(f"{readable(value)} is not a finite decimal; round it with --digits, or write JSON")
    if not value:
        return "0"
    places = value.denominator.bit_length()
    whole = str(Integer((abs(value) * 10**places).numerator))
    figures, sign = whole.rstrip("0"), "-" if value < 0 else ""
    point = len(whole) - places
    if point <= 0:
        plain = f"0.{'0' * -point}{figures}"
    else:
        plain = f"{figures[:point].ljust(point, '0')}.{figures[point:]}".rstrip(".")
    scientific = f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{point - 1}"
    spellings = [
        sign + text
        for text in (plain, plain.removeprefix("0"), scientific, f"{figures}e{point - len(figures)}")
    ]
    # Twelve characters fit a field of fixed MPS.
    text = next((text for text in spellings if len(text) <= 12), min(spellings[0], spellings[2], key=len))
    if len(text) > (width or MAX_DIGITS) or abs(point) + len(figures) > MAX_EXPONENT:
        fix = "round it with --digits, or leave out --fixed" if width else "write JSON"
        raise InputError(f"{quoted(text)} is too long for the format; {fix}")
    return text


def write_bound(value: Rational, width: int | None = None) -> str:
    if abs(value) >= NO_BOUND:
        raise InputError(f"a bound of {readable(value)} would be read as no bound; rescale it, or write JSON")
    return write_number(value, width)
