"""What a task and its caller share, wherever the task runs."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from itertools import islice
from typing import Protocol, TypeVar, runtime_checkable

from exactstoch.errors import ExactstochError

T = TypeVar("T")
R = TypeVar("R")

# While a worker is free and the next task has not arrived, this often we look for it.
POLL_SECONDS = 0.02

_IS_CANCELLED: ContextVar[Callable[[], bool] | None] = ContextVar("is_cancelled", default=None)


class WorkerLost(ExactstochError):
    """A task cannot be finished: every worker that was given it died, or the cluster is gone."""


class _Cancelled(BaseException):
    """Not an `Exception`, which the task might take for a finding."""


@runtime_checkable
class Feed(Protocol):
    """An iterator of tasks that arrive over time. The next may come only in reply to our last result."""

    def ready(self) -> bool:
        """Whether the next task, or the end, can be had without waiting."""


def available(tasks: Iterator[T], most: int, *, idle: bool) -> Iterator[T]:
    """Up to `most` tasks. A `Feed` is waited for only if the caller is `idle`, and so owes no result."""
    if not isinstance(tasks, Feed):
        yield from islice(tasks, most)
        return
    for count in range(most):
        if not ((idle and count == 0) or tasks.ready()):
            return
        yield from islice(tasks, 1)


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
