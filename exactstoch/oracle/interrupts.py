"""Ctrl-C as a limit: the search stops, and what it has proved is kept."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from exactstoch.core.budget import Budget


@contextmanager
def interruptible(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C ends the budget, and a second one raises as usual.

    A program that has set its own handler keeps it.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def stop(number: int, frame: object) -> None:
        budget.interrupt()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
