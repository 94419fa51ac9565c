"""Running a solver on saved failures."""

from contextlib import closing
from dataclasses import replace

from exactstoch.arithmetic.parsing import Number
from exactstoch.formats.text import FilePath
from exactstoch.fuzzing.report import Report, Score, failure_of, scored
from exactstoch.fuzzing.saved import read_cases
from exactstoch.fuzzing.suspects import Solver, as_suspect
from exactstoch.fuzzing.trial import Standard, try_case
from exactstoch.limits import DEFAULT_TIME_LIMIT_SECONDS


def replay(
    source: FilePath,
    solver: Solver,
    *,
    epsilon: Number | float | None = None,
    tolerance: Number | float | None = None,
    stream: bool = False,
    takes_json: bool = False,
    timeout: Number | float | None = None,
    time_limit: Number | float | None = DEFAULT_TIME_LIMIT_SECONDS,
) -> Report:
    """Judge `solver` on every failure saved in a directory, or on one file.

    `epsilon`, `tolerance` and `timeout` default to what each file records. No file is changed.
    """
    report = Report()
    with closing(as_suspect(solver, stream=stream, takes_json=takes_json)) as suspect:
        for case in read_cases(source, time_limit):
            standard = Standard.checked(
                case.standard.epsilon if epsilon is None else epsilon,
                case.standard.tolerance if tolerance is None else tolerance,
                case.standard.timeout if timeout is None else timeout,
                time_limit,
            )
            trial = try_case(suspect, case.instance, standard)
            report = scored(report, Score(trial.mark, trial.verdict.reason))
            if trial.mark == "failed":
                failures = (*report.failures, failure_of(trial, standard, case.path.name))
                report = replace(report, failures=failures, saved=(*report.saved, str(case.path)))
    return report
