"""Running independent tasks in this process, in local processes, or on a Dask cluster.

Results come in the order of the tasks, so a caller's output does not depend on where they ran.
"""

import logging
import multiprocessing
import pickle
import signal
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import TYPE_CHECKING, Protocol, TypeVar

from exactstoch.core.phrases import printable
from exactstoch.errors import ExactstochError, InputError, InternalError, quoted

if TYPE_CHECKING:
    from distributed import Client, Future

T = TypeVar("T")
R = TypeVar("R")

ATTEMPTS = 3
CONNECT_SECONDS = 10
GRACE_SECONDS = 2

_ONE_TASK = threading.Lock()


class WorkerLost(ExactstochError):
    """A task cannot be finished: every worker that was given it died, or the cluster is gone."""


class Executor(Protocol):
    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        """`function(task)` for each task, in order. An exception is raised in its task's turn.

        A task whose worker dies is run again, so it must be safe to repeat. The function, the
        tasks and the results must pickle. A process runs one task at a time. Closing the generator
        drops the tasks that are left.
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
        with _connect(scheduler) as client:
            if not client.nthreads():
                logging.getLogger(__name__).warning("The Dask cluster has no worker yet; waiting for one.")
            yield DaskCluster(client)


class InProcess:
    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        for task in tasks:
            yield function(task)


class LocalProcesses:
    """The standard pools lose all their tasks with one worker, and cannot stop a running task."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        waiting = enumerate(tasks)
        workers: list[_Worker] = []
        replies: dict[int, bytes] = {}
        turn = 0
        try:
            while True:
                busy = [worker for worker in workers if worker.number is not None]
                for number, task in islice(waiting, self._jobs - len(busy)):
                    if len(busy) == len(workers):
                        workers.append(_Worker())
                    busy.append(next(worker for worker in workers if worker.number is None))
                    busy[-1].assign(number, _pickled(function, task))
                if not busy:
                    return
                ready = wait([worker.pipe for worker in busy])
                for worker in [worker for worker in busy if worker.pipe in ready]:
                    worker.collect(replies)
                while turn in replies:
                    result, error = pickle.loads(replies.pop(turn))
                    if error is not None:
                        raise error
                    yield result
                    turn += 1
        finally:
            for worker in workers:
                worker.stop()


class _Worker:
    """A process, replaced when it dies, and the task that it holds."""

    def __init__(self) -> None:
        self.number: int | None = None
        self._start()

    def assign(self, number: int, message: bytes, attempt: int = 1) -> None:
        self.number, self._message, self._attempt = number, message, attempt
        with suppress(OSError):  # A dead worker shows as the end of its pipe in `collect`.
            self.pipe.send_bytes(message)

    def collect(self, replies: dict[int, bytes]) -> None:
        if self.number is None:
            return
        try:
            replies[self.number] = self.pipe.recv_bytes()
        except (EOFError, OSError):
            self.stop()
            self._start()
            if self._attempt < ATTEMPTS:
                self.assign(self.number, self._message, self._attempt + 1)
                return
            lost = WorkerLost(f"{ATTEMPTS} workers in a row died on one task; run without --jobs to see why")
            replies[self.number] = pickle.dumps((None, lost))
        self.number = None

    def stop(self) -> None:
        self.pipe.close()
        if self.number is not None:
            self._process.terminate()
        self._process.join(GRACE_SECONDS)
        self._process.kill()
        self._process.join()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()


def _serve(pipe: Connection) -> None:
    # Ctrl-C is the parent's to handle. Its SIGTERM unwinds the task, which can then clean up.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            pipe.send_bytes(_reply(pipe.recv_bytes()))


def _reply(message: bytes) -> bytes:
    try:
        function, task = pickle.loads(message)
        return pickle.dumps((function(task), None))
    except Exception as error:
        # A traceback does not pickle.
        error.add_note("In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)).rstrip())
        with suppress(Exception):
            reply = pickle.dumps((None, error))
            pickle.loads(reply)
            return reply
        return pickle.dumps((None, InternalError("".join(traceback.format_exception(error)))))


def _pickled(function: Callable[[T], R], task: T) -> bytes:
    try:
        return pickle.dumps((function, task))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"the work cannot be sent to another process ({error}); "
            "define the function at the top level of a module, or use one job"
        ) from None


class DaskCluster:
    """The scheduler itself gives a dead worker's tasks to another."""

    def __init__(self, client: "Client") -> None:
        self._client = client

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        from distributed import KilledWorker
        from distributed.comm.core import CommClosedError

        futures = (self._client.submit(_alone, function, task, pure=False) for task in tasks)
        running: deque[Future[R]] = deque()
        try:
            while True:
                running.extend(islice(futures, max(0, self._window() - len(running))))
                if not running:
                    return
                yield running[0].result()
                running.popleft()
        except KilledWorker:
            raise WorkerLost(
                "every Dask worker that was given one task died; see the workers' logs"
            ) from None
        except Exception as error:
            if isinstance(error, CancelledError | CommClosedError) or not self._connected():
                raise WorkerLost("the Dask scheduler went away, or cancelled the work; see its log") from None
            raise
        finally:
            if self._connected():
                self._client.cancel(list(running))

    def _window(self) -> int:
        """How many tasks to have out. A cluster without workers may grow once it has some."""
        return 2 * max(1, sum(self._client.nthreads().values()))

    def _connected(self) -> bool:
        return self._client.status == "running"


def _alone(function: Callable[[T], R], task: T) -> R:
    """A worker's threads take turns: a planted fault and Arb's precision hold for its whole process."""
    with _ONE_TASK:
        return function(task)


def _connect(address: str) -> "Client":
    if not address.strip():  # Dask would choose an address of its own.
        raise InputError("--scheduler is empty; give the address that `dask scheduler` printed")
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with: pip install "exactstoch[dask]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {quoted(address, 100)} ({printable(str(error))}); "
            "give the address that `dask scheduler` printed"
        ) from None
