"""The errors that exactstoch raises on purpose. A violated claim is in `claims`."""

from decimal import Decimal


class ExactstochError(Exception):
    """The base of every error of ours."""


class InputError(ExactstochError, ValueError):
    """An instance, file or option cannot be used. The message gives the place and the fix."""


class InfeasibleSolution(ExactstochError, ValueError):
    """A solution breaks the constraint that the message names."""


class InvalidProof(ExactstochError):
    """A proof does not establish what its result says. The message names the step that fails."""


class InternalError(ExactstochError):
    """A fault of ours, such as a solver's result that its own checker refuses."""


class LimitReached(ExactstochError):
    """A limit on time or memory came first. Solvers catch this and return what they have proved so far."""


# What a fault in our own code raises. Anything else, such as a host's TimeoutError, is never caught.
OUR_FAULTS = (
    ExactstochError,
    ArithmeticError,
    AttributeError,
    LookupError,
    StopIteration,
    TypeError,
    ValueError,
)


def require(condition: bool, fault: str) -> None:
    """A step of a checker."""
    if not condition:
        raise InvalidProof(fault)


class located:
    """A context that puts `place` in front of any input error raised inside.

    Readers enter one for each variable or job, and a class is three times as quick as a generator.
    """

    def __init__(self, place: str) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self._place}: {error}") from None


def quoted(value: object, width: int = 40) -> str:
    """A user's value as a message shows it: escaped, and cut when long."""
    if isinstance(value, int) and value.bit_length() > 4 * width:
        return f"an integer of {value.bit_length()} bits"
    if isinstance(value, str):
        value = value[: width + 1]
    text = str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= width + 2 else f"{text[:width]}..."
