"""The time and memory that a solver may use, and its channel for progress."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, SupportsIndex, TypeAlias

from exactstoch.arithmetic.parsing import exact_or_decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import LimitReached
from exactstoch.limits import DEFAULT_MEMORY_LIMIT_MIB
from exactstoch.pickles import public

Limit: TypeAlias = Literal["time limit", "memory limit", "interrupted"]


@public
@dataclass(frozen=True)
class Progress:
    """Where a run stands. A `notice` is worth keeping on screen; other reports replace each other."""

    activity: str
    value: Rational | None = None
    bound: Rational | None = None
    notice: bool = False


@public
class Budget:
    """Limits for one run. `Budget()` has no time limit.

    The clock may only end a run. It must never choose between strategies, or results would
    differ between machines: phases are sized by counts of work.

    A solver calls `check` or `expired` in its loops and `reserve` before it allocates, catches
    `LimitReached`, and returns what it has proved. A loop that does neither still ends: `solve` and
    `check` raise `LimitReached` inside it from outside, and later give up on it for what was kept.
    Readers and checkers need no budget, since they are stopped in the same way.

    Examples
    --------
    >>> Budget().expired(), Budget(seconds=0).expired()
    (False, True)
    """

    def __init__(
        self,
        seconds: Rational | SupportsIndex | None = None,
        memory_mib: SupportsIndex = DEFAULT_MEMORY_LIMIT_MIB,
        listener: Callable[[Progress], None] | None = None,
    ) -> None:
        span = None if seconds is None else int(exact_or_decimal(seconds) * 10**9)
        self._deadline = None if span is None else time.monotonic_ns() + span
        self._listener = listener
        self._figures = True
        self.interrupted = False
        self.memory_bytes = int(exact_or_decimal(memory_mib) * 2**20)
        self.limit: Limit | None = None

    def interrupt(self) -> None:
        """Expire now, as at Ctrl-C. It may be called from any thread."""
        self.interrupted = True

    def expired(self) -> bool:
        """Whether time is up or the user has interrupted. Ask many times a second."""
        if self.interrupted:
            self.limit = "interrupted"
        elif self._deadline is not None and time.monotonic_ns() >= self._deadline:
            self.limit = "time limit"
        else:
            return False
        return True

    def check(self) -> None:
        """Raise `LimitReached` once `expired`."""
        if self.expired():
            raise LimitReached(self.limit)

    def reserve(self, size_bytes: int) -> None:
        """Raise `LimitReached` if a total of `size_bytes` is too much.

        The size is the solver's own generous estimate from its counts, for itself and for the
        checker of its proof. Asking the system would not give the same answer on every machine.
        """
        if size_bytes > self.memory_bytes:
            self.limit = "memory limit"
            raise LimitReached(self.limit)

    def report(self, activity: str, value: Rational | None = None, bound: Rational | None = None) -> None:
        if self._listener is not None:
            self._listener(Progress(activity, value, bound) if self._figures else Progress(activity))

    @contextmanager
    def without_figures(self) -> Iterator[None]:
        """For a search of another instance, whose value and bound are not those of this run."""
        before, self._figures = self._figures, False
        try:
            yield
        finally:
            self._figures = before

    def announce(self, message: str) -> None:
        if self._listener is not None:
            self._listener(Progress(message, notice=True))
