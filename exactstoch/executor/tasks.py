"""What a task and its caller share, wherever the task runs."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from exactstoch.errors import ExactstochError

T = TypeVar("T")
R = TypeVar("R")

_IS_CANCELLED: ContextVar[Callable[[], bool] | None] = ContextVar("is_cancelled", default=None)


class WorkerLost(ExactstochError):
    """A task cannot be finished: every worker that was given it died, or the cluster is gone."""


class _Cancelled(BaseException):
    """Not an `Exception`, which the task might take for a finding."""


def stop_if_cancelled() -> None:
    """Unwind the running task if nobody waits for it. A long task should call this often.

    A local process is stopped by a signal. A Dask worker's thread cannot be, so it has to ask.
    """
    is_cancelled = _IS_CANCELLED.get()
    if is_cancelled is not None and is_cancelled():
        raise _Cancelled


def run_cancellable(function: Callable[[T], R], task: T, is_cancelled: Callable[[], bool]) -> R:
    token = _IS_CANCELLED.set(is_cancelled)
    try:
        stop_if_cancelled()
        return function(task)
    except _Cancelled:
        raise WorkerLost("the task was cancelled while it ran; see the Dask scheduler's log") from None
    finally:
        _IS_CANCELLED.reset(token)
