"""Minimising a smooth convex function of prices by limited-memory BFGS, in 64-bit integers.

It only guides the search, so rounding is free. Vectors are integer arrays, and scalars are rationals.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from exactstoch.adaptive.proof.priced import WHOLE, Array
from exactstoch.arithmetic.grid import floor, log_size
from exactstoch.arithmetic.rational import Rational

_MEMORY = 8
_TRIES = 4
# Two vectors of this many bits, with up to 2^20 entries, have a product that fits.
_DOT_BITS = 21
_FACTOR_BITS = 20
_SHARE_BITS = 10
# With K knots, a spring is (K - 1)^2 / this times the sum of the two masses that it joins.
_SLACKNESS = 10

Scale: TypeAlias = Callable[[Array], Array]


@dataclass(frozen=True)
class Point:
    """Prices with the function's value and gradient.

    `scale` is a linear map that is about proportional to the inverse of the Hessian.
    """

    prices: Array
    value: int
    gradient: Array
    scale: Scale


class _Vector:
    """An array, with its leading bits kept apart for products."""

    def __init__(self, entries: Array) -> None:
        self.entries = entries
        self.shift = max(int(abs(entries).max()).bit_length() - _DOT_BITS, 0)
        self.leading = entries >> self.shift

    def dot(self, other: "_Vector") -> int:
        return int(np.einsum("i,i", self.leading.ravel(), other.leading.ravel())) << self.shift + other.shift

    def times(self, factor: Rational) -> Array:
        """The entries times `factor`, or a shorter vector in that direction if they would pass 2^40."""
        if not factor:
            return np.zeros_like(self.entries)
        bits = _FACTOR_BITS - log_size(abs(factor))
        product: Array = self.leading * floor(factor * Rational(2) ** bits)
        shift = min(max(bits - self.shift, 0), 62)
        return product + (1 << shift >> 1) >> shift


def descend(evaluate: Callable[[Array], Point], start: Array, first_move: int) -> Iterator[Point]:
    """The best point so far, after each evaluation. Prices stay in [0, WHOLE]. It ends when it is stuck."""
    point = evaluate(start)
    scale = point.scale
    history: deque[tuple[_Vector, _Vector, int]] = deque(maxlen=_MEMORY)
    yield point
    while True:
        free = (point.prices > 0) | (point.gradient < 0)
        direction = _direction(point.gradient * free, history, scale, first_move) * free
        for _ in range(_TRIES):
            trial = evaluate(np.clip(point.prices - direction, 0, WHOLE))
            if trial.value < point.value + (first_move >> 6):
                break
            direction //= 4
            yield point
        else:
            if not history:
                return
            history.clear()
            continue
        move, change = _Vector(trial.prices - point.prices), _Vector((trial.gradient - point.gradient) * free)
        if (curvature := move.dot(change)) > 0:
            history.append((move, change, curvature))
        point = trial
        yield point


def _direction(
    gradient: Array, history: deque[tuple[_Vector, _Vector, int]], scale: Scale, first_move: int
) -> Array:
    """The gradient times an estimate of the inverse Hessian, by Nocedal's two loops."""
    if not history:
        scaled = _Vector(scale(gradient))
        return scaled.times(Rational(first_move, 1 + int(abs(scaled.entries).max())))
    shares = []
    for move, change, curvature in reversed(history):
        shares.append(Rational(move.dot(_Vector(gradient)), curvature))
        gradient = gradient - change.times(shares[-1])
    _, change, curvature = history[-1]
    size = max(change.dot(_Vector(scale(change.entries))), 1)
    direction = _Vector(scale(gradient)).times(Rational(curvature, size))
    for (move, change, curvature), share in zip(history, reversed(shares), strict=True):
        direction += move.times(share - Rational(change.dot(_Vector(direction)), curvature))
    return direction


# Two choices of `Point.scale` for the state-price bound. Arrays are indexed by knot, level and law.
# `masses` are the chances of the states, and are positive.


def weighted(masses: Array, gradient: Array) -> Array:
    """The curvature in a price grows with the chance of its state."""
    scaled: Array = gradient * (4 * WHOLE // masses)
    return scaled


def smoothed(masses: Array, gradient: Array) -> Array:
    """A multiple of the x that minimises, for each level and law, the sum over the knots t of

        masses[t] x[t]^2 + springs[t] (x[t + 1] - x[t])^2 - 2 gradient[t] x[t].

    Over long blocks, the rises make the bound far more sensitive to a price's slope than to its height.
    The springs model that. The system is tridiagonal, so one sweep eliminates and one substitutes back.
    """
    springs = (masses[:-1] + masses[1:]) * (len(masses) - 1) ** 2 // _SLACKNESS
    pivots, x, passed = masses.copy(), gradient.copy(), np.empty_like(springs)
    for t, spring in enumerate(springs):
        pivots[t] += spring
        passed[t] = (spring << _SHARE_BITS) // pivots[t]
        pivots[t + 1] += spring - (spring * passed[t] >> _SHARE_BITS)
        x[t + 1] += x[t] * passed[t] >> _SHARE_BITS
    x *= 1 + 128 * WHOLE // pivots
    for t in reversed(range(len(springs))):
        x[t] += (x[t + 1] >> _SHARE_BITS) * passed[t]
    return x
