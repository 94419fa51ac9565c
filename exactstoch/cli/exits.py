"""The exit codes. This module imports no dependency, so it can give the code for one that is broken."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

_REFUSALS = ("failed to map segment", "Cannot allocate memory", "cannot allocate memory")


class Exit(IntEnum):
    ESTABLISHED = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    OUR_FAULT = 4


@contextmanager
def starting() -> Iterator[None]:
    """Leave if an import inside fails. Python would leave with 1, which here means "refuted"."""
    try:
        yield
    except KeyboardInterrupt:
        message, code = "undecided: interrupted", Exit.UNDECIDED
    except BaseException as error:
        if isinstance(error, MemoryError) or is_refusal_of_memory(error):
            message, code = "undecided: the system has too little memory to start", Exit.UNDECIDED
        else:
            advice = "exactstoch cannot start. Install it again, with its dependencies."
            message, code = traceback.format_exc() + advice, Exit.OUR_FAULT
    else:
        return
    with suppress(OSError):
        os.write(2, f"{message}\n".encode(errors="backslashreplace"))
    sys.exit(code)


def is_refusal_of_memory(error: BaseException) -> bool:
    """Whether a library could not be loaded, or a process started, for lack of memory."""
    return isinstance(error, ImportError | OSError) and any(words in str(error) for words in _REFUSALS)
