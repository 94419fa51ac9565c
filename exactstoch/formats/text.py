"""Bytes from a file or standard input, and the text in them."""

import codecs
import os
import sys
from collections.abc import Callable
from typing import TypeAlias

from exactstoch.errors import InputError, quoted
from exactstoch.limits import MAX_FILE_BYTES

FilePath: TypeAlias = str | os.PathLike[str]
Notify: TypeAlias = Callable[[str], None]

# The UTF-32 marks come first, because one of them starts with a UTF-16 mark.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def ignore(message: str) -> None:
    """The `Notify` of a caller who wants no notices."""


def source_name(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: FilePath) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("is closed; redirect it, or name a file")
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                _require_size(os.fstat(file.fileno()).st_size)
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path") from None
    _require_size(len(data))
    return data


def _require_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MiB; give a smaller file")


def decode(data: bytes, encoding: str | None = None, notify: Notify = ignore, other_fix: str = "") -> str:
    """Text by its byte-order mark, else as `encoding`, else as UTF-16, UTF-8 or Windows-1252."""
    chosen = marked_encoding(data) or encoding or _unmarked_encoding(data, notify)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(f"{quoted(chosen)} is not a text encoding; try --encoding cp1252") from None
    except ValueError as error:
        place = f"byte {error.start}" if isinstance(error, UnicodeDecodeError) else "the text"
        raise InputError(f"{place} is not {chosen}; save it as UTF-8{other_fix}") from None
    # Old Windows tools end a file with Ctrl-Z, and re-saving can stack byte-order marks.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\0" in text:
        raise InputError("is not text: it holds a NUL; save it as JSON, CSV, TSV or .xlsx")
    return text


def marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_encoding(data: bytes, notify: Notify) -> str:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 4 > len(data[:400]):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if not data.decode("utf-8", "ignore").isascii():
            # Some of it is UTF-8, so it is damaged or mixed: a code page would split one name into two.
            return "utf-8"
        notify("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding")
        return "cp1252"
    return "utf-8"
