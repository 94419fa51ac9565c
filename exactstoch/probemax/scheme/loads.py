"""Logarithmic loads, which turn a bound on a product of CDFs into a covering constraint.

Loads are rounded up and demands down, so a set that meets the bound meets the constraint. Both are
within a factor 1 + delta / 8 of the logarithm. A set that meets the constraint to 1 - delta / 2
therefore meets the true one to 1 - delta.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.distribution import Distribution


def load(probability: Rational, delta: Rational) -> Rational:
    """ln(1 / probability), rounded up, for a positive probability."""
    return _enclosure(probability, delta)[1]


def demand(probability: Rational, delta: Rational) -> Rational:
    """ln(1 / probability), rounded down, for a positive probability."""
    return _enclosure(probability, delta)[0]


def load_vector(variable: Distribution, levels: Sequence[Rational], delta: Rational) -> tuple[Rational, ...]:
    """ln(1 / P(X <= v)) at each of the increasing levels v >= 0, for a variable with mass at zero."""
    starts = [*(bisect_left(levels, value) for value in variable.values), len(levels)]
    loads: list[Rational] = []
    for value, (start, end) in zip(variable.values, pairwise(starts), strict=True):
        if start < end:
            loads += [load(variable.cdf(value), delta)] * (end - start)
    return tuple(loads)


# The same probabilities come back with every guess.
@lru_cache(maxsize=4096)
def _enclosure(probability: Rational, delta: Rational) -> tuple[Rational, Rational]:
    return log_bounds(1 / probability, ceil(1 / delta).bit_length() + 4)
