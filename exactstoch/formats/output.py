"""The one writer of every file. Only a file's content changes, and a failure leaves the old content.

A destination is an open descriptor such as /dev/stdout, a pipe or a device, or a regular file. Only
the last is replaced, and only if the new file can stand in for it in all else.

- A descriptor is written after what its stream already holds, so `>> log` keeps the log.
- A new file, or an ordinary old one, is written whole or not at all.
- A file is written in place if it has hard links, is in a folder that takes no new file, or has an owner
  that we cannot give. A disk without room for the new length then leaves the old content, but a crash
  during the write may not.
- A symbolic link is followed, and stays a link.
"""

import errno
import os
import select
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from exactstoch.errors import InputError
from exactstoch.formats.text import FilePath

_MOST_LINKS = 40
# How the system refuses a new file in a folder, its owner or attributes, or a rename onto a mount point.
_CANNOT_REPLACE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY, errno.EINVAL, errno.ENOTSUP)


def require_destinations(paths: Iterable[FilePath | None], sources: Iterable[FilePath | None] = ()) -> None:
    """Refuse unusable destinations, and those that are a source or each other. `None` is passed over."""
    taken = {_identity(source) for source in sources if source is not None and source != "-"}
    for path in paths:
        if path is None:
            continue
        require_writable(path)
        if _descriptor(path) is None and not _is_special(path):
            if _identity(path) in taken:
                raise InputError(
                    f"{os.fspath(path)}: writing it would destroy another file of this run; "
                    "choose another path"
                )
            taken.add(_identity(path))


def require_writable(path: FilePath) -> None:
    """Refuse an unusable destination before the work that would be lost with it."""
    _require_file_name(path)
    with _explained(path):
        if (descriptor := _descriptor(path)) is not None:
            import fcntl  # Windows has neither this module nor such paths.

            if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
                raise _refusal(errno.EBADF)
        elif (status := _status(path)) is None:
            _try_folder(Path(os.path.realpath(path)).parent)
        elif stat.S_ISREG(status.st_mode):
            os.close(os.open(path, os.O_WRONLY))
        elif stat.S_ISSOCK(status.st_mode) or not os.access(path, os.W_OK):
            # Opening a pipe to try it would wait for its reader, and then tell it that all is said.
            raise _refusal(errno.EACCES)


def make_directory(directory: FilePath) -> None:
    """Make sure that the directory exists, and that files can be made in it."""
    with _explained(directory, "cannot be made a directory"):
        os.makedirs(directory, exist_ok=True)
    with _explained(directory):
        _try_folder(Path(directory))


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Give the file this content, keeping its owner, its permissions and its other names."""
    data = content.encode() if isinstance(content, str) else content
    _require_file_name(path)
    with _explained(path):
        if (descriptor := _descriptor(path)) is not None:
            _continue_stream(descriptor, data)
        elif _is_special(path):
            Path(path).write_bytes(data)
        else:
            _write_regular(Path(os.path.realpath(path)), data)


def write_all(descriptor: int, data: bytes) -> None:
    """Write every byte, also to a pipe that its other users have made non-blocking."""
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            select.select([], [descriptor], [])


def _require_file_name(path: FilePath) -> None:
    name = os.fspath(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not the name of a file; choose another path")
    if os.path.isdir(name):
        raise InputError(f"{name}: is a directory; name a file")
    if os.path.basename(name) in ("", os.curdir, os.pardir):
        raise InputError(f"{name}: is the name of a directory; name a file")
    if not os.path.isdir(os.path.dirname(name) or os.curdir):
        raise InputError(f"{name}: its directory does not exist; create it, or choose another path")


@contextmanager
def _explained(path: FilePath, what: str = "cannot be written") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {what} ({error.strerror}); choose another path") from None


def _refusal(code: int) -> OSError:
    return OSError(code, os.strerror(code))


def _status(path: FilePath) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _is_special(path: FilePath) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _identity(path: FilePath) -> tuple[int, int] | str:
    """The same for all names of one file, hard links among them."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


def _descriptor(path: FilePath) -> int | None:
    """The descriptor that a path such as /dev/stdout or /dev/fd/3 stands for."""
    if os.name != "posix":
        return None
    folders, name = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}, os.fspath(path)
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isascii() and last.isdigit() and len(last) < 10 and os.path.realpath(folder) in folders:
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _continue_stream(descriptor: int, data: bytes) -> None:
    """Opening the path anew would start from the beginning of a file that the shell opened with >>."""
    stream = {1: sys.stdout, 2: sys.stderr}.get(descriptor)
    if stream is None:
        write_all(descriptor, data)
        return
    with suppress(BrokenPipeError):  # As with all else that is printed, its reader may leave early.
        stream.flush()
        write_all(descriptor, data)


def _write_regular(target: Path, data: bytes) -> None:
    old = _status(target)
    if old is None or old.st_nlink == 1:
        try:
            _replace(target, old, data)
            return
        except OSError as error:
            if old is None or error.errno not in _CANNOT_REPLACE:
                raise
    _overwrite(target, data)


def _replace(target: Path, old: os.stat_result | None, data: bytes) -> None:
    partial = _unused_name(target.parent)
    try:
        with partial.open("xb") as file:
            if old is not None:
                _copy_rights(target, old, partial)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        with suppress(OSError):
            partial.unlink()


def _copy_rights(source: Path, old: os.stat_result, copy: Path) -> None:
    new = copy.stat()
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        os.chown(copy, old.st_uid, old.st_gid)
    if sys.platform == "linux":  # Access control lists are kept in extended attributes.
        for name in os.listxattr(source):
            os.setxattr(copy, name, os.getxattr(source, name))
    copy.chmod(stat.S_IMODE(old.st_mode))


def _overwrite(target: Path, data: bytes) -> None:
    """Write into the file itself. Its new end goes first, so that a full disk harms none of the old."""
    descriptor = os.open(target, os.O_WRONLY | getattr(os, "O_BINARY", 0))
    try:
        size = os.lseek(descriptor, 0, os.SEEK_END)
        try:
            write_all(descriptor, data[size:])
            os.fsync(descriptor)
        except BaseException:
            os.ftruncate(descriptor, size)
            raise
        os.lseek(descriptor, 0, os.SEEK_SET)
        write_all(descriptor, data[:size])
        os.ftruncate(descriptor, len(data))
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _try_folder(folder: Path) -> None:
    """Make a file there and remove it. Permissions alone do not tell, least of all for root."""
    probe = _unused_name(folder)
    probe.touch(exist_ok=False)
    probe.unlink()


def _unused_name(folder: Path) -> Path:
    return folder / f".exactstoch-{os.urandom(8).hex()}.partial"
