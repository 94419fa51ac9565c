"""The sum of the rises of all prices, which is the costly term of the state-price bound, and its gradient.

Arrays have the level before the law. The rise of price i, if law j is probed at level l, is

    r = later[l, i] - now[l, i] - the sum over h >= l of P(X_j > v_h) (later[h, i] - later[h + 1, i]).

The bound counts max(r, 0). Here its corner is rounded off by a parabola, over a width of 2^`softness`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactstoch.adaptive.proof.priced import BITS, Array

# The slope of the rounded corner runs from 0 to 2^this.
_SLOPE_BITS = 8
_FULL = 1 << _SLOPE_BITS
# Rises of at most 2^this widths are found in 32 bits, which is twice as fast.
_NARROW_BITS = 9


class Rises:
    """For some blocks of steps at once. `later` and `now` are indexed by block, level and priced law.

    `tails[l, j]` is P(X_j > v_l), and the priced laws come first in it. `copies[i]` variables have price i.
    `sums[block, l, j]` is the result.
    """

    def __init__(self, tails: Array, copies: Array, later: Array, now: Array, softness: int) -> None:
        self._tails, self._copies = tails, copies
        drops, growth = -np.diff(later, axis=1, append=0), later - now + (1 << softness >> 1)
        tail_bits = int(tails.max()).bit_length()
        size = max(tail_bits + int(later.max()).bit_length() - BITS, int(abs(growth).max()).bit_length())
        size = max(size, softness)
        narrow = size - softness <= _NARROW_BITS
        word, room, kept = (np.int32, 29, 11) if narrow else (np.int64, 58, 28)
        # Rises are held in units of 2^(size - room), and tails keep their leading bits.
        short_tails = _shifted(tails, kept - tail_bits).astype(word)
        drops = _shifted(drops, room - size - BITS + tail_bits - kept).astype(word)
        growth = _shifted(growth, room - size).astype(word)
        shift = room - size + softness - _SLOPE_BITS
        blocks, levels, priced = later.shape
        falls: NDArray[np.signedinteger[Any]] = np.zeros((blocks, tails.shape[1], priced), word)
        rises, own, weights = np.empty_like(falls), np.arange(priced), copies.astype(falls.dtype)
        self._slopes: NDArray[np.int16] = np.empty((levels, *falls.shape), np.int16)
        sums = np.empty((blocks, levels, tails.shape[1]), np.int64)
        for level in reversed(range(levels)):
            falls += np.multiply(short_tails[level, :, None], drops[:, level, None], out=rises)
            np.subtract(growth[:, level, None], falls, out=rises)
            rises >>= shift
            slopes = rises.clip(word(0), word(_FULL))
            self._slopes[level] = slopes
            # The rounded corner is slope^2 / 2, plus whatever lies beyond the corner.
            rises -= slopes
            rises.clip(word(0), word(1 << (room + 1 - shift)), out=rises)
            slopes *= slopes
            slopes >>= _SLOPE_BITS + 1
            rises += slopes
            sums[:, level] = np.einsum("bji,i->bj", rises, weights)
            sums[:, level, :priced] -= rises[:, own, own]
        self.sums = _shifted(sums, softness - _SLOPE_BITS)

    def gradients(self, flows: Array) -> tuple[Array, Array]:
        """The gradients of the sum of `flows` times `sums`, in `later` and in `now`."""
        blocks, levels, priced = len(flows), len(self._tails), len(self._copies)
        used = np.flatnonzero(flows.any(axis=(0, 1)))
        flows, tails = flows[:, :, used], self._tails[:, used] >> _SLOPE_BITS
        own = slice(None), np.arange(len(used)), used
        kept_below = np.zeros((blocks, len(used), priced), np.int64)
        leaving = np.empty((blocks, levels, priced), np.int64)
        passing = np.empty_like(leaving)
        for level in range(levels):
            kept = self._slopes[level][:, used].astype(np.int64)
            kept *= flows[:, level, :, None]
            kept[own] = kept[own] * (self._copies[used] - 1) // self._copies[used]
            kept_below += kept
            leaving[:, level] = np.einsum("bji->bi", kept) >> _SLOPE_BITS
            passing[:, level] = np.einsum("bji,j->bi", kept_below, tails[level]) >> BITS
        return (leaving - np.diff(passing, axis=1, prepend=0)) * self._copies, -leaving * self._copies


def _shifted(numbers: Array, bits: int) -> Array:
    """The numbers times 2^bits."""
    return numbers << bits if bits >= 0 else numbers >> -bits
