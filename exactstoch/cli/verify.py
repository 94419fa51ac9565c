"""`exactstoch verify`."""

from typing import Unpack

import click

from exactstoch.cli import options
from exactstoch.cli.common import say, say_json, tell
from exactstoch.cli.exits import Exit
from exactstoch.cli.help import in_sections
from exactstoch.cli.lines import refuse_options
from exactstoch.cli.reading import Reading, reading_options
from exactstoch.cli.supervisor import command_allowance, supervised, why_stopped
from exactstoch.errors import InputError, LimitReached
from exactstoch.oracle.load import load
from exactstoch.oracle.verify import Verification, replay

_Command = in_sections(instance="The check", time_limit="Limits and output")


@click.command("verify", cls=_Command)
@click.argument("certificate")
@click.option("--instance", metavar="FILE", help="Refuse a certificate that is for any other instance.")
@options.checking_time_limit_option
@options.checking_memory_limit_option
@options.json_option
@reading_options
def command(
    certificate: str,
    instance: str | None,
    time_limit: str,
    memory_limit: int,
    as_json: bool,
    **reading: Unpack[Reading],
) -> Exit:
    """Replay a certificate's proof, without any solver.

    CERTIFICATE is a file written by solve --certificate, or - for standard input. The options from
    --problem on say how to read the file of --instance, as they do for solve.
    """
    if instance == certificate == "-":
        raise InputError("standard input can hold only one of the two files; put the other in a file")
    if instance is None:
        refuse_options(reading.keys(), "says how to read an instance; add --instance FILE, or leave it out")
    allowance = command_allowance(time_limit, memory_limit)

    def work() -> Verification:
        return replay(certificate, None if instance is None else load(instance, notify=tell, **reading))

    try:
        verification = supervised(work, allowance, allowance.overrun)
    except (LimitReached, MemoryError) as error:
        reason = why_stopped(error, "the certificate was proved or refuted")
        if as_json:
            say_json(Verification(False, reason).to_json() | {"valid": None})
        else:
            say(f"undecided: {reason}")
        return Exit.UNDECIDED
    if as_json:
        say_json(verification.to_json())
    elif verification:
        say(f"The certificate is verified.\n{verification.reason}")
    else:
        say(f"The certificate is invalid: {verification.reason}")
    return Exit.ESTABLISHED if verification else Exit.REFUTED
