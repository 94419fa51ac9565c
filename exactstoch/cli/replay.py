"""`exactstoch replay`."""

from typing import Any, get_args

import click

from exactstoch.cli import options, suspects
from exactstoch.cli.exits import Exit
from exactstoch.cli.help import in_sections
from exactstoch.formats.output import require_destinations
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.replay import replay
from exactstoch.fuzzing.saved import saved_paths
from exactstoch.fuzzing.suspects import SoleCommand

_FINER_RULES = """
No file is changed. The exit codes are those of fuzz, and a directory with no case in it is exit 2.

A saved failure needs only the keys format and instance. fuzz also writes: answer, with decimals as strings,
or its first 2,000 bytes as text if it was not JSON; expected, a right answer; verdict, reason and stderr;
label, the family of the case; repeats, whether a new process failed alike; epsilon, tolerance and timeout;
and, if those options were given, absolute_tolerance, no_correlation, no_optimality, exact_indices, against,
as, and times for --repeats.

solve FILE reads the instance, and check FILE FILE judges the saved answer. Give check the epsilon and its
other options yourself.
"""

_Command = in_sections(
    epsilon="What answers are held to", timeout="Running COMMAND", time_limit="Limits and output"
)


@click.command("replay", cls=_Command, epilog=_FINER_RULES)
@click.argument("source", metavar="DIR")
@suspects.suspect_argument
@click.option("--epsilon", metavar="E", help="In place of the epsilon that each file records.")
@options.judging_options(recorded=True)
@click.option("--timeout", metavar="SECONDS", help="In place of COMMAND's recorded time for one case.")
@click.option("--as", "form", type=click.Choice(get_args(Form)), help="In place of the recorded form.")
@suspects.stream_option
@suspects.time_limit_option
@options.json_option
@suspects.junit_option
def command(
    source: str,
    suspect: tuple[str, ...],
    epsilon: str | None,
    timeout: str | None,
    form: Form | None,
    stream: bool,
    time_limit: str,
    as_json: bool,
    junit: str | None,
    **judging: Any,
) -> Exit:
    """Judge COMMAND on the failures that fuzz saved.

    DIR is a directory of them, or one file.
    """
    given: dict[str, Any] = {key: item for key, item in judging.items() if item is not False}
    require_destinations([junit], sources=saved_paths(source))
    with suspects.leaving_no_process():
        report = replay(
            source,
            SoleCommand(suspect),
            epsilon=epsilon,
            **given,
            stream=stream,
            timeout=timeout,
            time_limit=time_limit,
            as_=form,
        )
    return suspects.conclude(report, "exactstoch replay", suspect, as_json, junit)
