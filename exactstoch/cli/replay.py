"""`exactstoch replay`."""

from typing import get_args

import click

from exactstoch.cli import options, suspects
from exactstoch.cli.exits import Exit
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
and, if those options were given, absolute_tolerance, no_correlation and as.

solve FILE reads the instance, and check FILE FILE judges the saved answer. Give check the epsilon and the
tolerances yourself.
"""


@click.command("replay", epilog=_FINER_RULES)
@click.argument("source", metavar="DIR")
@suspects.suspect_argument
@click.option("--epsilon", metavar="E", help="In place of the epsilon that each file records.")
@click.option("--tolerance", metavar="T", help="In place of the recorded tolerance.")
@click.option("--absolute-tolerance", metavar="A", help="In place of the recorded absolute tolerance.")
@options.no_correlation_option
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
    tolerance: str | None,
    absolute_tolerance: str | None,
    no_correlation: bool,
    timeout: str | None,
    form: Form | None,
    stream: bool,
    time_limit: str,
    as_json: bool,
    junit: str | None,
) -> Exit:
    """Judge COMMAND on the failures that fuzz saved.

    DIR is a directory of them, or one file.
    """
    require_destinations([junit], sources=saved_paths(source))
    with suspects.leaving_no_process():
        report = replay(
            source,
            SoleCommand(suspect),
            epsilon=epsilon,
            tolerance=tolerance,
            absolute_tolerance=absolute_tolerance,
            no_correlation=no_correlation or None,
            stream=stream,
            timeout=timeout,
            time_limit=time_limit,
            as_=form,
        )
    return suspects.conclude(report, "exactstoch replay", suspect, as_json, junit)
