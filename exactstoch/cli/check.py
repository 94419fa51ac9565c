"""`exactstoch check`."""

from typing import Unpack

import click

from exactstoch.cli import options
from exactstoch.cli.common import say, say_json, tell
from exactstoch.cli.exits import Exit
from exactstoch.cli.lines import Responder, answer_lines, lines_options, overrides_for_lines, refuse_workers
from exactstoch.cli.progress import progress_display
from exactstoch.cli.reading import Reading, reading_options
from exactstoch.cli.responses import Checking, code_of_verdict
from exactstoch.cli.supervisor import command_allowance, supervised, why_stopped
from exactstoch.core.terms import is_default
from exactstoch.core.verdict import Verdict
from exactstoch.errors import InputError, LimitReached
from exactstoch.formats.instances import AnyProblem
from exactstoch.formats.notices import Notices
from exactstoch.formats.report import report_verdict
from exactstoch.oracle.check import check_within
from exactstoch.oracle.load import load
from exactstoch.oracle.negative_outcomes import doubt_negative_outcomes
from exactstoch.oracle.options import epsilon_for_many
from exactstoch.oracle.options import tolerance as checked_tolerance

_FINER_RULES = """
A tolerance applies to an answer's value, its thresholds and the values in its policy. The solution is read
both as written and with those numbers moved onto the values that they round, and the better reading counts.
Where the true value is 0, T is relative to the largest E|X| of a variable. Answers to santa and rounding
claim no numbers.

--lines works as in solve. A line that states another epsilon or tolerance than the options is an error, and
--no-correlation holds for the lines of rounding.
"""


@click.command("check", epilog=_FINER_RULES)
@click.argument("instance")
@click.argument("answer", required=False)
@options.epsilon_option
@options.tolerance_option
@options.absolute_tolerance_option
@options.no_correlation_option
@options.time_limit_option
@options.memory_limit_option
@options.json_option
@lines_options
@reading_options
def command(
    instance: str,
    answer: str | None,
    epsilon: str,
    tolerance: str,
    absolute_tolerance: str,
    no_correlation: bool,
    time_limit: str,
    memory_limit: int,
    as_json: bool,
    lines: bool,
    jobs: int,
    scheduler: str | None,
    **reading: Unpack[Reading],
) -> Exit:
    """Judge someone else's answer to an instance.

    ANSWER is a JSON object with at least one of solution, value and status. Either file may be -
    for standard input. With --lines, give one file, whose lines are {"instance": ..., "answer": ...}.
    """
    forgiven = checked_tolerance(tolerance, absolute_tolerance, no_correlation)
    if lines:
        if answer is not None:
            raise InputError("--lines reads one file, which holds the answers too; leave out ANSWER")
        checking = Checking(overrides_for_lines(reading), epsilon_for_many(epsilon), forgiven)
        responder = Responder(checking, time_limit, memory_limit, reading["encoding"])
        return answer_lines(instance, responder, jobs, scheduler)
    refuse_workers()
    if answer is None:
        raise click.UsageError("Missing argument 'ANSWER'.")
    if instance == answer == "-":
        raise InputError("standard input can hold only one of INSTANCE and ANSWER; put the other in a file")
    allowance = command_allowance(time_limit, memory_limit)

    def work() -> tuple[AnyProblem, Verdict[object]]:
        problem = load(instance, notify=tell, **reading)
        if is_default(reading["fallback"]):
            doubt_negative_outcomes(problem, epsilon, Notices(tell, tell, reading["strict"]))
        with progress_display() as listener:
            allowance.start_search(listener)
            return problem, check_within(problem, answer, allowance, epsilon, forgiven)

    problem = None
    try:
        problem, verdict = supervised(work, allowance, allowance.command_overrun)
    except (LimitReached, MemoryError) as error:
        verdict = Verdict("undecided", why_stopped(error, "the answer was proved or refuted"))
    if as_json:
        say_json(verdict.to_json())
    else:
        say(
            f"undecided: {verdict.reason}" if problem is None else "\n".join(report_verdict(problem, verdict))
        )
    return code_of_verdict(verdict)
