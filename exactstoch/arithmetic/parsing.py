"""The boundary at which other people's numbers become exact rationals."""

import re
from decimal import Decimal
from typing import Protocol, TypeAlias

from gmpy2 import mpz

from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, quoted
from exactstoch.limits import MAX_DIGITS, MAX_EXPONENT


class Ratio(Protocol):
    """`int`, `Fraction`, and the integers and rationals of gmpy2, FLINT, sympy and numpy."""

    @property
    def numerator(self) -> object: ...
    @property
    def denominator(self) -> object: ...


Number: TypeAlias = Ratio | str | Decimal

# gmpy2 reads "1 2/3" as 4 and aborts the process on a huge exponent, so it only ever sees digits.
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)"
    r"(?:(?P<above>[0-9]++) ?/ ?(?P<below>[0-9]++)"
    r"|(?=\.?[0-9])(?P<whole>[0-9]*+)(?:\.(?P<places>[0-9]*+))?(?:[eE](?P<exponent>[-+]?[0-9]++))?)"
    r"(?P<percent>\s?%)?"
)
# The spelling that we write ourselves, which is read in a third of the time.
_PLAIN = re.compile(r"(-?[0-9]++)(?:/([1-9][0-9]*+))?")


def parse_number(text: str, max_digits: int = MAX_DIGITS) -> Rational:
    """Read an integer, `p/q`, a decimal, an exponent form or a percentage, exactly."""
    if len(text) > max_digits:
        raise InputError(f"{quoted(text)} is longer than the limit of {max_digits:,} digits; round it")
    if plain := _PLAIN.fullmatch(text):
        return Rational(mpz(plain[1], 10), mpz(plain[2] or "1", 10))
    match = _NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if match is None:
        raise InputError(f"{quoted(text)} is not a finite number; write it like 3, -7/2, 0.25, 1e-6 or 40%")
    if match["above"]:
        if not match["below"].strip("0"):
            raise InputError(f"{quoted(text)} divides by zero; give a positive denominator")
        value = Rational(mpz(match["above"], 10), mpz(match["below"], 10))
    else:
        places = match["places"] or ""
        exponent = mpz((match["exponent"] or "0").lstrip("+"), 10)
        if abs(exponent) > MAX_EXPONENT:
            raise InputError(f"{quoted(text)} has an exponent past the limit of {MAX_EXPONENT:,}; rescale it")
        value = mpz(match["whole"] + places, 10) * Rational(10) ** (int(exponent) - len(places))
    if match["percent"]:
        value /= 100
    return -value if match["sign"] == "-" else value


def exact(value: object, max_digits: int = MAX_DIGITS) -> Rational:
    """Convert any exact number. A float is refused: which rational it stands for is a guess."""
    if isinstance(value, Rational):
        return value
    if isinstance(value, str | Decimal):
        return parse_number(str(value), max_digits)
    above, below = getattr(value, "numerator", None), getattr(value, "denominator", None)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if above is not None and below is not None and not isinstance(value, bool) and kind != "m":
        # The libraries mistake each other's types, so cross through plain integers.
        return Rational(int(above), int(below))
    if kind in ("i", "u") and getattr(value, "ndim", None) == 0:
        return Rational(int(str(value)))
    if hasattr(value, "__float__") and not isinstance(value, bool) and kind in (None, "f"):
        raise InputError(
            f"{quoted(value)} is a float, which is not exact; write it as a string or a Fraction, "
            "or use Distribution.from_floats"
        )
    raise InputError(f'{quoted(value)} is not a number; write it like 3, "-7/2" or "0.25"')


def exact_or_decimal(value: object, max_digits: int = MAX_DIGITS) -> Rational:
    """Like `exact`, but read a float as the shortest decimal that gives it back."""
    if isinstance(value, Rational):
        return value
    if isinstance(value, float):
        return parse_number(float.__repr__(value))
    if getattr(getattr(value, "dtype", None), "kind", None) == "f":
        return parse_number(str(value))
    return exact(value, max_digits)


def whole_number(value: object, name: str) -> int:
    """A count such as k, r or a capacity."""
    try:
        number = exact(value)
    except InputError:
        raise InputError(f"{name} is {quoted(value)}; give a whole number, 0 or more") from None
    if number.denominator != 1 or not 0 <= number < 10**18:
        raise InputError(f"{name} is {quoted(str(number))}; give a whole number from 0 to 10^18 - 1")
    return int(number)
