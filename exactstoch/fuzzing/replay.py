"""Running a solver on saved failures."""

from contextlib import closing
from dataclasses import replace
from typing import Any

from exactstoch.arithmetic.parsing import Number
from exactstoch.core.tolerance import Against
from exactstoch.errors import located
from exactstoch.formats.text import FilePath
from exactstoch.fuzzing.asking import try_case
from exactstoch.fuzzing.failure import failure_of
from exactstoch.fuzzing.forms import Form, as_text, known_form
from exactstoch.fuzzing.report import Report, Score, scored
from exactstoch.fuzzing.saved import read_cases
from exactstoch.fuzzing.suspects import Solver, as_suspect
from exactstoch.fuzzing.trial import Standard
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
    no_optimality: bool | None = None,
    exact_indices: bool | None = None,
    against: Against | None = None,
) -> Report:
    """Judge `solver` on every failure saved in a directory, or on one file.

    The options of `check`, `timeout` and `as_` default to what each file records, and a case is repeated as
    often as it was. An option that is for some problems only applies to the files of those.
    No file is changed.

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
    given = {
        "tolerance": tolerance,
        "absolute_tolerance": absolute_tolerance,
        "no_correlation": no_correlation,
        "no_optimality": no_optimality,
        "exact_indices": exact_indices,
        "against": against,
    }
    # Either goal takes the place of the other that a file records.
    changes: dict[str, Any] = {"against": "optimum"} if no_optimality else {}
    changes |= {"no_optimality": False} if against == "prophet" else {}
    changes |= {key: item for key, item in given.items() if item is not None}
    report, undecided = Report(), None
    with closing(as_suspect(solver, stream=stream, takes_json=takes_json)) as suspect:
        for case in read_cases(source, time_limit):
            recorded, problem = case.standard, case.instance["problem"]
            keywords: dict[str, Any] = recorded.tolerance.keywords() | changes
            forgiven = options.tolerance(**keywords).fitted(problem)
            with located(str(case.path)):
                form = known_form(recorded.form if as_ is None else as_, problem)
                as_text(case.instance, form)
            standard = Standard.checked(
                recorded.epsilon if epsilon is None else epsilon,
                forgiven,
                recorded.timeout if timeout is None else timeout,
                time_limit,
                form,
                recorded.repeats,
            )
            trial = try_case(suspect, case.instance, standard)
            report = scored(report, Score(trial.mark, trial.verdict.reason, visible=trial.visible))
            if trial.visible is not None and trial.visible == report.visible_shortfall:
                report = replace(report, repeats=standard.repeats, against=forgiven.against)
            if trial.mark == "failed":
                failures = (*report.failures, failure_of(trial, standard, case.path.name))
                report = replace(report, failures=failures, saved=(*report.saved, str(case.path)))
            elif trial.mark == "undecided" and undecided is None:
                undecided = failure_of(trial, standard, case.path.name), str(case.path)
    if undecided is None or report.failures:
        return report
    return replace(report, undecided_case=undecided[0], saved=(undecided[1],))
