"""A dense simplex tableau in 64-bit integers.

Each edge is held in fixed point and shifted right as far as keeps its entries below 2^60. With at
most `MOST_ROWS` rows, no sum or product in this module reaches 2^63.
"""

from math import isqrt
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactstoch.lp.search.estimate.scaling import FRACTION_BITS, Scaled

Array: TypeAlias = NDArray[np.int64]

MOST_ROWS = 2**13
# Entries are shifted right by these before they, or their squares, are summed over the rows.
SLOPE_SHIFT = 12
_LENGTH_SHIFT = 36
_WIDTH = 60
_HALF = _WIDTH // 2
_ONE = 1 << FRACTION_BITS
# Entries up to the first size are skipped in a pivot, and up to the second they cannot block a step.
_ROUNDING, _NOISE = 2**12, 2**22
# A pivot works on this many entries at a time, so that they stay in the cache.
_BATCH = 2**15


class Tableau:
    """`rates[k, i]` is the rate of `basic[i]` as `nonbasic[k]` rises, and `rates[k, -1]` the objective's.

    `lengths[k]` is proportional to the length of that edge. `slopes[k]` is the rate of the sum of
    `weights[i]` times `basic[i]`, the objective of phase 1. All three carry the edge's own shift.
    """

    def __init__(self, scaled: Scaled) -> None:
        n = len(scaled.columns)
        m = len(scaled.lower) - n
        self.nonbasic, self.basic = list(range(n)), list(range(n, n + m))
        self.rates: Array = np.zeros((n, m + 1), np.int64)
        for j, column in enumerate(scaled.columns):
            self.rates[j, [*column, m]] = [*column.values(), scaled.costs.get(j, 0)]
        self.weights: Array = np.zeros(m, np.int64)
        self.slopes: Array = np.zeros(n, np.int64)
        self.lengths: Array = np.zeros(n, np.int64)
        self._shifts: Array = np.zeros(n, np.int64)
        self._measure(np.arange(n), self.rates)

    def edge(self, k: int) -> dict[int, int]:
        """The rates of the basic variables by slot, unshifted, apart from those that may be only noise."""
        shift = int(self._shifts[k])
        return {slot: rate << shift for slot, rate in _larger_than(_NOISE, self.rates[k, :-1]).items()}

    def weigh(self, slot: int, weight: int) -> None:
        """Set a weight to -1, 0 or 1."""
        if change := weight - int(self.weights[slot]):
            self.weights[slot] = weight
            self.slopes += change * (self.rates[:, slot] >> SLOPE_SHIFT)

    def pivot(self, k: int, slot: int) -> None:
        """Exchange `nonbasic[k]` with `basic[slot]`. The slot must be on the `edge`, and weigh 0."""
        pivot = int(self.rates[k, slot])
        row = _larger_than(_ROUNDING, self.rates[:, slot]) | {k: -_ONE}
        entering = np.where(abs(self.rates[k]) > _ROUNDING, self.rates[k], 0)
        entering[slot] = _ONE >> int(self._shifts[k])
        self.rates[k] = self.rates[:, slot] = self._shifts[k] = 0
        changed, size = list(row), 1 + _BATCH // len(entering)
        for start in range(0, len(changed), size):
            self._subtract({j: row[j] for j in changed[start : start + size]}, pivot, entering)
        self.basic[slot], self.nonbasic[k] = self.nonbasic[k], self.basic[slot]

    def forget(self, k: int) -> None:
        """Clear the edge of a variable that will never move again, so that pivots pass it by."""
        self.rates[k] = self.slopes[k] = 0

    def _subtract(self, row: dict[int, int], pivot: int, entering: Array) -> None:
        """Take `row[k] / pivot` times `entering` from each edge k."""
        # Shifted by this much, both terms of each difference are at most 2^58.
        drops = [3 + max(0, rate.bit_length() - pivot.bit_length()) for rate in row.values()]
        shares = [(rate << _WIDTH) // (pivot << drop) for rate, drop in zip(row.values(), drops, strict=True)]
        changed = np.array(list(row))
        block = self.rates[changed] >> np.array(drops)[:, None]
        block -= _outer(np.array(shares), entering)
        shifts = self._shifts[changed] + drops
        lifts = np.minimum(shifts, [_WIDTH - peak.bit_length() for peak in abs(block).max(axis=1).tolist()])
        block <<= lifts[:, None]
        self.rates[changed], self._shifts[changed] = block, shifts - lifts
        self._measure(changed, block)

    def _measure(self, changed: Array, block: Array) -> None:
        weighted = np.flatnonzero(self.weights)
        self.slopes[changed] = (block[:, weighted] >> SLOPE_SHIFT) @ self.weights[weighted]
        coarse = block[:, :-1] >> _LENGTH_SHIFT
        own = (_ONE >> _LENGTH_SHIFT) >> self._shifts[changed]
        squares = np.einsum("ij,ij->i", coarse, coarse) + own * own
        self.lengths[changed] = [isqrt(square >> 24) + 1 for square in squares.tolist()]


def _larger_than(size: int, line: Array) -> dict[int, int]:
    places = np.flatnonzero(abs(line) > size)
    return dict(zip(places.tolist(), line[places].tolist(), strict=True))


def _outer(left: Array, right: Array) -> Array:
    """All products over 2^60, to within 2. The factors are split so that no partial product overflows."""
    (left_high, left_low), (right_high, right_low) = _split(left[:, None]), _split(right)
    product = left_high * right_low
    product += left_low * right_high
    product >>= _HALF
    product += left_high * right_high
    return product


def _split(numbers: Array) -> tuple[Array, Array]:
    high = (numbers + (1 << (_HALF - 1))) >> _HALF
    return high, numbers - (high << _HALF)
