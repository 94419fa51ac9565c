"""Thresholds as gambles, which turns the best order into the best choice.

A variable with a threshold is worth as much as a gamble that pays E[X | X >= threshold] with
probability P(X >= threshold), and otherwise misses. A policy takes the first of its gambles that pays.
That is no better than the best that pays, and is the same when they are seen by falling prize. So OPT
is the greatest E[max] over the *choices* of one gamble for each variable.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.variables import copies
from exactstoch.distribution import Distribution

_LEAST_BITS = 56
# However rare a value is, the intensities get this many bits each, or this many together, and no more.
_MOST_BITS_EACH = 512
_MOST_BITS_TOGETHER = 2**20


class Gambles:
    """One gamble for each positive value as a threshold, numbered by prize and then by variable.

    Other thresholds are not needed: a continuation is never negative, and one more gamble cannot lower
    E[max], so the top value is as good a threshold as accepting nothing.

    A gamble's `intensity` is at least -ln(miss), in units of 2^-bits. A sure gamble has 0 instead.
    `poll` is called for each variable and each gamble, and may raise.
    """

    def __init__(self, variables: Sequence[Distribution], poll: Callable[[], None] = lambda: None) -> None:
        # Loading Arb takes longer than solving a small instance, which needs no gambles.
        from exactstoch.arithmetic.enclosures import exp_bounds, log_bounds

        found = []
        for j, variable in enumerate(variables):
            poll()
            gain = hit = ZERO
            for value, probability in reversed(variable.atoms):
                if value > 0:
                    gain, hit = gain + value * probability, hit + probability
                    found.append((gain / hit, j, 1 - hit))
        found.sort()
        self.prize = [prize for prize, _, _ in found]
        self.owner = [j for _, j, _ in found]
        self.miss = [miss for _, _, miss in found]
        self.top = self.prize[-1] if found else ONE
        self.first_copy = {j: group[0] for group in copies(x.atoms for x in variables) for j in group}
        rarest = min((min(x.probabilities) for x in variables), default=ONE)
        most = max(_MOST_BITS_EACH, _MOST_BITS_TOGETHER // (len(found) + 1))
        self.bits = bits = min(_LEAST_BITS + ceil(1 / rarest).bit_length(), most)
        intensities = {ZERO: 0}
        for miss in self.miss:
            poll()
            if miss not in intensities:
                intensities[miss] = -floor(log_bounds(miss, bits)[0] * 2**bits)
        self.intensity = [intensities[miss] for miss in self.miss]

        @lru_cache(maxsize=1 << 17)
        def decay(intensity: int) -> int:
            """At most exp(-intensity), both in units of 2^-bits."""
            return floor(exp_bounds(Rational(-intensity, 2**bits), bits)[0] * 2**bits)

        self.decay = decay

    def __len__(self) -> int:
        return len(self.prize)
