"""A cache for the readers and writers, whose files repeat a few cells or numbers many times."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Memo(dict[K, V]):
    """A function's results by argument. Equal cells are then worked on once, and share their result."""

    def __init__(self, function: Callable[[K], V]) -> None:
        self._function = function

    def __missing__(self, key: K) -> V:
        result = self[key] = self._function(key)
        return result
