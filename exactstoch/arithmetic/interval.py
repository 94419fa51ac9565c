"""A real number that is known only to lie between two rationals."""

from typing import NamedTuple

from exactstoch.arithmetic.rational import Rational


class Enclosure(NamedTuple):
    """low <= the number <= high."""

    low: Rational
    high: Rational
