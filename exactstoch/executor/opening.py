"""What every executor does, and the choice of one.

Results come in the order of the tasks, so a caller's output does not depend on where they ran.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Protocol

from exactstoch.errors import InputError
from exactstoch.executor.cluster import open_cluster
from exactstoch.executor.local import LocalProcesses
from exactstoch.executor.tasks import R, T


class Executor(Protocol):
    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        """`function(task)` for each task, in order. An exception is raised in its task's turn.

        A task whose worker dies is run again, so it must be safe to repeat. The function, the
        tasks and the results must pickle. A process runs one task at a time. Closing the generator
        drops the tasks that are left. On a cluster, one that is running ends when it next calls
        `stop_if_cancelled`. If the tasks are a `Feed`, no result waits for the next task to arrive.
        """


@contextmanager
def open_executor(jobs: int = 1, scheduler: str | None = None) -> Iterator[Executor]:
    """The executor that the options `--jobs` and `--scheduler` ask for."""
    if jobs < 1:
        raise InputError(f"--jobs is {jobs}; give 1 or more")
    if scheduler is None:
        yield InProcess() if jobs == 1 else LocalProcesses(jobs)
    elif jobs != 1:
        raise InputError("--jobs and --scheduler exclude each other; give one of them")
    else:
        with open_cluster(scheduler) as cluster:
            yield cluster


class InProcess:
    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        for task in tasks:
            yield function(task)
