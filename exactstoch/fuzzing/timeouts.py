"""Giving a Python function a time limit, in any thread."""

import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from typing import TypeVar

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.watchdog import watched
from exactstoch.fuzzing.process import clock_seconds

T = TypeVar("T")


class Late(BaseException):
    """Not an `Exception`, which the suspect might catch."""


def within(seconds: Rational, work: Callable[[], T]) -> T:
    """`work()`, or `Late`. It runs in this thread wherever an alarm can interrupt it."""
    if threading.current_thread() is threading.main_thread() and hasattr(signal, "SIGALRM"):
        due, _ = signal.getitimer(signal.ITIMER_REAL)
        if not due or due > clock_seconds(seconds):
            return _under_an_alarm(seconds, work)
    return _in_a_thread(seconds, work)


def _under_an_alarm(seconds: Rational, work: Callable[[], T]) -> T:
    """A later alarm of someone else's, such as a test runner's, is set again afterwards."""

    def ring(number: int, frame: object) -> None:
        raise Late

    (due, interval), began = signal.getitimer(signal.ITIMER_REAL), time.monotonic()
    earlier = signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, clock_seconds(seconds))
            return work()
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, earlier)
        if due:
            left = max(due - (time.monotonic() - began), clock_seconds(Rational(0)))
            signal.setitimer(signal.ITIMER_REAL, left, interval)


def _in_a_thread(seconds: Rational, work: Callable[[], T]) -> T:
    """The thread may be waiting in C, where nothing can reach it. So it is told to end, and not joined."""
    outcome, abandoned = Future[T](), threading.Event()

    def run() -> None:
        try:
            outcome.set_result(watched(work, lambda: "time limit" if abandoned.is_set() else None))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=copy_context().run, args=(run,), name="exactstoch suspect", daemon=True).start()
    try:
        if not wait([outcome], clock_seconds(seconds)).done:
            raise Late
        return outcome.result()
    finally:
        abandoned.set()
