"""Holding a whole command to its limits, even inside one long call to a C library.

On Linux the program forks. The child carries on with the command. The parent only waits: it kills a
child that outlasts the limits, and it outlives one that GMP or FLINT aborts for lack of memory.
"""

import _thread
import atexit
import ctypes
import gc
import os
import select
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn, TypeVar

from exactstoch.cli.exits import is_refusal_of_memory
from exactstoch.core.budget import Limit
from exactstoch.core.watchdog import TICK_SECONDS, watched
from exactstoch.errors import InternalError, LimitReached
from exactstoch.oracle.allowance import Allowance
from exactstoch.oracle.interrupts import on_termination
from exactstoch.oracle.options import budget

T = TypeVar("T")

_PR_SET_PDEATHSIG = 1

_is_program = False


@contextmanager
def owning_the_process() -> Iterator[None]:
    """Inside, this process is ours to fork and to measure, and not one that merely calls a command.

    A host that runs us through `runpy` goes on afterwards, and must not be forked by a later call.
    """
    global _is_program
    _is_program, thresholds = True, gc.get_threshold()
    # An instance is millions of objects and no cycles. Looking for some took a fifth of reading it.
    gc.set_threshold(200_000)
    if takes_termination := signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        signal.signal(signal.SIGTERM, on_termination)
    try:
        yield
    finally:
        _is_program = False
        gc.set_threshold(*thresholds)
        if takes_termination and signal.getsignal(signal.SIGTERM) is on_termination:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def command_allowance(time_limit: str, memory_limit: int) -> Allowance:
    """The limits of a command, counted from now."""
    return budget(time_limit, memory_limit, whole_process=_is_program)


def why_stopped(error: LimitReached | MemoryError, goal: str) -> str:
    """What came before `goal`, and what the user can do about it."""
    if isinstance(error, MemoryError):
        return (
            f"the system ran out of memory before {goal}; "
            "free some, or lift the system's cap on this process (such as ulimit -v)"
        )
    option = {"time limit": "--time-limit", "memory limit": "--memory-limit"}.get(str(error))
    return str(error) if option is None else f"the {error} came before {goal}; raise it with {option}"


def supervised(work: Callable[[], T], allowance: Allowance, overrun: Callable[[], Limit | None]) -> T:
    """`work()`, unless `overrun()` names a limit first. Raises `LimitReached` or `MemoryError`.

    The work should leave the writing and the wording to the caller, so that a limit never cuts a file
    short, hurries a slow reader, or loses a result to something optional.
    """
    try:
        if sys.platform == "linux" and _is_program and overrun() is None:
            return _in_a_child(work, allowance, overrun)
        return watched(work, overrun)
    except (ImportError, OSError) as error:
        if is_refusal_of_memory(error):
            raise MemoryError from error
        raise


if sys.platform == "linux":

    def _in_a_child(work: Callable[[], T], allowance: Allowance, overrun: Callable[[], Limit | None]) -> T:
        """Only the child returns. The parent exits as the child does, or raises."""
        parent, (from_child, to_parent) = os.getpid(), os.pipe()
        # Ctrl-C reaches both processes and `kill` only one, so the child takes it from the parent alone.
        signal.signal(signal.SIGUSR1, lambda *_: _thread.interrupt_main())
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        if child := os.fork():
            os.close(to_parent)
            allowance.process = child
            _wait_for(child, from_child, overrun)
        os.close(from_child)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
        # Python's last search for cycles would make the child copy nearly every page of its parent.
        atexit.register(gc.freeze)
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, *map(ctypes.c_ulong, (signal.SIGKILL, 0, 0, 0)))
        if os.getppid() != parent:
            os._exit(0)
        # numpy's BLAS is never used, and each of its threads reserves memory.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        try:
            return work()
        finally:
            os.write(to_parent, b".")
            os.close(to_parent)

    def _wait_for(child: int, from_child: int, overrun: Callable[[], Limit | None]) -> NoReturn:
        handlers = {
            signal.SIGINT: signal.signal(signal.SIGINT, lambda *_: os.kill(child, signal.SIGUSR1)),
            signal.SIGTERM: signal.signal(signal.SIGTERM, lambda *_: os.kill(child, signal.SIGTERM)),
        }
        signal.pthread_sigmask(signal.SIG_UNBLOCK, handlers)
        limit = None
        while limit is None and not select.select([from_child], [], [], TICK_SECONDS)[0]:
            limit = overrun()
        if limit is not None:
            os.kill(child, signal.SIGKILL)
        finished = os.read(from_child, 1) == b"."
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
        signal.pthread_sigmask(signal.SIG_BLOCK, handlers)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if finished and code >= 0:
            os._exit(code)
        for number, handler in handlers.items():
            signal.signal(number, handler)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, handlers)
        if sys.stderr.isatty():
            # The child may have died with a live line of progress, and the cursor hidden.
            sys.stderr.write("\r\x1b[2K\x1b[?25h")
        _explain_death(code, limit)

    def _explain_death(code: int, limit: Limit | None) -> NoReturn:
        if limit is not None:
            raise LimitReached(limit)
        # Refused memory, GMP and FLINT abort and OpenBLAS exits. The kernel kills to get memory back.
        if code >= 0 or -code in (signal.SIGABRT, signal.SIGKILL):
            raise MemoryError
        if -code in (signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, signal.SIGILL):
            raise InternalError(f"the computation crashed with {signal.Signals(-code).name}")
        signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
        os._exit(128 - code)
