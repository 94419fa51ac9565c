"""Standard streams that are closed, full or unread, none of which may interrupt a command.

Python answers a failed write with an exception, and click with exit code 1, wherever the write
happens: in `--help`, in a progress line, or between a result and its certificate. The streams made
here never raise. They remember the first failure, and the command's end decides what it means.

A stream's state never makes exit 1, and never keeps a file from being written. A closed standard error, or
a reader such as `head` that leaves early, does not change the exit code. A standard output that is closed
or full is exit 2, and so is a closed standard input when - names it.
"""

import io
import os
import sys
from typing import TYPE_CHECKING, TextIO

from exactstoch.formats.output import write_all

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class _Outlet(io.RawIOBase):
    """Writes to a descriptor until a write fails, and drops everything from then on."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self.failure: OSError | None = None

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def write(self, data: "ReadableBuffer", /) -> int:
        content = bytes(data)
        if self.failure is None:
            try:
                write_all(self._descriptor, content)
            except OSError as error:
                self.failure = error
        return len(content)


def guard_streams() -> None:
    """Replace this process's standard output and error by streams that never raise."""
    _reserve_closed_descriptors()
    sys.stdout, sys.stderr = _guarded(sys.stdout, 1), _guarded(sys.stderr, 2)


def output_failure() -> OSError | None:
    """Why standard output takes no more. A command that prints without end should then stop."""
    outlet = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return outlet.failure if isinstance(outlet, _Outlet) else None


def _reserve_closed_descriptors() -> None:
    """Otherwise the next file to be opened would get the number of a stream, and its text.

    Each is opened in the wrong direction, so that using it still fails as on a closed one.
    """
    for descriptor, direction in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_RDONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            os.set_inheritable(os.open(os.devnull, direction), True)  # It gets the lowest free number.


def _guarded(stream: TextIO | None, descriptor: int) -> TextIO:
    if stream is not None and not _is_plain(stream, descriptor):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", newline="\n")
        return stream
    encoding = None if stream is None else stream.encoding
    buffer = io.BufferedWriter(_Outlet(descriptor))
    return io.TextIOWrapper(buffer, encoding, "backslashreplace", newline="\n", line_buffering=True)


def _is_plain(stream: TextIO, descriptor: int) -> bool:
    """Whether it only writes bytes to the descriptor, unlike a Windows console or a caller's own stream."""
    buffer = getattr(stream, "buffer", None)
    raw = getattr(buffer, "raw", buffer)
    return isinstance(raw, io.FileIO) and raw.fileno() == descriptor
