"""How probability moves over the levels of a grid. It only guides the search, so rounding is free."""

import numpy as np

from exactstoch.adaptive.proof.priced import BITS, WHOLE, Array, Coarse, array

# An option that falls i / 8 temperatures short of the best has weight about e^(-i / 8).
_WEIGHTS = array([2**20 * 15**i // 17**i for i in range(113)])


def at_start(coarse: Coarse) -> Array:
    masses: Array = np.zeros_like(coarse.cdf[0])
    masses[0] = WHOLE
    return masses


def shared_out(masses: Array, options: Array, temperature: int) -> Array:
    """Each level's probability, divided among the options so that the better ones get more."""
    weights = _WEIGHTS.take(8 * (options.max(axis=0) - options) // temperature, mode="clip")
    flows: Array = weights * ((masses << BITS) // weights.sum(axis=0)) >> BITS
    return flows


def advanced(coarse: Coarse, laws: Array, flows: Array) -> Array:
    """The probability at each level after `flows[i]` probes `laws[i]`. What reaches the top is dropped."""
    below: Array = np.einsum("j...l,jl->...l", flows.cumsum(axis=-1), coarse.cdf[laws]) >> BITS
    below[..., 1:] -= below[..., :-1].copy()
    return below
