"""Tasks in local processes."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from itertools import count
from multiprocessing.connection import Connection, wait

from exactstoch.errors import InputError, InternalError
from exactstoch.executor.tasks import POLL_SECONDS, Feed, R, T, WorkerLost, available

ATTEMPTS = 3
GRACE_SECONDS = 2


class LocalProcesses:
    """The standard pools lose all their tasks with one worker, and cannot stop a running task."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        waiting, numbers = iter(tasks), count()
        poll = POLL_SECONDS if isinstance(waiting, Feed) else None
        workers: list[_Worker] = []
        replies: dict[int, bytes] = {}
        turn = 0
        try:
            while True:
                busy = [worker for worker in workers if worker.number is not None]
                for task in available(waiting, self._jobs - len(busy), idle=not busy):
                    if len(busy) == len(workers):
                        workers.append(_Worker())
                    busy.append(next(worker for worker in workers if worker.number is None))
                    busy[-1].assign(next(numbers), _pickled(function, task))
                if not busy:
                    return
                ready = wait([worker.pipe for worker in busy], poll if len(busy) < self._jobs else None)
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
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            pipe.send_bytes(_reply(pipe.recv_bytes()))


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, so each stops itself as the parent would have."""
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(GRACE_SECONDS)
        os._exit(1)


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
