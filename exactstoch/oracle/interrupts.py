"""Ctrl-C as a limit: the search stops, and what it has proved is kept. A command takes SIGTERM alike."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from exactstoch.core.budget import Budget

# The budgets that the main thread is working on.
_listening: list[Budget] = []


@contextmanager
def interruptible(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C ends the budget, and a second one raises as usual.

    A program that has set its own handler keeps it.
    """
    if threading.current_thread() is not threading.main_thread() or budget in _listening:
        yield
        return
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler

    def stop(number: int, frame: object) -> None:
        budget.interrupt()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    _listening.append(budget)
    try:
        if is_ours:
            signal.signal(signal.SIGINT, stop)
        yield
    finally:
        _listening.pop()
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def on_termination(number: int, frame: object) -> None:
    """A handler of SIGTERM, which acts as a first Ctrl-C, even where that is ignored.

    Only the first one counts: `timeout` sends two at once, and whoever loses patience sends SIGKILL.
    """
    signal.signal(number, lambda *_: None)
    if not _listening:
        raise KeyboardInterrupt
    _listening[-1].interrupt()
