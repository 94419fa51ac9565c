"""Assertions whose failures give the instance, the reason and a right answer."""

from collections.abc import Callable, Collection, Iterable
from typing import TypedDict, Unpack

from exactstoch.arithmetic.parsing import Number
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.formats.instances import write_instance
from exactstoch.formats.text import FilePath
from exactstoch.fuzzing.answers import answer_bytes
from exactstoch.fuzzing.campaign import fuzz
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.report import Report, failure_of
from exactstoch.fuzzing.shape import Shape, TraitName
from exactstoch.fuzzing.suspects import Reply, Solver
from exactstoch.fuzzing.trial import DEFAULT_TIMEOUT_SECONDS, Standard, judged
from exactstoch.fuzzing.user_instances import Source
from exactstoch.limits import DEFAULT_TIME_LIMIT_SECONDS
from exactstoch.oracle.options import tolerance as checked_tolerance


class FuzzOptions(TypedDict, total=False):
    """The options of `fuzz`, apart from the seed."""

    epsilon: Number | float
    tolerance: Number | float
    absolute_tolerance: Number | float
    no_correlation: bool
    cases: int
    shape: Shape
    max_failures: int
    save: FilePath
    stream: bool
    takes_json: bool
    timeout: Number | float
    time_limit: Number | float | None
    jobs: int
    scheduler: str
    only: Collection[TraitName]
    from_: Source | Iterable[Source]
    as_: Form


def assert_accepted(
    problem: Problem[object, object],
    answer: object,
    *,
    epsilon: Number | float = 0,
    tolerance: Number | float = 0,
    absolute_tolerance: Number | float = 0,
    no_correlation: bool = False,
    time_limit: Number | float | None = DEFAULT_TIME_LIMIT_SECONDS,
) -> None:
    """Fail unless `check` accepts the answer, or its solution falls short by at most the tolerance.

    Parameters
    ----------
    problem : Problem
    answer
        A solution, a `Result`, a number, a mapping or JSON as bytes. A string is a number, and not a path.
    epsilon, tolerance, absolute_tolerance, no_correlation, time_limit
        Those of `check`.

    Raises
    ------
    AssertionError
        With the reason, the instance and a right answer.

    Examples
    --------
    >>> assert_accepted(ProbeMax([Distribution({1: 1})], k=1), Subset([0]))
    """
    __tracebackhide__ = True
    forgiven = checked_tolerance(tolerance, absolute_tolerance, no_correlation)
    standard = Standard.checked(epsilon, forgiven, DEFAULT_TIMEOUT_SECONDS, time_limit)
    trial = judged(problem, write_instance(problem), Reply(answer_bytes(answer)), standard)
    if not trial.passed:
        raise AssertionError(str(failure_of(trial, standard, label="")))


def assert_conforms(
    problem: ProblemName, solver: Solver, *, seed: int | None = 0, **options: Unpack[FuzzOptions]
) -> Report:
    """Fail unless `fuzz` decides every case in the solver's favour. The seed is fixed unless it is `None`.

    Parameters
    ----------
    problem : str
    solver : function, or list of words
    seed : int or None
    **options
        Those of `fuzz`.

    Returns
    -------
    Report

    Raises
    ------
    AssertionError
        With the report and its seed.

    Examples
    --------
    >>> assert_conforms("prophets", solve, cases=5).accepted
    5
    """
    __tracebackhide__ = True
    report = fuzz(problem, solver, seed=seed, **options)
    if report.interrupted:
        raise KeyboardInterrupt
    if not report:
        raise AssertionError(f"{report}\nSeed: {report.seed}")
    return report


def conformance_test(
    problem: ProblemName, solver: Solver, *, seed: int | None = 0, **options: Unpack[FuzzOptions]
) -> Callable[[], None]:
    """A test for pytest to collect, which calls `assert_conforms`.

    Parameters
    ----------
    problem, solver, seed, **options
        Those of `assert_conforms`.

    Returns
    -------
    function
        It takes no arguments. Give it a name that starts with `test_`.

    Examples
    --------
    >>> test_mine = conformance_test("prophets", solve, cases=5)
    >>> test_mine()
    """

    def test() -> None:
        __tracebackhide__ = True
        assert_conforms(problem, solver, seed=seed, **options)

    return test
