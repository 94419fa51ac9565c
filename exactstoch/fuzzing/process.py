"""A child process that is not trusted to read, to stop writing, or to end."""

import os
import selectors
import signal
import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Literal, TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, quoted
from exactstoch.executor import stop_if_cancelled

MAX_OUTPUT_BYTES = 16 * 2**20
KEPT_ERROR_BYTES = 4096
# The child's own children may hold its pipes open after it has ended, so we also look at the child.
POLL_SECONDS = 0.02
FIRST_PAUSE_SECONDS = 0.0005

Ending: TypeAlias = Literal["line", "exit", "flood", "timeout"]


def clock_seconds(seconds: Rational) -> float:
    """A time as the system's timers take it: at least a millisecond, and at most a year."""
    return min(max(1, int(seconds * 1000)), 365 * 86_400_000) / 1000


@contextmanager
def exit_codes_kept() -> Iterator[None]:
    """While SIGCHLD is ignored, the system discards exit codes. Only the main thread can change that."""
    ignored = hasattr(signal, "SIGCHLD") and signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN
    if not ignored or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        with suppress(ChildProcessError):  # The caller expects no zombies of its own children.
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass


class Child:
    """A command started without a shell, in a process group of its own that `kill` ends."""

    def __init__(self, arguments: Sequence[str], directory: str | None) -> None:
        if os.name != "posix":
            raise InputError("running a command as the suspect needs Linux or macOS; on Windows use WSL")
        their_input, self._input = os.pipe()
        self._output, their_output = os.pipe()
        self._errors, their_errors = os.pipe()
        self._open = {self._input, self._output, self._errors}
        self._printed = bytearray()
        self._complaints = bytearray()
        self._pause = FIRST_PAUSE_SECONDS
        try:
            self._process = subprocess.Popen(
                arguments,
                stdin=their_input,
                stdout=their_output,
                stderr=their_errors,
                cwd=directory,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            self._close(*self._open)
            raise InputError(
                f"cannot start {quoted(arguments[0], 200)}: {getattr(error, 'strerror', None) or error}; "
                "give a program and its arguments as separate words, for no shell reads them"
            ) from None
        finally:
            for end in (their_input, their_output, their_errors):
                os.close(end)
        for end in self._open:
            os.set_blocking(end, False)

    @property
    def exit_code(self) -> int | None:
        """Negative for a signal, and `None` while the child runs."""
        if self._process.returncode is None:
            try:
                # `poll` would report a lost exit code as 0, and a crash would pass.
                ended, status = os.waitpid(self._process.pid, os.WNOHANG)
            except ChildProcessError:
                raise InputError(
                    "the suspect's exit code was lost, because this process ignores or handles SIGCHLD; "
                    "first call signal.signal(signal.SIGCHLD, signal.SIG_DFL), also on any Dask worker"
                ) from None
            if ended:
                self._process.returncode = os.waitstatus_to_exitcode(status)
        return self._process.returncode

    def exchange(self, message: bytes, seconds: Rational, *, last: bool) -> Ending:
        """Send `message` and collect output: to the child's exit if `last`, else to the end of a line."""
        deadline = time.monotonic() + clock_seconds(seconds)
        while True:
            stop_if_cancelled()
            message = self._send(message)
            if last and not message:
                self._close(self._input)
            ended = self.exit_code is not None
            self._receive()
            if len(self._printed) > MAX_OUTPUT_BYTES:
                return "flood"
            if not last and b"\n" in self._printed.lstrip():
                return "line"
            if ended:
                return "exit"
            if time.monotonic() >= deadline:
                return "timeout"
            self._wait(sending=bool(message))

    def take(self) -> tuple[bytes, bytes]:
        """Standard output and the end of standard error, since they were last taken."""
        taken = bytes(self._printed), bytes(self._complaints)
        self._printed.clear()
        self._complaints.clear()
        return taken

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        with suppress(ChildProcessError):  # Members of the group that were handed to us as orphans.
            while True:
                os.waitpid(-self._process.pid, 0)
        self._close(*self._open)

    def _send(self, message: bytes) -> bytes:
        """Write what fits, and return the rest."""
        if not message or self._input not in self._open:
            return b""
        try:
            return message[os.write(self._input, message) :]
        except BlockingIOError:
            return message
        except BrokenPipeError:
            return b""

    def _receive(self) -> None:
        self._drain(self._output, self._printed)
        self._drain(self._errors, self._complaints)
        del self._complaints[:-KEPT_ERROR_BYTES]

    def _drain(self, end: int, into: bytearray) -> None:
        with suppress(BlockingIOError):
            while end in self._open and len(into) <= MAX_OUTPUT_BYTES:
                chunk = os.read(end, 2**16)
                into += chunk
                if not chunk:
                    self._close(end)

    def _wait(self, sending: bool) -> None:
        watched = self._open if sending else self._open - {self._input}
        if not watched:
            time.sleep(self._pause)
            self._pause = min(2 * self._pause, POLL_SECONDS)
            return
        with selectors.DefaultSelector() as selector:
            for end in watched:
                selector.register(end, selectors.EVENT_WRITE if end == self._input else selectors.EVENT_READ)
            selector.select(POLL_SECONDS)

    def _close(self, *ends: int) -> None:
        for end in self._open.intersection(ends):
            self._open.remove(end)
            os.close(end)
