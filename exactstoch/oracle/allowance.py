"""The limits of one whole operation, and how its phases share them.

Let T be the time limit, R the time that reading took, and C the time that the search's check should take.
The phases end at these times:

    0.9 T - C      The budget expires, and the search should return what it has.
    0.95 T - R     A search that has not looked at its budget gets `LimitReached` wherever it is.
    T - R + 1 s    The search and its check are given up.
    T - R + 1.5 s  Valuing the search's last solution, and any optional details, are given up.
    T + 2 s        The command ends, with or without a result.

Writing a result takes about as long as reading its instance, which is why R is taken off. C is what
`keeping` has measured, and at least the time at which the search first looks at its budget, which is once
it has a first solution and bound. Time in which the process was paused, as by Ctrl-Z, does not count.

Let M be the memory limit or 100 MiB, whichever is more. The same five phases end at a measured memory of M,
1.1 M, 1.25 M, 1.35 M and 1.4 M. A search gets about a second of work even at a time limit of 0.
"""

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget, Limit, Progress

SECOND = 10**9
MIB = 2**20
GRACE = 2 * SECOND
# Python and the libraries need most of this, so a search's measured memory is never held to less.
LEAST_MEMORY = 100 * MIB
# No search is forced before it has had this much processor time, so that a busy machine changes no
# small result, even at a limit of 0.
_LEAST_WORK = 3 * SECOND // 4
# A process cannot grow by much in this time, and measuring it would slow down a run of small instances.
_FIRST_LOOK = SECOND // 200
_LEAST_PAUSE = SECOND // 2


class Allowance(Budget):
    """A budget that also knows when to stop by force. Its clock runs from the moment it is made.

    Memory is measured as the growth of the process since then, or all of it with `whole_process`.
    """

    def __init__(
        self,
        seconds: Rational | int | None,
        memory_mib: int,
        listener: Callable[[Progress], None] | None = None,
        *,
        whole_process: bool = False,
    ) -> None:
        super().__init__(None, memory_mib, listener)
        self.forced = False
        """Whether the search was interrupted at a point not of its choosing, and may be in disorder."""
        self.stopped_by: Limit | None = None
        """The limit that ended the search or its check with no result."""
        self.process: int | None = None
        """The process whose memory counts, if it is not this one."""
        self.allowed = None if seconds is None else int(seconds * SECOND)
        """The time limit. Times here are in nanoseconds."""
        self.last_check = 0
        """How long the check of the search's result should take."""
        self._started, self._worked = time.monotonic_ns(), time.process_time_ns()
        self._reckoning = self._started, self._worked, 0
        self._held = 0 if whole_process else resident_bytes()
        self._reading = 0
        self._first_look: int | None = None
        self._memory_is_full = self._noticed = False

    def start_search(self, listener: Callable[[Progress], None] | None) -> None:
        """Note that reading is over, and where progress goes from now on."""
        self._reading, self._worked = self.elapsed(), time.process_time_ns()
        self._listener = listener

    def elapsed(self) -> int:
        """The time so far, without pauses.

        The watchdog or the supervisor asks many times a second. So a long gap between two readings, in
        which the process did hardly any work, was a pause.
        """
        now, (then, worked, paused) = time.monotonic_ns(), self._reckoning
        if now - then > _FIRST_LOOK:
            working = time.process_time_ns()
            if now - then > max(_LEAST_PAUSE, 10 * (working - worked)):
                paused += now - then
            # One assignment, since two threads ask.
            self._reckoning = now, working, paused
        return now - self._started - paused

    def expired(self) -> bool:
        if self._first_look is None:
            self._first_look = self.elapsed()
        if self.interrupted:
            self.limit = "interrupted"
        elif self._memory_is_full:
            self.limit = "memory limit"
        elif self._is_past(90, -max(self._first_look, self.last_check)):
            self.limit = "time limit"
        else:
            return False
        self._noticed = True
        return True

    def search_is_overdue(self) -> bool:
        """True once, if the search goes on well past the end of its budget without looking at it."""
        used, most = self._used(), max(self.memory_bytes, LEAST_MEMORY)
        self._memory_is_full |= used > most
        late = self._is_past(95, -self._reading) and self._has_worked(_LEAST_WORK)
        if self._noticed or not (late or 10 * used > 11 * most):
            return False
        self.forced = self.expired()
        return self.forced

    def result_overrun(self) -> Limit | None:
        """The limit, if any, that ends the search and the check of its result."""
        self.stopped_by = self._overrun(SECOND - self._reading, 125, SECOND)
        return self.stopped_by

    def stand_in_overrun(self) -> Limit | None:
        """The limit, if any, that ends what may still improve a checked result."""
        return self._overrun(3 * SECOND // 2 - self._reading, 135, 3 * SECOND // 2)

    def command_overrun(self) -> Limit | None:
        """The limit, if any, that ends everything."""
        return self._overrun(GRACE, 140)

    def overrun(self) -> Limit | None:
        """The limit, if any, that is reached as it was stated. This is for work with no partial result."""
        if self._is_past(100, 0):
            return "time limit"
        return "memory limit" if self._used() >= self.memory_bytes else None

    def _overrun(self, extra: int, percent_of_memory: int, least_work: int = 0) -> Limit | None:
        if self._is_past(100, extra) and self._has_worked(least_work):
            return "time limit"
        full = 100 * self._used() > percent_of_memory * max(self.memory_bytes, LEAST_MEMORY)
        return "memory limit" if full else None

    def _is_past(self, percent: int, extra: int) -> bool:
        return self.allowed is not None and self.elapsed() >= self.allowed * percent // 100 + extra

    def _has_worked(self, least: int) -> bool:
        return time.process_time_ns() - self._worked >= least

    def _used(self) -> int:
        if self.elapsed() < _FIRST_LOOK and self._held:
            return 0
        return max(0, resident_bytes(self.process) - self._held)


def resident_bytes(process: int | None = None) -> int:
    """The memory that a process holds on Linux, this one's peak on macOS, and 0 on Windows."""
    if sys.platform == "linux":
        with suppress(OSError), open(f"/proc/{process or 'self'}/statm", "rb", buffering=0) as file:
            return int(file.read(200).split()[1]) * os.sysconf("SC_PAGE_SIZE")
    elif sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 0
