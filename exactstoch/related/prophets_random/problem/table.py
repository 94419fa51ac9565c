"""The recursion over sets: V(S) is the average over j in S of E[max(X_j, V(S - j))], starting from 0."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import factorial
from typing import TypeAlias

from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.variables import copies
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import LimitReached
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copy_key
from exactstoch.prophets.proof.subsets import MAX_TABLE_BYTES, Recurrence, Subsets

Poll: TypeAlias = Callable[[], None]
# The most states times groups on laws with infinitely many values, where each step takes an enclosure.
MOST_ENCLOSURES = 2**17
OUT_OF_REACH = "limit on the size of the table over sets"
# Coarser enclosures would be hardly quicker, so one table serves nearly every caller.
_LEAST_BITS = 128


class Table:
    """V for every set of variables still to come, with copies counted and not told apart.

    A state says how many of each group of copies are to come. It is numbered in mixed radix, the first
    group lowest. Values are worked out on first use, and kept.
    """

    def __init__(self, variables: Sequence[Law]) -> None:
        self._variables = variables
        self._finite = [x for x in variables if isinstance(x, Distribution)]
        self.groups = copies(map(copy_key, variables))
        self.strides, self.count = [], 1
        for group in self.groups:
            self.strides.append(self.count)
            # No table past this size is built, and its strides alone would take quadratic space.
            self.count = min(self.count * (len(group) + 1), MAX_TABLE_BYTES)
        self._exact: tuple[list[int], int] | None = None
        self._enclosed: dict[int, list[Enclosure]] = {}

    @property
    def size_bytes(self) -> int:
        """A generous estimate for the exact values."""
        n = len(self._variables)
        average_bits = n * n.bit_length() if len(self.groups) > 1 else 0
        return Subsets(self._finite).table_bytes + self.count * average_bits // 7

    @property
    def within_reach(self) -> bool:
        if len(self._finite) == len(self._variables):
            return self.size_bytes <= MAX_TABLE_BYTES
        return self.count * len(self.groups) <= MOST_ENCLOSURES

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
        """V, rounded down if some law has infinitely many values."""
        finite = len(self._finite) == len(self._variables)
        return self.exact(state) if finite else self.enclosed(_LEAST_BITS)[state].low

    def exact(self, state: int, poll: Poll = lambda: None) -> Rational:
        """V on finite laws. Raises `LimitReached` if the table is out of reach."""
        if self._exact is None:
            self._require_reach()
            # An average divides by the number of variables to come, unless they are all copies.
            factor = factorial(len(self._finite)) if len(self.groups) > 1 else 1
            recurrence, worths = Recurrence(Subsets(self._finite), factor), [0]
            for number, counts in self._states(poll):
                options = recurrence.options(number, worths)
                worths.append(sum(counts[g] * option for g, option in options.items()) // sum(counts))
            self._exact = worths, recurrence.unit
        return Rational(self._exact[0][state], self._exact[1])

    def enclosed(self, bits: int, poll: Poll = lambda: None) -> list[Enclosure]:
        """V in every state, on any laws. Raises `LimitReached` if the table is out of reach.

        E[max(X, v)] rises with v at a slope of at most 1, so a width is handed on and never magnified.
        """
        bits = max(bits, _LEAST_BITS)
        if bits not in self._enclosed:
            self._require_reach()
            step, worths = Rational(1, 1 << bits), [Enclosure(ZERO, ZERO)]
            for number, counts in self._states(poll):
                low = high = ZERO
                for group, stride, count in zip(self.groups, self.strides, counts, strict=True):
                    if count:
                        later = worths[number - stride]
                        excess = tail_and_excess(self._variables[group[0]], later.low, bits)[1]
                        low, high = (
                            low + count * (later.low + excess.low),
                            high + count * (later.high + excess.high),
                        )
                worths.append(
                    Enclosure(round_down(low / sum(counts), step), round_up(high / sum(counts), step))
                )
            self._enclosed[bits] = worths
        return self._enclosed[bits]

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

    def _require_reach(self) -> None:
        if not self.within_reach:
            raise LimitReached(OUT_OF_REACH)
