"""Writing a file whole or not at all."""

import os
import shutil
from pathlib import Path

from exactstoch.errors import InputError
from exactstoch.formats.text import FilePath


def require_writable(path: FilePath) -> None:
    """Refuse an unusable destination before the work that would be lost with it."""
    target = Path(os.path.realpath(path))
    if os.path.isdir(target):
        raise InputError(f"{os.fspath(path)}: is a directory; name a file")
    if not os.path.isdir(target.parent):
        raise InputError(
            f"{os.fspath(path)}: its directory does not exist; create it, or choose another path"
        )
    if not os.access(path if os.path.exists(path) else target.parent, os.W_OK):
        raise InputError(f"{os.fspath(path)}: cannot be written; choose another path")


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device must be written to, not replaced.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: cannot be written ({error.strerror}); choose another path"
        ) from None


def _replace(target: Path, data: bytes) -> None:
    partial = target.with_name(f".exactstoch-{os.urandom(8).hex()}.partial")
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
