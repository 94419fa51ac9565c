"""Exact, seeded randomness that is the same on every platform and Python version."""

import hashlib
from collections.abc import Iterable
from typing import TypeVar

from exactstoch.arithmetic.rational import Integer, Rational

T = TypeVar("T")


class Coins:
    """A stream of bits: block i is SHA-512 of the text `seed/label/i`, read from its low end."""

    def __init__(self, seed: int, label: str = "") -> None:
        self._prefix = f"{Integer(seed)}/{label}/"
        self._blocks = 0
        self._pool = 0
        self._pool_size = 0

    def bits(self, count: int) -> int:
        """A uniform integer of `count` bits."""
        while self._pool_size < count:
            block = hashlib.sha512(f"{self._prefix}{self._blocks}".encode()).digest()
            self._pool |= int.from_bytes(block, "little") << self._pool_size
            self._pool_size += 512
            self._blocks += 1
        drawn = self._pool & ((1 << count) - 1)
        self._pool >>= count
        self._pool_size -= count
        return drawn

    def below(self, bound: int) -> int:
        """A uniform integer in [0, bound), by rejection, so without bias."""
        if bound <= 0:
            raise ValueError("there is no integer to draw from an empty range")
        width = (bound - 1).bit_length()
        while (drawn := self.bits(width)) >= bound:
            pass
        return drawn

    def flip(self, probability: Rational) -> bool:
        """True with exactly this probability."""
        return self.below(int(probability.denominator)) < probability.numerator

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in a uniformly random order."""
        result = list(items)
        for last in range(len(result) - 1, 0, -1):
            other = self.below(last + 1)
            result[last], result[other] = result[other], result[last]
        return result
