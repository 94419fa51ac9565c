"""The recursion over sets: V(S) is the average over j in S of E[max(X_j, V(S - j))], starting from 0."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import factorial, lcm
from typing import NamedTuple, TypeAlias

from exactstoch.arithmetic.grid import ceil, floor, log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import LimitReached
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copies_of
from exactstoch.prophets.proof.subsets import MAX_TABLE_BYTES, Recurrence, Subsets

Poll: TypeAlias = Callable[[], None]
# From v to E[max(X, v)] rounded down, and the most that this loses. All count multiples of 2^-bits.
Look: TypeAlias = Callable[[int], tuple[int, int]]
# The most states times groups for a rounded table: on finite laws, and where a step may take an enclosure.
MOST_ROUNDED_STEPS, MOST_ENCLOSURES = 2**22, 2**20
OUT_OF_REACH = "limit on the size of the table over sets"
# Coarser enclosures would be hardly quicker, so one table serves nearly every caller.
_LEAST_BITS = 128


class Rounded(NamedTuple):
    """In each state, low <= 2^bits V <= low + error."""

    lows: list[int]
    error: int
    bits: int

    def of(self, state: int) -> Enclosure:
        low, error = self.lows[state], self.error if state else 0
        return Enclosure(Rational(low, 1 << self.bits), Rational(low + error, 1 << self.bits))


class Table:
    """V for every set of variables still to come, with copies counted and not told apart.

    A state says how many of each group of copies are to come. It is numbered in mixed radix, the first
    group lowest. Values are worked out on first use, and kept.
    """

    def __init__(self, variables: Sequence[Law]) -> None:
        self._variables = variables
        self._finite = [x for x in variables if isinstance(x, Distribution)]
        self.groups = copies_of(variables)
        self.strides, self.count = [], 1
        for group in self.groups:
            self.strides.append(self.count)
            # No table past this size is built, and its strides alone would take quadratic space.
            self.count = min(self.count * (len(group) + 1), MAX_TABLE_BYTES)
        self._exact: tuple[list[int], int] | None = None
        self._enclosed: dict[int, Rounded] = {}

    @cached_property
    def size_bytes(self) -> int:
        """A generous estimate for the exact values."""
        n = len(self._variables)
        average_bits = n * n.bit_length() if len(self.groups) > 1 else 0
        return Subsets(self._finite).table_bytes + self.count * average_bits // 7

    @property
    def is_exact(self) -> bool:
        """Whether the exact values are within reach."""
        return len(self._finite) == len(self._variables) and self.size_bytes <= MAX_TABLE_BYTES

    @property
    def within_reach(self) -> bool:
        """Whether the exact values are, or else rounded ones."""
        most = MOST_ROUNDED_STEPS if len(self._finite) == len(self._variables) else MOST_ENCLOSURES
        return self.is_exact or self.count * len(self.groups) <= most

    def state_after(self, arrived: Iterable[int]) -> int:
        stride_of = {
            j: stride for group, stride in zip(self.groups, self.strides, strict=True) for j in group
        }
        return self.count - 1 - sum(stride_of[j] for j in arrived)

    def to_come(self, state: int) -> Counter[int]:
        """How many of each group a state holds, if any."""
        pairs = enumerate(zip(self.groups, self.strides, strict=True))
        return Counter(
            {g: left for g, (group, stride) in pairs if (left := state // stride % (len(group) + 1))}
        )

    def cutoff(self, state: int) -> Rational:
        """V, rounded down unless the table `is_exact`."""
        return self.exact(state) if self.is_exact else self.enclosed().of(state).low

    def exact(self, state: int, poll: Poll = lambda: None) -> Rational:
        """V on finite laws. Raises `LimitReached` if the table is out of reach."""
        if self._exact is None:
            _require(self.is_exact)
            # An average divides by the number of variables to come, unless they are all copies.
            factor = factorial(len(self._finite)) if len(self.groups) > 1 else 1
            recurrence, worths = Recurrence(Subsets(self._finite), factor), [0]
            for number, counts in self._states(poll):
                options = recurrence.options(number, worths)
                worths.append(sum(counts[g] * option for g, option in options.items()) // sum(counts))
            self._exact = worths, recurrence.unit
        return Rational(self._exact[0][state], self._exact[1])

    def enclosed(self, bits: int | None = None, poll: Poll = lambda: None) -> Rounded:
        """V in every state, on any laws. Raises `LimitReached` if the table is out of reach.

        E[max(X, v)] rises with v at a slope of at most 1, so an error is handed on and never magnified.
        With no `bits`, any table at hand will do.
        """
        if bits is None:
            bits = max(self._enclosed, default=None) or _LEAST_BITS + self._smallness()
        if (bits := max(bits, _LEAST_BITS)) not in self._enclosed:
            _require(self.within_reach)
            looks = [_look(self._variables[group[0]], bits) for group in self.groups]
            lows, worst = [0], 0
            for number, counts in self._states(poll):
                total = short = 0
                for look, stride, count in zip(looks, self.strides, counts, strict=True):
                    if count:
                        low, error = look(lows[number - stride])
                        total, short = total + count * low, max(short, error)
                low, rest = divmod(total, sum(counts))
                lows.append(low)
                worst = max(worst, short + bool(rest))
            self._enclosed[bits] = Rounded(lows, worst * len(self._variables), bits)
        return self._enclosed[bits]

    def _smallness(self) -> int:
        """The further bits that a small unit of value takes."""
        means = (
            tail_and_excess(self._variables[group[0]], ZERO, _LEAST_BITS)[1].high for group in self.groups
        )
        return max(-log_size(max(means, default=ZERO)), 0)

    def _states(self, poll: Poll) -> Iterator[tuple[int, list[int]]]:
        """Each state but the empty one, in order, with its count of each group."""
        counts = [0] * len(self.groups)
        for number in range(1, self.count):
            poll()
            g = 0
            while counts[g] == len(self.groups[g]):
                counts[g], g = 0, g + 1
            counts[g] += 1
            yield number, counts


def _look(x: Law, bits: int) -> Look:
    return _finite_look(x, bits) if isinstance(x, Distribution) else _enclosed_look(x, bits)


def _enclosed_look(x: Law, bits: int) -> Look:
    from exactstoch.laws.series import Expansions

    one, expansions = 1 << bits, Expansions(x, bits)

    def look(later: int) -> tuple[int, int]:
        if quick := expansions.excess(later):
            return later + max(quick[0], 0), quick[1]
        excess = tail_and_excess(x, Rational(later, one), bits)[1]
        low = floor(excess.low * one)
        return later + low, ceil(excess.high * one) - low

    return look


def _finite_look(x: Distribution, bits: int) -> Look:
    one = 1 << bits
    whole = lcm(*(int(mass.denominator) for mass in x.probabilities))
    starts = [ceil(value * one) for value in x.values]
    passed = [*accumulate((floor(mass * whole) for mass in x.probabilities), initial=0)]
    gains = [*accumulate((value * mass * whole * one for value, mass in reversed(x.atoms)), initial=ZERO)][
        ::-1
    ]
    taken, rounded = [*map(floor, gains)], [gain.denominator > 1 for gain in gains]

    def look(later: int) -> tuple[int, int]:
        cut = bisect_right(starts, later)
        low, rest = divmod(passed[cut] * later + taken[cut], whole)
        return low, rounded[cut] or rest > 0

    return look


def _require(within_reach: bool) -> None:
    if not within_reach:
        raise LimitReached(OUT_OF_REACH)
