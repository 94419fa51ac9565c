"""`exactstoch verify`."""

import click

from exactstoch.cli import options
from exactstoch.cli.common import Exit, say, say_json
from exactstoch.oracle.verify import verify


@click.command("verify")
@click.argument("certificate")
@options.json_option
def command(certificate: str, as_json: bool) -> Exit:
    """Replay a certificate's proof, without any solver.

    CERTIFICATE is a file written by solve --certificate, or - for standard input.
    """
    verification = verify(certificate)
    if as_json:
        say_json({"valid": verification.valid, "reason": verification.reason})
    elif verification:
        say(f"The certificate is verified.\n{verification.reason}")
    else:
        say(f"The certificate is invalid: {verification.reason}")
    return Exit.ESTABLISHED if verification else Exit.REFUTED
