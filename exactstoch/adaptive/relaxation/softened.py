"""The relaxed policy, softened so that the bound is smooth in the prices, and how its probability flows.

At a temperature T = 2^`softness`, the maximum over probes becomes T ln(the sum of exp(option / T)), and each
state is shared among the probes in proportion to those exponentials. The gradient of the bound in an option
is then the chance of that probe. Arrays have the level before the law. Rounding is free.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from exactstoch.adaptive.proof.priced import BITS, WHOLE, Array, Coarse, array
from exactstoch.core.budget import Budget

_FINE_BITS = 10
_ONE_AT = 14 << _FINE_BITS
# 2^60 exp(-14), and then factors of about exp(2^-10).
_POWERS = accumulate(range(24 << _FINE_BITS), lambda x, _: x * 2049 // 2047, initial=958_685_000_000)
# `_GROWTH[i]` is about 2^20 exp(i / 2^10 - 14), and `_WEIGHTS[i]` about 2^20 exp(-i / 2^10).
_GROWTH = array([power >> 40 for power in _POWERS])
_WEIGHTS = _GROWTH[_ONE_AT::-1].copy()
# An option that falls i / 8 temperatures short of the best has weight about e^(-i / 8).
_ROUGH_WEIGHTS = array([2**20 * 15**i // 17**i for i in range(113)])


class Softened:
    """`earnings` gives what each probe earns at once, for 1 to k probes left. `gains` are those with k left.

    The laws at the places `core` are probed at most once: a state also holds the used ones as a bit mask.
    If `hard`, the gains are true maxima, and only the chances are softened.
    """

    def __init__(
        self,
        cdf: Array,
        earnings: Iterable[Array],
        softness: int,
        budget: Budget,
        core: Sequence[int] = (),
        *,
        hard: bool = False,
    ) -> None:
        self._cdf, self._core = cdf, list(core)
        self._weights: list[Array] = []
        masks, bits = np.arange(1 << len(core))[:, None], 1 << np.arange(len(core))
        self._larger, self._smaller, self._spent = masks | bits, masks & ~bits, masks & bits > 0
        gains = np.zeros((len(masks), len(cdf) + 1), np.int64)
        for earned in earnings:
            budget.check()
            drops = gains[:, :-1] - gains[:, 1:]
            options = cdf * drops[:, :, None]
            if core:
                options[:, :, core] = cdf[:, core] * drops[self._larger].swapaxes(1, 2)
            np.cumsum(options[:, ::-1], axis=1, out=options[:, ::-1])
            options >>= BITS
            options += earned
            if core:
                options[:, :, core] -= 8 * WHOLE * self._spent[:, None]
            best = options.max(axis=2)
            weights = _WEIGHTS.take((best[:, :, None] - options) << _FINE_BITS >> softness, mode="clip")
            self._weights.append(weights)
            if not hard:
                best += (_GROWTH.searchsorted(weights.sum(axis=2)) - _ONE_AT) << softness >> _FINE_BITS
            gains[:, :-1] = best.clip(-2 * WHOLE, 2 * WHOLE)
        self.gains = gains[0, :-1]

    def flows(self, start: Array) -> Array:
        """The chance of each probe, by probes left, level and law, from these chances of the levels."""
        flows = np.empty((len(self._weights), *self._cdf.shape), np.int64)
        masses, core = np.zeros((len(self._larger), len(start)), np.int64), self._core
        masses[0] = start
        for weights, total in zip(reversed(self._weights), flows[::-1], strict=True):
            now = weights * ((masses << BITS) // weights.sum(axis=2))[:, :, None]
            now >>= BITS
            now.sum(axis=0, out=total)
            np.cumsum(now, axis=1, out=now)
            if core:
                now[:, :, core] = (now[self._smaller, :, core] * self._spent[:, :, None]).swapaxes(1, 2)
            masses = np.einsum("slj,lj->sl", now, self._cdf) >> BITS
            masses[:, 1:] = masses[:, 1:] - masses[:, :-1]
        return flows


def softness_of(temperature: int) -> int:
    return max(temperature.bit_length() - 1, 1)


def at_start(coarse: Coarse) -> Array:
    masses: Array = np.zeros_like(coarse.cdf[0])
    masses[0] = WHOLE
    return masses


def shared_out(masses: Array, options: Array, temperature: int) -> Array:
    """Each level's probability, divided among the options so that the better ones get more."""
    weights = _ROUGH_WEIGHTS.take(8 * (options.max(axis=0) - options) // temperature, mode="clip")
    flows: Array = weights * ((masses << BITS) // weights.sum(axis=0)) >> BITS
    return flows


def advanced(coarse: Coarse, laws: Array, flows: Array) -> Array:
    """The probability at each level after `flows[i]` probes `laws[i]`. What reaches the top is dropped."""
    below: Array = np.einsum("j...l,jl->...l", flows.cumsum(axis=-1), coarse.cdf[laws]) >> BITS
    below[..., 1:] -= below[..., :-1].copy()
    return below
