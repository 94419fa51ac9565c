"""`exactstoch check-trace`."""

import click

from exactstoch.cli import options
from exactstoch.cli.common import say, say_json
from exactstoch.cli.exits import Exit
from exactstoch.cli.supervisor import command_allowance, supervised, why_stopped
from exactstoch.errors import LimitReached
from exactstoch.oracle.check_trace import audited


@click.command("check-trace")
@click.argument("trace")
@options.checking_time_limit_option
@options.checking_memory_limit_option
@options.json_option
def command(trace: str, time_limit: str, memory_limit: int, as_json: bool) -> Exit:
    """Check a run of a scheme step by step.

    TRACE is a file written by solve --trace or by your own implementation, or - for standard input.
    The first step that fails is named, with the claim of the paper that it breaks.
    """
    allowance = command_allowance(time_limit, memory_limit)
    try:
        checked = supervised(lambda: audited(trace), allowance, allowance.overrun)
    except (LimitReached, MemoryError) as error:
        reason = why_stopped(error, "the trace was checked")
        if as_json:
            say_json({"valid": None, "step": None, "claim": None, "reason": reason})
        else:
            say(f"undecided: {reason}")
        return Exit.UNDECIDED
    if as_json:
        say_json(checked.to_json())
    else:
        say(str(checked))
    return Exit.ESTABLISHED if checked else Exit.REFUTED
