"""Fuzzing a solver from start to report."""

import os
import warnings
from collections.abc import Callable, Collection, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Progress
from exactstoch.core.phrases import counted
from exactstoch.core.problem import ProblemName
from exactstoch.core.terms import Fallback, Sense
from exactstoch.core.tolerance import Against
from exactstoch.errors import InputError, located
from exactstoch.executor import Executor, InProcess, open_executor
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.output import make_directory
from exactstoch.formats.text import FilePath
from exactstoch.fuzzing.asking import require_repeatable
from exactstoch.fuzzing.batches import Catch, Setting, batches, examine, shrink
from exactstoch.fuzzing.failure import Failure, failure_of
from exactstoch.fuzzing.forms import Form, known_form
from exactstoch.fuzzing.generation import rarities, require_traits
from exactstoch.fuzzing.report import Report, few_accepted, scored
from exactstoch.fuzzing.saved import save_failures
from exactstoch.fuzzing.shape import Shape, TraitName, shape_or_default
from exactstoch.fuzzing.signatures import typed_by_problem
from exactstoch.fuzzing.suspects import Solver, as_suspect
from exactstoch.fuzzing.trial import DEFAULT_TIMEOUT_SECONDS, Standard, positive
from exactstoch.fuzzing.user_instances import Source, listed, read_own
from exactstoch.kinds import known_problem
from exactstoch.limits import DEFAULT_TIME_LIMIT_SECONDS
from exactstoch.oracle import options

DEFAULT_CASES = 1000


@typed_by_problem
def fuzz(
    problem: ProblemName,
    solver: Solver,
    *,
    epsilon: Number | float = options.OMITTED,
    tolerance: Number | float = 0,
    absolute_tolerance: Number | float = 0,
    no_correlation: bool = False,
    cases: int = DEFAULT_CASES,
    seed: int | None = None,
    shape: Shape | None = None,
    max_failures: int = 1,
    save: FilePath | None = None,
    stream: bool = False,
    takes_json: bool = False,
    timeout: Number | float = DEFAULT_TIMEOUT_SECONDS,
    time_limit: Number | float | None = DEFAULT_TIME_LIMIT_SECONDS,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    only: Collection[TraitName] = (),
    from_: Source | Iterable[Source] | None = None,
    as_: Form = "json",
    sense: Sense | None = None,
    fallback: Fallback = "default",
    no_optimality: bool = False,
    exact_indices: bool = False,
    against: Against = "optimum",
    repeats: int | None = None,
    min_accepted: Number | float | None = None,
    all_features: bool = False,
) -> Report:
    """Search for instances on which `solver` is proved wrong, and shrink them.

    If the solver always answers an instance alike, the report depends on `seed` but not on `jobs` or
    `scheduler`. Ctrl-C ends the run with what has been found.

    Parameters
    ----------
    problem : str
        The name of a problem, such as "prophets".
    solver : function, or list of words
        A function from an instance to an answer, or a command.
    epsilon, tolerance, absolute_tolerance, no_correlation, no_optimality, exact_indices, against
        What an answer is held to, as in `check`.
    repeats : int, optional
        Put each case this many times, and judge the mean of the solutions' values. A solver whose answers are
        independent and good in expectation is refuted on at most one case in a billion.
    min_accepted : number, optional
        The share of the cases that must be accepted. Without it, there is a warning if most are declined.
    all_features : bool
        Cases also have what the default leaves out, such as the offset of a linear program.
    cases, max_failures : int
        How many instances to try, and after how many failures to stop.
    seed : int, optional
        A new one if it is omitted.
    shape : Shape, optional
    only : list of traits
        Every case has these, also while it is shrunk.
    sense, fallback
        Every case has these keys, as the classes of the problems on variables take them.
    from_ : path, instance, or a list of them, optional
        Your own instances. All are tried as `load` reads them, and variations make up the other cases.
    takes_json, as_
        Give a function the JSON data or, with `as_="mps"`, the text of a free MPS file.
    stream : bool
        Start a command once, and not for each case.
    timeout, time_limit : number
        Seconds for one case: the solver's, and ours to judge it.
    save : path, optional
        A directory for the failures.
    jobs, scheduler
        Spread the work over local processes, or over the Dask cluster at this address.
    progress : function, optional

    Returns
    -------
    Report
        True only if the solver passed.

    Raises
    ------
    InputError
        If an option is out of range, or the command cannot start.

    Notes
    -----
    A function returns any answer that `check` takes, except a path. An exception in it is "crashed".
    `timeout` interrupts it with SIGALRM, which cannot stop a loop in a C extension: run such a solver as a
    command. On Windows, outside the main thread, or if another alarm is due sooner, the function is called
    in a thread of its own instead. That thread is left behind at the timeout, and ends at its next step in
    Python.

    With `jobs`, a function must be defined at the top level of a module, and a script must call `fuzz`
    under `if __name__ == "__main__":`. Cases are made in batches, and with `stream` each batch starts its
    own process. Ctrl-C stops the workers and kills a running command, but a function first finishes its
    case.

    If SIGCHLD is ignored, its default is restored while a command runs, or `InputError` is raised where
    that cannot be done. Inside your own `@given`, use `@settings(deadline=None)`, since a run takes longer
    than Hypothesis allows one example.

    Examples
    --------
    >>> report = fuzz("probemax", lambda problem: Subset([]), seed=0)
    >>> bool(report), report.failures[0].verdict
    (False, 'suboptimal')
    """
    problem = known_problem(problem)
    forgiven = options.tolerance(
        tolerance, absolute_tolerance, no_correlation, no_optimality, exact_indices, against
    )
    standard = Standard.checked(epsilon, forgiven, timeout, time_limit, known_form(as_, problem), repeats)
    cases, jobs = positive("cases", cases), positive("jobs", jobs)
    max_failures = positive("max_failures", max_failures)
    options.require_applicable(standard.tolerance, problem)
    require_repeatable(standard, problem)
    least = None if min_accepted is None else _least_accepted(min_accepted)
    seed = new_seed() if seed is None else options.integer("seed", seed)
    shape = shape_or_default(shape, only, sense, fallback, all_features)
    require_traits(problem, shape)
    if shape._has_laws:
        standard = replace(standard, epsilon=options.law_epsilon(epsilon))
    if shape.inexact is None:
        shape = replace(shape, inexact=not standard.tolerance.forgives_rounding)
    suspect = as_suspect(solver, stream=stream, takes_json=takes_json)

    def notify(notice: str) -> None:
        if progress is None:
            warnings.warn(notice, stacklevel=3)
        else:
            progress(Progress(notice, notice=True))

    own = read_own(problem, listed(from_), shape, standard.form, notify)
    if save is not None:
        make_directory(save)
    with closing(suspect), open_executor(jobs, scheduler) as executor:
        setting = Setting(
            problem, suspect, isinstance(executor, InProcess), standard, shape, seed, max_failures, own
        )
        report = replace(_Campaign(setting, executor, progress).run(max(cases, len(own))), min_accepted=least)
    if (warning := few_accepted(report)) is not None:
        notify(warning if progress is None else f"warning: {warning}")
    return report if save is None else save_failures(report, save)


def _least_accepted(given: Number | float) -> Rational:
    with located("min_accepted"):
        share = exact_or_decimal(given)
    if not 0 <= share <= 1:
        raise InputError(f"min_accepted is {readable(share)}; give a share from 0 to 1, such as 90%")
    return share


def new_seed() -> int:
    return int.from_bytes(os.urandom(4))


class _Campaign:
    def __init__(
        self, setting: Setting, executor: Executor, listener: Callable[[Progress], None] | None
    ) -> None:
        self._setting, self._executor, self._listener = setting, executor, listener
        standard, rare = setting.standard, rarities(setting.problem, setting.shape)
        self._report = Report(
            seed=setting.seed,
            against=standard.tolerance.against,
            repeats=standard.repeats,
            never_had=() if setting.shape.all_features else tuple(twist.label for twist in rare),
        )
        self._undecided: Catch | None = None
        self._catches: list[Catch] = []
        self._failures: list[Failure] = []

    def run(self, cases: int) -> Report:
        try:
            self._search(cases)
            self._shrink()
            if (catch := self._undecided) is not None and not self._catches:
                case = failure_of(catch.trial, self._setting.standard, catch.label)
                self._report = replace(self._report, undecided_case=case)
        except KeyboardInterrupt:
            self._report = replace(self._report, interrupted=True)
            for catch in self._catches[len(self._failures) :]:
                self._failures.append(failure_of(catch.trial, self._setting.standard, catch.label))
        distinct = {dump_json(failure.instance): failure for failure in self._failures}
        return replace(self._report, failures=tuple(distinct.values()))

    def _search(self, cases: int) -> None:
        """Cases count in their own order, so work that other workers did past a failure changes nothing."""
        setting = self._setting
        with closing(self._executor.map(partial(examine, setting), batches(setting, cases))) as results:
            for batch in results:
                for score, catch in batch:
                    self._report = scored(self._report, score)
                    if score.mark == "undecided":
                        self._undecided = self._undecided or catch
                    elif catch is not None:
                        self._catches.append(catch)
                    if len(self._catches) == setting.max_failures:
                        return
                self._tell(Progress(f"{self._report.cases:,} of {cases:,} cases"))

    def _shrink(self) -> None:
        if self._catches:
            self._tell(Progress(f"Shrinking {counted(len(self._catches), 'failure')}.", notice=True))
        with closing(self._executor.map(partial(shrink, self._setting), self._catches)) as failures:
            for failure in failures:
                self._failures.append(failure)

    def _tell(self, progress: Progress) -> None:
        if self._listener is not None:
            self._listener(progress)
