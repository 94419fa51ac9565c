"""Assertions whose failures give the instance, the reason and a right answer."""

from collections.abc import Callable, Collection, Iterable
from typing import TypedDict, Unpack

from exactstoch.arithmetic.parsing import Number
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.terms import Fallback, Sense
from exactstoch.core.tolerance import Against
from exactstoch.formats.instances import write_instance
from exactstoch.formats.text import FilePath
from exactstoch.fuzzing.answers import answer_bytes
from exactstoch.fuzzing.campaign import fuzz
from exactstoch.fuzzing.failure import advice_on, failure_of
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.report import Report
from exactstoch.fuzzing.shape import Shape, TraitName
from exactstoch.fuzzing.signatures import typed_by_problem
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
    no_optimality: bool
    exact_indices: bool
    against: Against
    repeats: int
    min_accepted: Number | float
    all_features: bool
    sense: Sense
    fallback: Fallback


def assert_accepted(
    problem: Problem[object, object],
    answer: object,
    *,
    epsilon: Number | float = 0,
    tolerance: Number | float = 0,
    absolute_tolerance: Number | float = 0,
    no_correlation: bool = False,
    time_limit: Number | float | None = DEFAULT_TIME_LIMIT_SECONDS,
    no_optimality: bool = False,
    exact_indices: bool = False,
    against: Against = "optimum",
) -> None:
    """Fail unless `check` accepts the answer, or its solution falls short by at most the tolerance.

    Parameters
    ----------
    problem : Problem
    answer
        A solution, a `Result`, a number, a mapping or JSON as bytes. A string is a number, and not a path.
    epsilon, tolerance, absolute_tolerance, no_correlation, time_limit, no_optimality, exact_indices, against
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
    forgiven = checked_tolerance(
        tolerance, absolute_tolerance, no_correlation, no_optimality, exact_indices, against
    )
    standard = Standard.checked(epsilon, forgiven, DEFAULT_TIMEOUT_SECONDS, time_limit)
    trial = judged(problem, write_instance(problem), Reply(answer_bytes(answer)), standard)
    if not trial.passed:
        failure = failure_of(trial, standard, label="")
        raise AssertionError(_lines(str(failure), advice_on([failure])))


@typed_by_problem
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

    Warns
    -----
    UserWarning
        If the solver declined most cases, and `min_accepted` is not given.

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
        raise AssertionError(_lines(str(report), advice_on(report.failures), f"Seed: {report.seed}"))
    return report


@typed_by_problem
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


def _lines(*parts: str | None) -> str:
    return "\n".join(filter(None, parts))
