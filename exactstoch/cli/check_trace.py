"""`exactstoch check-trace`."""

import click

from exactstoch.cli import options
from exactstoch.cli.common import Exit, say, say_json
from exactstoch.oracle.check_trace import check_trace


@click.command("check-trace")
@click.argument("trace")
@options.json_option
def command(trace: str, as_json: bool) -> Exit:
    """Check a run of a scheme step by step.

    TRACE is a file written by solve --trace or by your own implementation, or - for standard input.
    The first step that fails is named, with the claim of the paper that it breaks.
    """
    checked = check_trace(trace)
    if as_json:
        say_json(checked.to_json())
    else:
        say(str(checked))
    return Exit.ESTABLISHED if checked else Exit.REFUTED
