"""`exactstoch check`."""

from typing import Unpack

import click

from exactstoch.cli import options
from exactstoch.cli.common import Exit, say, say_json, tell
from exactstoch.cli.progress import progress_display
from exactstoch.cli.reading import Reading, reading_options
from exactstoch.errors import InputError
from exactstoch.formats.report import report_verdict
from exactstoch.oracle.check import check_within
from exactstoch.oracle.load import load
from exactstoch.oracle.options import budget
from exactstoch.oracle.options import tolerance as checked_tolerance


@click.command("check")
@click.argument("instance")
@click.argument("answer")
@options.epsilon_option
@options.tolerance_option
@options.absolute_tolerance_option
@options.no_correlation_option
@options.time_limit_option
@options.memory_limit_option
@options.json_option
@reading_options
def command(
    instance: str,
    answer: str,
    epsilon: str,
    tolerance: str,
    absolute_tolerance: str,
    no_correlation: bool,
    time_limit: str,
    memory_limit: int,
    as_json: bool,
    **reading: Unpack[Reading],
) -> Exit:
    """Judge someone else's answer to an instance.

    ANSWER is a JSON object with at least one of solution, value and status. Either file may be -
    for standard input.
    """
    if instance == answer == "-":
        raise InputError("standard input can hold only one of INSTANCE and ANSWER; put the other in a file")
    forgiven = checked_tolerance(tolerance, absolute_tolerance, no_correlation)
    problem = load(instance, notify=tell, **reading)
    with progress_display() as listener:
        verdict = check_within(problem, answer, budget(time_limit, memory_limit, listener), epsilon, forgiven)
    if as_json:
        say_json(verdict.to_json())
    else:
        say("\n".join(report_verdict(problem, verdict)))
    if verdict.verdict == "undecided":
        return Exit.UNDECIDED
    return Exit.ESTABLISHED if verdict else Exit.REFUTED
