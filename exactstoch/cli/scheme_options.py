"""The options of `solve` that only a scheme takes."""

from collections.abc import Sequence

import click

from exactstoch.errors import InputError, quoted

parameter_option = click.option(
    "--parameter",
    multiple=True,
    metavar="NAME=VALUE",
    help="Set an inner parameter of the scheme, such as delta=1/10. Repeatable.",
)
guess_option = click.option("--guess", metavar="FILE", help="Run the scheme on the guess of this trace.")
trace_option = click.option("--trace", metavar="FILE", help="Write the scheme's steps; - prints them alone.")


def named_values(settings: Sequence[str]) -> dict[str, str]:
    """What each `--parameter` names, and its value as text."""
    values: dict[str, str] = {}
    for setting in settings:
        name, sign, value = (part.strip() for part in setting.partition("="))
        if not (name and sign and value):
            raise InputError(f"--parameter is {quoted(setting)}; write NAME=VALUE, as in delta=1/10")
        if name in values:
            raise InputError(f"--parameter sets {quoted(name)} twice; keep one")
        values[name] = value
    return values
