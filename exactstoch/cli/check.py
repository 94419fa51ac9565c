"""`exactstoch check`."""

import os
from typing import Any, cast

import click

from exactstoch.cli import options
from exactstoch.cli.common import say, say_json, tell
from exactstoch.cli.exits import Exit
from exactstoch.cli.help import in_sections
from exactstoch.cli.lines import Responder, answer_lines, lines_options, overrides_for_lines, refuse_workers
from exactstoch.cli.progress import progress_display
from exactstoch.cli.reading import Reading, reading_options
from exactstoch.cli.responses import Checking, code_of_verdict
from exactstoch.cli.supervisor import command_allowance, supervised, why_stopped
from exactstoch.core.terms import is_default
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.core.watchdog import optional
from exactstoch.errors import InputError, LimitReached, located
from exactstoch.formats.instances import AnyProblem, write_instance
from exactstoch.formats.notices import Notices
from exactstoch.formats.report import report_verdict
from exactstoch.formats.text import read_bytes, source_name
from exactstoch.limits import DEFAULT_MEMORY_LIMIT_MIB
from exactstoch.oracle.advice import ADVICE_SECONDS, tolerance_advice
from exactstoch.oracle.check import check_within
from exactstoch.oracle.load import load
from exactstoch.oracle.negative_outcomes import doubt_negative_outcomes
from exactstoch.oracle.options import budget, epsilon_for_many
from exactstoch.oracle.options import tolerance as checked_tolerance

_FINER_RULES = """
A tolerance applies to an answer's value, its thresholds and the values in its policy. The solution is read
both as written and with those numbers moved onto the values that they round, and the better reading counts.
Where the true value is 0, T is relative to the largest E|X| of a variable. Answers to santa and rounding
claim no numbers.

With --no-optimality, the status optimal is still checked, and a value with no solution still claims to be the
optimum. With --against prophet, such a value must also not beat the optimum.

--lines works as in solve. A line that states another epsilon or tolerance than the options is an error, and
an option that is for some problems only holds for the lines of those.
"""


# Advice on a tolerance judges the answer again, so it is kept to instances of about this many bytes.
_MOST_FOR_ADVICE = 50_000

_Command = in_sections(epsilon="What the answer is held to", time_limit="Limits and output")


@click.command("check", cls=_Command, epilog=_FINER_RULES)
@click.argument("instance")
@click.argument("answer", required=False)
@options.epsilon_option
@options.judging_options()
@options.time_limit_option
@options.memory_limit_option
@options.json_option
@lines_options
@reading_options
def command(
    instance: str,
    answer: str | None,
    epsilon: str,
    time_limit: str,
    memory_limit: int,
    as_json: bool,
    lines: bool,
    jobs: int,
    scheduler: str | None,
    **given: Any,
) -> Exit:
    """Judge someone else's answer to an instance.

    ANSWER is a JSON object with at least one of solution, value and status. Either file may be -
    for standard input. With --lines, give one file, whose lines are {"instance": ..., "answer": ...}.
    """
    forgiven = checked_tolerance(**options.take_judging(given))
    reading = cast(Reading, given)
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

    def work() -> tuple[AnyProblem, bytes, Verdict[object]]:
        problem = load(instance, notify=tell, **reading)
        if is_default(reading["fallback"]):
            doubt_negative_outcomes(problem, epsilon, Notices(tell, tell, reading["strict"]))
        with located(source_name(answer)):
            claims = read_bytes(answer)
        with progress_display() as listener:
            allowance.start_search(listener)
            return problem, claims, check_within(problem, claims, allowance, epsilon, forgiven)

    problem, claims = None, b""
    try:
        problem, claims, verdict = supervised(work, allowance, allowance.command_overrun)
    except (LimitReached, MemoryError) as error:
        verdict = Verdict("undecided", why_stopped(error, "the answer was proved or refuted"))
    if as_json:
        say_json(verdict.to_json())
    else:
        say(
            f"undecided: {verdict.reason}" if problem is None else "\n".join(report_verdict(problem, verdict))
        )
    small = os.path.isfile(instance) and os.path.getsize(instance) + len(claims) <= _MOST_FOR_ADVICE
    if problem is not None and small and not allowance.expired():
        _advise(problem, claims, epsilon, forgiven, verdict)
    return code_of_verdict(verdict)


def _advise(
    problem: AnyProblem, claims: bytes, epsilon: str, forgiven: Tolerance, verdict: Verdict[object]
) -> None:
    def passes(tolerance: Tolerance) -> bool:
        return bool(
            check_within(
                problem, claims, budget(ADVICE_SECONDS, DEFAULT_MEMORY_LIMIT_MIB), epsilon, tolerance
            )
        )

    def advice() -> str | None:
        return tolerance_advice(write_instance(problem), verdict.verdict, forgiven, passes)

    if not verdict and (words := optional(advice, lambda _: None, ADVICE_SECONDS)):
        tell(words)
