"""The states of the subset DP, with copies counted and not told apart. The checker trusts this."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from math import lcm

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.variables import copies
from exactstoch.distribution import Distribution

MAX_TABLE_BYTES = 2**30
_BYTES_PER_STATE = 256


class Subsets:
    """A state says how many variables of each group of copies are unseen.

    It is numbered in mixed radix, the first group lowest: 0 is the empty set and `count` - 1 the full one.
    """

    def __init__(self, variables: Sequence[Distribution]) -> None:
        self.groups = copies(x.atoms for x in variables)
        self.strides: list[int] = []
        self.count = 1
        self._laws = []
        digits = 0
        for number, group in enumerate(self.groups):
            x = variables[group[0]]
            passed = list(accumulate(x.probabilities, initial=ZERO))
            taken = list(accumulate((v * p for v, p in reversed(x.atoms)), initial=ZERO))[::-1]
            self._laws.append((number, self.count, len(group) + 1, x.values, passed, taken))
            self.strides.append(self.count)
            self.count *= len(group) + 1
            digits += len(group) * lcm(*(part.denominator for part in passed + taken)).bit_length()
            if self.count > MAX_TABLE_BYTES:
                break  # No such table is ever built, and its strides alone would take quadratic space.
        # The average state holds half of the variables, in both a numerator and a denominator.
        self.table_bytes = self.count * (_BYTES_PER_STATE + digits // 8)

    def options(self, state: int, worth: Sequence[Rational]) -> dict[int, Rational]:
        """E[max(X, the worth of the state without X)] for each group that has an unseen variable X."""
        options = {}
        for number, stride, radix, values, passed, taken in self._laws:
            if state // stride % radix:
                rest = worth[state - stride]
                cut = bisect_right(values, rest)
                options[number] = passed[cut] * rest + taken[cut]
        return options
