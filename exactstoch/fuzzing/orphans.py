"""Ending the processes that escape a suspect's process group, as a daemon does."""

import ctypes
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PR_SET_CHILD_SUBREAPER = 36
PR_GET_CHILD_SUBREAPER = 37


@contextmanager
def orphans_ended() -> Iterator[None]:
    """On Linux, adopt the descendants whose parents die, and kill them on leaving.

    Adoption changes the whole process, so this is for the command line and not for the library.
    """
    if sys.platform != "linux":
        yield
        return
    earlier = _children_in_other_sessions()
    was_adopting = _adopt(True)
    try:
        yield
    finally:
        # Killing one hands us its children in turn.
        while strays := _children_in_other_sessions() - earlier:
            for stray in strays:
                if not _kill(stray):
                    earlier.add(stray)
        _adopt(was_adopting)


def _adopt(enabled: bool) -> bool:
    """Turn adoption on or off, and say whether it was on."""
    prctl, before, unused = ctypes.CDLL(None).prctl, ctypes.c_int(), [ctypes.c_ulong(0)] * 3
    prctl(PR_GET_CHILD_SUBREAPER, ctypes.byref(before), *unused)
    prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(enabled), *unused)
    return bool(before.value)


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
