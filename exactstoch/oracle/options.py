"""Options as callers give them, checked."""

from collections.abc import Callable
from typing import SupportsIndex, TypeVar

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Progress
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.solutions import as_index
from exactstoch.core.tolerance import Tolerance
from exactstoch.errors import InputError, located, quoted
from exactstoch.oracle.allowance import Allowance

T = TypeVar("T")


class _Omitted(int):
    """The 0 of an epsilon that was not given."""


OMITTED = _Omitted(0)
# What an omitted epsilon is when some law has infinitely many values.
LAW_EPSILON = Rational(1, 10**6)


def epsilon_for(problem: Problem[object, object], given: Number | float) -> Rational:
    return share("epsilon", given) if problem._is_finite else law_epsilon(given)


def epsilon_for_many(given: Number | float) -> Number | float:
    """An epsilon that is checked before any instance is known. If it was omitted, it stays so."""
    return given if isinstance(given, _Omitted) else share("epsilon", given)


def law_epsilon(given: Number | float) -> Rational:
    if isinstance(given, _Omitted):
        return LAW_EPSILON
    if not (epsilon := share("epsilon", given)):
        raise InputError(
            "epsilon is 0, but with a law that has infinitely many values the optimum is only enclosed; "
            f"give a positive epsilon, or leave it out for {LAW_EPSILON}"
        )
    return epsilon


def share(name: str, given: Number | float) -> Rational:
    """An epsilon or a tolerance. At 1 or more it would let anything pass."""
    with located(name):
        value = exact_or_decimal(given)
    if not 0 <= value < 1:
        raise InputError(f"{name} is {readable(value)}; give a number from 0 up to, but not including, 1")
    return value


def tolerance(relative: Number | float, absolute: Number | float, no_correlation: bool) -> Tolerance:
    with located("absolute tolerance"):
        amount = exact_or_decimal(absolute)
    if amount < 0:
        raise InputError(f"the absolute tolerance is {readable(amount)}; give a number, 0 or more")
    if not isinstance(no_correlation, bool):
        raise InputError(f"no_correlation is {quoted(no_correlation)}; give true or false")
    return Tolerance(share("tolerance", relative), amount, no_correlation)


def require_applicable(tolerance: Tolerance, problem: ProblemName) -> None:
    if tolerance.no_correlation and problem != "rounding":
        raise InputError(f"--no-correlation is for rounding, not for {problem}; leave it out")


def one_of(name: str, given: T, choices: tuple[T, ...]) -> T:
    if given not in choices:
        raise InputError(f"{name} is {quoted(given)}; choose one of {', '.join(map(str, choices))}")
    return given


def integer(name: str, given: object) -> int:
    if not isinstance(number := as_index(given), int) or isinstance(given, bool):
        raise InputError(f"{name} is {quoted(given)}; give an integer")
    return number


def budget(
    time_limit: Number | float | None,
    memory_limit: SupportsIndex,
    listener: Callable[[Progress], None] | None = None,
    *,
    whole_process: bool = False,
) -> Allowance:
    with located("time limit"):
        seconds = None if time_limit is None else exact_or_decimal(time_limit)
    if seconds is not None and seconds < 0:
        raise InputError(f"the time limit is {readable(seconds)}; give a number of seconds, 0 or more")
    memory_mib = whole_number(memory_limit, "the memory limit in MiB")
    return Allowance(seconds, memory_mib, listener, whole_process=whole_process)
