"""The lines of a file or a pipe, each handed over as soon as it is whole."""

import codecs
import io
import select
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, cast

from exactstoch.errors import InputError
from exactstoch.formats.text import FilePath, marked_encoding, source_name
from exactstoch.limits import MAX_FILE_BYTES

# More than a stream's own buffer, so that a read leaves nothing there for `select` to miss.
_CHUNK_BYTES = 1 << 20
_LONGEST_MARK = 4


class Line(NamedTuple):
    """Lines are numbered from 1. `content` is `None` if the line is longer than `MAX_FILE_BYTES`."""

    number: int
    content: bytes | None


class Lines:
    """An iterator that can also tell whether asking it would wait. UTF-16 and UTF-32 become UTF-8."""

    def __init__(self, stream: io.BufferedIOBase, name: str) -> None:
        self._stream, self._name = stream, name
        self._whole: deque[Line] = deque()
        self._partial: bytearray | None = bytearray()
        self._head: bytes | None = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._count, self._ended = 0, False

    def __iter__(self) -> "Lines":
        return self

    def __next__(self) -> Line:
        while not (self._whole or self._ended):
            self._read()
        if not self._whole:
            raise StopIteration
        return self._whole.popleft()

    def ready(self) -> bool:
        """Whether the next line, or the end, can be had without waiting for the writer."""
        while not (self._whole or self._ended) and self._has_input():
            self._read()
        return bool(self._whole) or self._ended

    def _has_input(self) -> bool:
        try:
            return self._stream.seekable() or bool(select.select([self._stream], [], [], 0)[0])
        except OSError:  # Windows cannot ask this of a pipe.
            return False

    def _read(self) -> None:
        try:
            chunk = self._stream.read1(_CHUNK_BYTES)
            self._ended = not chunk
            first, *others = self._as_narrow_text(chunk).split(b"\n")
        except OSError as error:
            raise InputError(f"{self._name}: cannot be read ({error.strerror}); check the path") from None
        except UnicodeError:
            raise InputError(
                f"{self._name}: is not what its byte-order mark says; save it as UTF-8"
            ) from None
        self._extend(first)
        for piece in others:
            self._end_line()
            self._extend(piece)
        if self._ended and self._partial != bytearray():
            self._end_line()

    def _as_narrow_text(self, chunk: bytes) -> bytes:
        """The chunk in an encoding in which the byte of a line end means nothing else."""
        if self._head is not None:
            chunk = self._head = self._head + chunk
            if len(chunk) < _LONGEST_MARK and not (self._ended or b"\n" in chunk):
                return b""
            self._head, marked = None, marked_encoding(chunk)
            if marked not in (None, "utf-8"):
                self._decoder = codecs.getincrementaldecoder(str(marked))()
        return chunk if self._decoder is None else self._decoder.decode(chunk, self._ended).encode()

    def _extend(self, piece: bytes) -> None:
        if self._partial is not None and len(self._partial) + len(piece) <= MAX_FILE_BYTES:
            self._partial += piece
        else:
            self._partial = None

    def _end_line(self) -> None:
        self._count += 1
        self._whole.append(Line(self._count, None if self._partial is None else bytes(self._partial)))
        self._partial = bytearray()


@contextmanager
def open_lines(path: FilePath) -> Iterator[Lines]:
    """The lines of a file, or of standard input for -."""
    name = source_name(path)
    if path == "-":
        if sys.stdin is None:
            raise InputError(f"{name}: is closed; redirect it, or name a file")
        yield Lines(cast(io.BufferedIOBase, sys.stdin.buffer), name)
        return
    try:
        file = open(path, "rb")  # noqa: SIM115 - Only a failure to open is the path's fault.
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror}); check the path") from None
    with file:
        yield Lines(file, name)
