"""Tasks on a Dask cluster."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from exactstoch.core.phrases import printable
from exactstoch.errors import InputError, quoted
from exactstoch.executor.tasks import POLL_SECONDS, Feed, R, T, WorkerLost, available, run_cancellable

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 10

_ONE_TASK = threading.Lock()
_ADVICE = "give the address that `dask scheduler` printed"


@contextmanager
def open_cluster(address: str) -> Iterator["DaskCluster"]:
    with _connect(address) as client:
        if not client.nthreads():
            logging.getLogger(__name__).warning("The Dask cluster has no worker yet; waiting for one.")
        yield DaskCluster(client)


class DaskCluster:
    """The scheduler itself gives a dead worker's tasks to another."""

    def __init__(self, client: "Client") -> None:
        self._client = client

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        from distributed import KilledWorker
        from distributed.comm.core import CommClosedError

        waiting = iter(tasks)
        running: deque[Future[R]] = deque()
        try:
            while True:
                window = self._window()
                for task in available(waiting, max(0, window - len(running)), idle=not running):
                    running.append(self._client.submit(_alone, function, task, pure=False))
                if not running:
                    return
                if isinstance(waiting, Feed) and len(running) < window and not _ends_soon(running[0]):
                    continue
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


def _ends_soon(future: "Future[R]") -> bool:
    with suppress(TimeoutError):
        future.exception(POLL_SECONDS)
    return bool(future.done())


def _alone(function: Callable[[T], R], task: T) -> R:
    """A worker's threads take turns: a planted fault and Arb's precision hold for its whole process."""
    from distributed import get_worker

    worker = get_worker()
    state = worker.state.tasks.get(worker.get_current_task())
    with _ONE_TASK:
        # The worker marks a running task so when its client cancels it, and when its client dies.
        return run_cancellable(function, task, lambda: state is None or state.state == "cancelled")


def _connect(address: str) -> "Client":
    if not address.strip():  # Dask would choose an address of its own.
        raise InputError(f"--scheduler is empty; {_ADVICE}")
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with: pip install "exactstoch[dask]"') from None
    place = quoted(address, 100)
    try:
        role = _role_at(address)
        if role == "Scheduler":
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask refuses an address with errors of many types.
        secure = address.startswith(("tls://", "wss://"))
        advice = ", and set the client's certificates under distributed.comm.tls in Dask's configuration"
        raise InputError(
            f"no Dask scheduler answers at {place} ({printable(str(error) or repr(error))}); "
            f"{_ADVICE}{advice * secure}"
        ) from None
    raise InputError(f"{place} is a Dask {printable(role.lower())}, not a scheduler; {_ADVICE}")


def _role_at(address: str) -> str:
    """What the server there says it is. A client that tried a worker would fail obscurely, and late."""
    import asyncio

    from distributed import Security
    from distributed.core import rpc

    async def ask() -> str:
        security = Security().get_connection_args("client")
        async with rpc(address, connection_args=security, timeout=CONNECT_SECONDS) as server:
            return str((await asyncio.wait_for(server.identity(), 2 * CONNECT_SECONDS))["type"])

    # The caller's thread may have an event loop already, as a notebook's has.
    pool = ThreadPoolExecutor(1)
    try:
        return pool.submit(asyncio.run, ask()).result()
    finally:
        pool.shutdown(wait=False)
