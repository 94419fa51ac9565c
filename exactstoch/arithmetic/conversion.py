"""Our rationals as the standard library's numbers.

A `Rational` has no format such as `.2f` of its own, and its constructor takes no numpy integer.
"""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import SupportsIndex

from exactstoch.arithmetic.parsing import Number, exact, whole_number
from exactstoch.errors import InputError
from exactstoch.limits import MAX_RESULT_DIGITS


def to_fraction(x: Number) -> Fraction:
    """The `Fraction` that equals `x`.

    `Fraction(x)` is no substitute: it keeps gmpy2's integers inside, and later sums fail on them.

    Parameters
    ----------
    x : Rational, or any other exact number

    Returns
    -------
    Fraction
        With a numerator and a denominator of type `int`.

    Raises
    ------
    InputError
        If `x` is not an exact number.

    Examples
    --------
    >>> from exactstoch import Rational
    >>> to_fraction(Rational(101, 2))
    Fraction(101, 2)
    """
    value = exact(x, MAX_RESULT_DIGITS)
    return Fraction(int(value.numerator), int(value.denominator))


def to_decimal(x: Number, digits: SupportsIndex = 28) -> Decimal:
    """The `Decimal` of at most `digits` significant digits that is nearest to `x`.

    A tie goes to the even digit. The caller's decimal context is neither read nor changed.

    Parameters
    ----------
    x : Rational, or any other exact number
    digits : int
        The number of significant digits, which is not the number of places after the point.

    Returns
    -------
    Decimal

    Raises
    ------
    InputError
        If `x` is not an exact number, or `digits` is out of range.

    Examples
    --------
    >>> from exactstoch import Rational
    >>> to_decimal(Rational(200, 3), 5)
    Decimal('66.667')
    >>> f"{to_decimal(Rational(200, 3)):.2f}"
    '66.67'
    """
    value, precision = exact(x, MAX_RESULT_DIGITS), whole_number(digits, "digits")
    if not 1 <= precision <= MAX_RESULT_DIGITS:
        raise InputError(f"digits is {precision}; give 1 to {MAX_RESULT_DIGITS:,} significant digits")
    context = Context(precision, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])
    return context.divide(Decimal(str(value.numerator)), Decimal(str(value.denominator)))
