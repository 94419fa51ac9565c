"""Rationals as a person reads them."""

from exactstoch.arithmetic.grid import log_size, round_down, round_up
from exactstoch.arithmetic.rational import Rational


def magnitude(value: Rational) -> int:
    """The e with 10^e <= |value| < 10^(e + 1), for a value other than 0."""
    size = abs(value)
    exponent = log_size(size) * 30103 // 100000
    while Rational(10) ** exponent > size:
        exponent -= 1
    while Rational(10) ** (exponent + 1) <= size:
        exponent += 1
    return exponent


def decimal(value: Rational, digits: int = 7, *, upward: bool = False) -> str:
    """`value` to `digits` significant digits: the nearest, or with `upward` never less in size."""
    if value == 0:
        return "0"
    exponent = magnitude(value)
    scaled = abs(value) * Rational(10) ** (digits - 1 - exponent)
    figures = str(-(-scaled // 1) if upward else (2 * scaled + 1) // 2)
    exponent += len(figures) - digits
    figures = figures.rstrip("0")
    sign = "-" if value < 0 else ""
    if not -6 <= exponent < max(digits, 7):
        return f"{sign}{figures[0]}.{figures[1:]}".rstrip(".") + f"e{exponent}"
    if exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{figures}"
    return f"{sign}{figures[: exponent + 1].ljust(exponent + 1, '0')}.{figures[exponent + 1 :]}".rstrip(".")


def fraction(value: Rational) -> str:
    """The exact form, with the middle of any long numerator or denominator left out."""
    return "/".join(
        part if len(part) <= 24 else f"{part[:6]}...{part[-4:]}[{len(part.lstrip('-'))} digits]"
        for part in str(value).split("/")
    )


def readable(value: Rational) -> str:
    """The exact form with a decimal beside it, unless it is a short integer."""
    text = fraction(value)
    return text if text.lstrip("-").isdigit() else f"{text} ({decimal(value)})"


def percent(value: Rational) -> str:
    """A gap as a percentage, rounded up so that it never claims more than is proved."""
    return f"{decimal(100 * value, 3, upward=True)}%"


def plain_number(value: Rational) -> str:
    """A decimal where a short one is exact, and otherwise the fraction."""
    exact = value == 0 or (value * Rational(10) ** (23 - magnitude(value))).denominator == 1
    return decimal(value, 24) if exact else fraction(value)


def outward(low: Rational, high: Rational) -> tuple[str, str]:
    """The ends of an enclosure, rounded away from each other one digit after the first of its width."""
    size = max(abs(low), abs(high))
    place = max(magnitude(high - low) - 1, magnitude(size) - 22)
    digits, unit = magnitude(size) - place + 2, Rational(10) ** place
    return decimal(round_down(low, unit), digits), decimal(round_up(high, unit), digits)


def between(low: Rational, high: Rational) -> str:
    """A number that is known to an enclosure."""
    return readable(low) if low == high else "between {} and {}".format(*outward(low, high))
