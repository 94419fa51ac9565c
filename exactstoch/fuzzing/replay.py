"""Running a solver on saved failures."""

from contextlib import closing
from dataclasses import replace

from exactstoch.arithmetic.parsing import Number
from exactstoch.errors import located
from exactstoch.formats.text import FilePath
from exactstoch.fuzzing.forms import Form, as_text, known_form
from exactstoch.fuzzing.report import Report, Score, failure_of, scored
from exactstoch.fuzzing.saved import read_cases
from exactstoch.fuzzing.suspects import Solver, as_suspect
from exactstoch.fuzzing.trial import Standard, try_case
from exactstoch.limits import DEFAULT_TIME_LIMIT_SECONDS
from exactstoch.oracle import options


def replay(
    source: FilePath,
    solver: Solver,
    *,
    epsilon: Number | float | None = None,
    tolerance: Number | float | None = None,
    absolute_tolerance: Number | float | None = None,
    no_correlation: bool | None = None,
    stream: bool = False,
    takes_json: bool = False,
    timeout: Number | float | None = None,
    time_limit: Number | float | None = DEFAULT_TIME_LIMIT_SECONDS,
    as_: Form | None = None,
) -> Report:
    """Judge `solver` on every failure saved in a directory, or on one file.

    `epsilon`, the tolerances, `no_correlation`, `timeout` and `as_` default to what each file records.
    `no_correlation` applies to the files of `rounding`. No file is changed.

    Parameters
    ----------
    source : path
    solver : function, or list of words
        This and the other options are those of `fuzz`.

    Returns
    -------
    Report

    Raises
    ------
    InputError
        If there is no saved case, or one cannot be read.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = fuzz("probemax", lambda problem: Subset([]), seed=0, save=folder)
    ...     replay(folder, solve).accepted
    1
    """
    report = Report()
    with closing(as_suspect(solver, stream=stream, takes_json=takes_json)) as suspect:
        for case in read_cases(source, time_limit):
            recorded = case.standard.tolerance
            forgiven = options.tolerance(
                recorded.relative if tolerance is None else tolerance,
                recorded.absolute if absolute_tolerance is None else absolute_tolerance,
                case.instance["problem"] == "rounding"
                and (recorded.no_correlation if no_correlation is None else no_correlation),
            )
            with located(str(case.path)):
                form = known_form(case.standard.form if as_ is None else as_, case.instance["problem"])
                as_text(case.instance, form)
            standard = Standard.checked(
                case.standard.epsilon if epsilon is None else epsilon,
                forgiven,
                case.standard.timeout if timeout is None else timeout,
                time_limit,
                form,
            )
            trial = try_case(suspect, case.instance, standard)
            report = scored(report, Score(trial.mark, trial.verdict.reason))
            if trial.mark == "failed":
                failures = (*report.failures, failure_of(trial, standard, case.path.name))
                report = replace(report, failures=failures, saved=(*report.saved, str(case.path)))
    return report
