"""Stopping Python code that does not look at its budget, by raising an exception inside it.

One thread watches all the work in progress, and ends when there is none. CPython delivers the
exception between two bytecodes, as it does Ctrl-C, so one long call into C runs to its end.
"""

import ctypes
import gc
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from types import FrameType
from typing import TypeVar

from exactstoch.core.budget import Limit
from exactstoch.errors import OUR_FAULTS, LimitReached

T = TypeVar("T")

TICK_SECONDS = 0.02
OPTIONAL_SECONDS = 5


class _Stop(BaseException):
    """Not an `Exception`, so that the work cannot mistake it for a failure of its own."""


class _Overdue(LimitReached):
    """Python makes the instance in the thread that it arrives in. It reports back, to be followed up."""

    def __init__(self) -> None:
        super().__init__()
        _watchdog.arrived[threading.get_ident()] = self

    @property
    def was_dropped(self) -> bool:
        """Python drops what a finaliser or a collector's callback raises. Its last frame never moves on."""
        last = self.__traceback__
        return last is not None and last.tb_frame.f_lasti == last.tb_lasti


@dataclass(eq=False)
class _Watch:
    overrun: Callable[[], Limit | None]
    overdue: Callable[[], bool]
    thread: int = field(default_factory=threading.get_ident)
    stopped_by: Limit | None = None
    told: bool = False
    untold: bool = False


def watched(
    work: Callable[[], T], overrun: Callable[[], Limit | None], overdue: Callable[[], bool] = lambda: False
) -> T:
    """`work()`, unless `overrun()` names a limit first. Then `LimitReached` is raised with that name.

    Whenever `overdue()` is true, `LimitReached` is raised inside the work, which may catch it and
    still return. That can come in the middle of any step, so only untrusted work may be given an
    `overdue`. Both functions are called in another thread, once in each tick.
    """
    if (limit := overrun()) is not None:
        raise LimitReached(limit)
    watch, watchdog = _Watch(overrun, overdue), _watchdog
    try:
        try:
            watchdog.add(watch)
            result = work()
        finally:
            # Nothing here is a call to Python code, at whose start an exception could arrive.
            with watchdog.lock:
                watchdog.watches.pop(watch, None)
            _receive_pending()
            if watch.told:
                watchdog.arrived.pop(watch.thread, None)
    except (_Stop, Exception):
        if watch.stopped_by is None:
            raise
    if watch.stopped_by is not None:
        raise LimitReached(watch.stopped_by)
    return result


def optional(work: Callable[[], T], instead: Callable[[str], T], seconds: int = OPTIONAL_SECONDS) -> T:
    """`work()`, on which no result depends. If it fails or takes too long, `instead` is told why."""
    end = time.process_time_ns() + seconds * 10**9
    try:
        return watched(work, lambda: "time limit" if time.process_time_ns() > end else None)
    except LimitReached:
        return instead(f"it took more than {seconds} s")
    except (*OUR_FAULTS, MemoryError, RecursionError) as error:
        return instead(str(error) or type(error).__name__)


def _receive_pending() -> None:
    """An exception that was sent just before the work ended arrives here at the latest."""


class _Watchdog:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.watches: dict[_Watch, None] = {}
        self.arrived: dict[int, _Overdue] = {}
        self._running = False

    def add(self, watch: _Watch) -> None:
        with self.lock:
            self.watches[watch] = None
            if not self._running:
                try:
                    threading.Thread(target=self._run, name="exactstoch limits", daemon=True).start()
                except RuntimeError as error:
                    raise MemoryError("there is no room for another thread") from error
                self._running = True

    def _run(self) -> None:
        try:
            time.sleep(TICK_SECONDS)
            while self._tick():
                time.sleep(TICK_SECONDS)
        except MemoryError:
            self._running = False

    def _tick(self) -> bool:
        with self.lock:
            for watch in self.watches:
                limit = watch.stopped_by or watch.overrun()
                if limit is None:
                    watch.untold |= watch.overdue() or (watch.told and self._was_dropped(watch.thread))
                if (limit is None and not watch.untold) or _is_importing(watch.thread):
                    continue
                watch.stopped_by, watch.told, watch.untold = limit, watch.told or limit is None, False
                _raise_in(watch.thread, _Overdue if limit is None else _Stop)
            self._running = bool(self.watches)
            return self._running

    def _was_dropped(self, thread: int) -> bool:
        arrived = self.arrived.pop(thread, None)
        return arrived is not None and arrived.was_dropped


def _is_importing(thread: int) -> bool:
    """A library such as numpy cannot be imported again once its first import has been cut short."""
    # Python 3.11 deadlocks if a garbage collection starts inside this call (CPython's gh-106883).
    collecting = gc.isenabled()
    gc.disable()
    try:
        frame: FrameType | None = sys._current_frames().get(thread)
    finally:
        if collecting:
            gc.enable()
    while frame is not None and frame.f_code is not watched.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


def _raise_in(thread: int, kind: type[BaseException]) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(kind))


def _start_afresh() -> None:
    """A forked process has none of its parent's threads."""
    global _watchdog
    _watchdog = _Watchdog()


_watchdog = _Watchdog()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_start_afresh)
