"""Ending the processes that escape a suspect's process group, as a daemon does."""

import ctypes
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PR_SET_CHILD_SUBREAPER = 36


@contextmanager
def orphans_ended() -> Iterator[None]:
    """On Linux, adopt the descendants whose parents die, and kill them on leaving.

    Adoption changes the whole process, so this is for the command line and not for the library.
    """
    if sys.platform != "linux":
        yield
        return
    earlier = _children_in_other_sessions()
    _adopt(True)
    try:
        yield
    finally:
        # Killing one hands us its children in turn.
        while strays := _children_in_other_sessions() - earlier:
            for stray in strays:
                earlier |= set() if _kill(stray) else {stray}
        _adopt(False)


def _adopt(enabled: bool) -> None:
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (enabled, 0, 0, 0)))


def _kill(child: int) -> bool:
    try:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    except OSError:
        return False
    return True


def _children_in_other_sessions() -> set[int]:
    """Every suspect starts a session, and none of its descendants can rejoin ours."""
    found: set[int] = set()
    for listing in Path("/proc/self/task").glob("*/children"):
        with suppress(OSError):
            found |= {pid for pid in map(int, listing.read_text().split()) if os.getsid(pid) != os.getsid(0)}
    return found
