"""Two estimates of the inverse Hessian of the state-price bound, up to a factor, to speed its descent.

Arrays are indexed by knot, level and law. `masses` are the chances of the states, and are positive.
"""

import numpy as np

from exactstoch.adaptive.proof.priced import WHOLE, Array

_SHARE_BITS = 10
# With K knots, a spring is (K - 1)^2 / this times the sum of the two masses that it joins.
_SLACKNESS = 10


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
