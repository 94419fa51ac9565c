"""Progress on standard error, shown only once a run has gone on for a while."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from exactstoch.arithmetic.display import decimal, percent
from exactstoch.cli.common import tell
from exactstoch.core.budget import Progress

_SECOND = 10**9


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    """A listener for a budget: a live line on a terminal, and a line every few seconds in a log."""
    on_terminal = sys.stderr.isatty()
    started = time.monotonic_ns()
    due = started + (1 if on_terminal else 2) * _SECOND
    show: Callable[[str], None] | None = None if on_terminal else tell

    with ExitStack() as stack:

        def listen(progress: Progress) -> None:
            nonlocal due, show
            now = time.monotonic_ns()
            if progress.notice:
                tell(progress.activity)
            elif now >= due:
                due = now + (_SECOND // 5 if on_terminal else 5 * _SECOND)
                show = show or _live_line(stack)
                show(f"{(now - started) // _SECOND} s: {_in_words(progress)}")

        yield listen


def _live_line(stack: ExitStack) -> Callable[[str], None]:
    from rich.console import Console
    from rich.text import Text

    status = stack.enter_context(Console(stderr=True).status(""))
    return lambda line: status.update(Text(f"{line} (Ctrl-C stops and keeps the best so far)"))


def _in_words(progress: Progress) -> str:
    value, bound = progress.value, progress.bound
    parts = [progress.activity]
    if value is not None:
        parts.append(f"best {decimal(value)}")
    if value is not None and bound:
        parts.append(f"gap {percent(abs((bound - value) / bound))}")
    return ", ".join(parts)
