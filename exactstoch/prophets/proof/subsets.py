"""The states of the subset DP, with copies counted and not told apart."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from math import lcm, prod

from exactstoch.core.variables import copies
from exactstoch.distribution import Distribution

MAX_TABLE_BYTES = 2**30


class Subsets:
    """A state says how many variables of each group of copies are unseen.

    It is numbered in mixed radix, the first group lowest: 0 is the empty set and `count` - 1 the full one.
    """

    def __init__(self, variables: Sequence[Distribution]) -> None:
        self.groups = copies(x.atoms for x in variables)
        self.laws = [variables[group[0]] for group in self.groups]
        self.strides: list[int] = []
        self.count = 1
        bits = atoms = 0
        for group, x in zip(self.groups, self.laws, strict=True):
            self.strides.append(self.count)
            self.count *= len(group) + 1
            bits += len(group) * _odds_unit(x).bit_length() + _value_unit(x).bit_length()
            bits += int(abs(x.values[-1]) // 1).bit_length()
            atoms += len(x.values)
            if self.count > MAX_TABLE_BYTES:
                break  # No such table is ever built, and its strides alone would take quadratic space.
        self.table_bytes = (self.count + 2 * atoms) * (256 + bits // 7)


class Recurrence:
    """The steps of the DP on integers, which count multiples of 1 / `unit`.

    The unit has a factor for each variable that clears the denominators of its probabilities. A state's
    worth uses up only the factors of its own variables, so the division in `options` is exact.
    A caller that divides worths further gives a `factor` for that.
    """

    def __init__(self, subsets: Subsets, factor: int = 1) -> None:
        groups, laws = subsets.groups, subsets.laws
        self.unit = factor * lcm(*map(_value_unit, laws))
        self.unit *= prod(_odds_unit(x) ** len(group) for group, x in zip(groups, laws, strict=True))
        self._groups = []
        for number, x in enumerate(laws):
            whole = _odds_unit(x)
            values = [self.unit // int(v.denominator) * int(v.numerator) for v in x.values]
            odds = [int((p * whole).numerator) for p in x.probabilities]
            gains = [value // whole * share for value, share in zip(values, odds, strict=True)]
            passed, taken = list(accumulate(odds, initial=0)), list(accumulate(gains[::-1], initial=0))[::-1]
            place = (number, subsets.strides[number], len(groups[number]) + 1)
            self._groups.append((*place, values, whole, passed, taken))

    def options(self, state: int, worth: Sequence[int]) -> dict[int, int]:
        """E[max(X, the worth of the state without X)] for each group that has an unseen variable X."""
        options = {}
        for number, stride, radix, values, whole, passed, taken in self._groups:
            if state // stride % radix:
                rest = worth[state - stride]
                cut = bisect_right(values, rest)
                options[number] = rest // whole * passed[cut] + taken[cut]
        return options


def _odds_unit(variable: Distribution) -> int:
    return lcm(*(probability.denominator for probability in variable.probabilities))


def _value_unit(variable: Distribution) -> int:
    return lcm(*(value.denominator for value in variable.values))
