"""Options as callers give them, checked."""

from collections.abc import Callable
from typing import SupportsIndex, TypeVar, get_args

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Progress
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.solutions import as_index
from exactstoch.core.tolerance import Against, Tolerance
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


def tolerance(
    tolerance: Number | float = 0,
    absolute_tolerance: Number | float = 0,
    no_correlation: bool = False,
    no_optimality: bool = False,
    exact_indices: bool = False,
    against: Against = "optimum",
) -> Tolerance:
    """The inverse of `Tolerance.keywords`."""
    with located("absolute tolerance"):
        amount = exact_or_decimal(absolute_tolerance)
    if amount < 0:
        raise InputError(f"the absolute tolerance is {readable(amount)}; give a number, 0 or more")
    flags = {"no_correlation": no_correlation, "no_optimality": no_optimality, "exact_indices": exact_indices}
    for name, flag in flags.items():
        if not isinstance(flag, bool):
            raise InputError(f"{name} is {quoted(flag)}; give true or false")
    if one_of("against", against, get_args(Against)) == "prophet" and no_optimality:
        raise InputError("--against prophet sets a goal, and --no-optimality says there is none; keep one")
    return Tolerance(share("tolerance", tolerance), amount, against=against, **flags)


def require_applicable(tolerance: Tolerance, problem: ProblemName) -> None:
    fitted = tolerance.fitted(problem)
    for misplaced, option, owner in (
        (tolerance.no_correlation != fitted.no_correlation, "--no-correlation", "rounding"),
        (tolerance.exact_indices != fitted.exact_indices, "--exact-indices", "pandora-recall"),
        (tolerance.against != fitted.against, "--against prophet", "the prophet problems"),
    ):
        if misplaced:
            raise InputError(f"{option} is for {owner}, not for {problem}; leave it out")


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
