"""`exactstoch fuzz`."""

from collections.abc import Iterator
from typing import Any, get_args

import click
from click.core import ParameterSource

from exactstoch.cli import options, suspects
from exactstoch.cli.common import say, tell
from exactstoch.cli.exits import Exit
from exactstoch.cli.help import in_sections
from exactstoch.cli.progress import progress_display
from exactstoch.core.problem import PROBLEM_NAMES, ProblemName
from exactstoch.errors import InputError
from exactstoch.executor import WorkerLost
from exactstoch.formats.output import make_directory, require_destinations
from exactstoch.fuzzing.campaign import DEFAULT_CASES, fuzz, new_seed
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.generation import unasked
from exactstoch.fuzzing.report import Report
from exactstoch.fuzzing.saved import save_failures
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.suspects import SoleCommand
from exactstoch.fuzzing.trial import DEFAULT_TIMEOUT_SECONDS
from exactstoch.fuzzing.user_instances import files_of

DEFAULT_DIRECTORY = "exactstoch-failures"

_FINER_RULES = f"""
PROBLEM is one of {", ".join(PROBLEM_NAMES)}.

--from takes a file that solve reads without options, a .jsonl file of instances, or a directory of such
files, apart from hidden files and subdirectories. Each instance is tried, even beyond --cases, in the form
that convert writes: values are sorted, repeated ones merged, and those of probability 0 left out. The other
cases make up to three changes to one, and are never larger, so --max-size does not apply. Options such as
--no-negative only keep a feature from being brought in, but an instance that lacks a trait of --only is an
error. A shrunk failure keeps your names. With --only law=NAME, the changes keep to those laws.

--as mps rounds nothing. Cases that MPS cannot hold, such as 1/3 or a bound of 1e20, are not made, and one
of your own is an error. A maximisation has an OBJSENSE section. A failure's MPS is saved beside its JSON.

No shell reads COMMAND; write -- sh -c '...' for one. It runs in a process group of its own, which is killed
when the case or the stream ends. On Linux, so are descendants that leave the group, except on Dask workers.
A failure shows the last 4 KiB of its standard error, with control characters escaped. With --json, the seed
and the commands to repeat a failure go to standard error.

--scheduler needs the extra dask. Each worker needs this version of exactstoch and must be able to run
COMMAND. It does so in your current directory if it has one of that name, and otherwise in its own. Give the
cluster many processes of one thread each. For tls://, set the certificates under distributed.comm.tls in
Dask's configuration.
"""

_Command = in_sections(
    epsilon="What answers are held to",
    cases="The run",
    stream="Running COMMAND",
    save="Output",
    sources="Which cases",
)


@click.command("fuzz", cls=_Command, epilog=_FINER_RULES)
@suspects.problem_argument
@suspects.suspect_argument
@options.epsilon_option
@options.judging_options()
@click.option(
    "--repeats",
    type=int,
    metavar="N",
    help="Put each case N times, and judge the mean of the solutions' values.",
)
@click.option(
    "--min-accepted", metavar="SHARE", help="Exit with 3 if a smaller share of the cases is accepted."
)
@click.option(
    "--cases", default=DEFAULT_CASES, show_default=True, metavar="N", help="How many instances to try."
)
@click.option("--seed", type=int, metavar="S", help="Repeat an earlier run.  [default: a new seed]")
@click.option(
    "--max-failures",
    default=1,
    show_default=True,
    metavar="N",
    help="Stop after this many failing cases; those that shrink to one instance are shown once.",
)
@suspects.time_limit_option
@click.option("--jobs", default=1, show_default=True, metavar="N", help="Use this many local processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Use the Dask cluster at this address.")
@suspects.stream_option
@click.option(
    "--timeout",
    default=str(DEFAULT_TIMEOUT_SECONDS),
    show_default=True,
    metavar="SECONDS",
    help="COMMAND's time for one case, with its start-up.",
)
@click.option(
    "--as",
    "form",
    type=click.Choice(get_args(Form)),
    default="json",
    show_default=True,
    help="How COMMAND is given an instance; mps is for lp.",
)
@click.option("--save", metavar="DIR", help=f"Where failures go.  [default: {DEFAULT_DIRECTORY}]")
@options.json_option
@suspects.junit_option
@click.option(
    "--from",
    "sources",
    multiple=True,
    metavar="PATH",
    help="Try and vary your own instances, in this file or directory. Repeatable.",
)
@suspects.shape_options
def command(
    problem: ProblemName,
    suspect: tuple[str, ...],
    epsilon: str,
    repeats: int | None,
    min_accepted: str | None,
    cases: int,
    seed: int | None,
    save: str | None,
    stream: bool,
    timeout: str,
    time_limit: str,
    max_failures: int,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    junit: str | None,
    sources: tuple[str, ...],
    form: Form,
    **given: Any,
) -> Exit:
    """Search for a small instance on which COMMAND is wrong.

    COMMAND reads an instance of PROBLEM as one line of JSON, and prints its answer.
    """
    judging = options.take_judging(given)
    shape = Shape(**given)
    seed = new_seed() if seed is None else seed
    note = tell if as_json else say
    note(f"Seed: {seed}")
    require_destinations([junit], [path for source in sources for path in files_of(source)])
    if save is not None:
        make_directory(save)
    try:
        with suspects.leaving_no_process(), progress_display() as listener:
            report = fuzz(
                problem,
                # A Dask worker is not ours, and may be running other commands too.
                SoleCommand(suspect) if scheduler is None else suspect,
                epsilon=epsilon,
                **judging,
                repeats=repeats,
                min_accepted=min_accepted,
                cases=cases,
                seed=seed,
                shape=shape,
                max_failures=max_failures,
                stream=stream,
                timeout=timeout,
                time_limit=time_limit,
                jobs=jobs,
                scheduler=scheduler,
                progress=listener,
                from_=sources or None,
                as_=form,
            )
    except WorkerLost as error:
        tell(f"undecided: {error}")
        return Exit.UNDECIDED
    report = _saved(report, save or DEFAULT_DIRECTORY)
    code = suspects.conclude(report, f"exactstoch fuzz {problem}", suspect, as_json, junit)
    for path in report.saved:
        replay = suspects.command_line(["replay", path, *["--stream"] * stream], suspect)
        note(f"Replay it:      {replay}")
    if report.failures:
        again = suspects.command_line(["fuzz", problem, "--seed", str(seed), *_given_options()], suspect)
        note(f"Repeat the run: {again}")
    if report and not sources and (options_left := unasked(problem, shape)):
        tell(f"note: no case had what these ask for: {', '.join(options_left)}")
    return code


def _saved(report: Report, directory: str) -> Report:
    """A counterexample is still reported when it cannot be saved."""
    try:
        return save_failures(report, directory)
    except InputError as error:
        tell(f"warning: {error}")
        return report


def _given_options() -> Iterator[str]:
    """The options of this run that decide what it finds."""
    context = click.get_current_context()
    for option in context.command.params:
        name = option.name or ""
        given = context.get_parameter_source(name) is ParameterSource.COMMANDLINE
        if (
            given
            and isinstance(option, click.Option)
            and name not in ("seed", "jobs", "scheduler", "as_json", "junit")
        ):
            value = context.params[name]
            if option.is_flag:
                yield (option.opts if value else option.secondary_opts)[0]
            else:
                for each in value if option.multiple else [value]:
                    yield from (option.opts[0], str(each))
