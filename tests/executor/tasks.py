"""Tasks for the executors, in a module that a new worker imports quickly."""

import os
import signal
import threading
import time

from exactstoch.claims import Ledger

_RUNNING = []


def square_slowly_at_first(number):
    time.sleep(0.2 if number == 0 else 0)
    return number * number


def violate_at_two(number):
    Ledger().at_least("lemma-3.2", "it is small", 1, number)
    return number


def die_once_at_two(marker, number):
    if number == 2 and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return number


def raise_a_lock(number):
    raise RuntimeError("held", threading.Lock())


def company(number):
    """The tasks that ran in this process alongside this one, and itself."""
    _RUNNING.append(number)
    time.sleep(0.1)
    seen = list(_RUNNING)
    _RUNNING.remove(number)
    return seen
