"""The options that several commands share, and those of the schemes."""

from collections.abc import Sequence

import click

from exactstoch.errors import InputError, quoted
from exactstoch.limits import (
    DEFAULT_MEMORY_LIMIT_MIB,
    DEFAULT_TIME_LIMIT_SECONDS,
    VERIFY_MEMORY_LIMIT_MIB,
    VERIFY_TIME_LIMIT_SECONDS,
)
from exactstoch.oracle.options import OMITTED


def _unless_omitted(context: click.Context, _: click.Parameter, given: str) -> str | int:
    return OMITTED if context.get_parameter_source("epsilon") is click.core.ParameterSource.DEFAULT else given


epsilon_option = click.option(
    "--epsilon",
    default="0",
    metavar="E",
    callback=_unless_omitted,
    help="The share of the optimum that may be lost.  [default: 0, or 1e-6 with laws that are not finite]",
)
tolerance_option = click.option(
    "--tolerance",
    default="0",
    metavar="T",
    help="Relative rounding to forgive in claimed numbers.  [default: 0]",
)
absolute_tolerance_option = click.option(
    "--absolute-tolerance",
    default="0",
    metavar="A",
    help="Absolute error to forgive in claimed numbers, as is needed near 0.  [default: 0]",
)
no_correlation_option = click.option(
    "--no-correlation", is_flag=True, help="In rounding, test degrees and marginals only."
)
time_limit_option = click.option(
    "--time-limit",
    default=str(DEFAULT_TIME_LIMIT_SECONDS),
    show_default=True,
    metavar="SECONDS",
    help="The time for the whole command, which then reports what is proved.",
)
memory_limit_option = click.option(
    "--memory-limit",
    type=click.IntRange(min=0),
    default=DEFAULT_MEMORY_LIMIT_MIB,
    show_default=True,
    metavar="MIB",
    help="Stop before outgrowing this, and report what is proved.",
)
checking_time_limit_option = click.option(
    "--time-limit",
    default=str(VERIFY_TIME_LIMIT_SECONDS),
    show_default=True,
    metavar="SECONDS",
    help="When to give up, undecided.",
)
checking_memory_limit_option = click.option(
    "--memory-limit",
    type=click.IntRange(min=0),
    default=VERIFY_MEMORY_LIMIT_MIB,
    show_default=True,
    metavar="MIB",
    help="Give up, undecided, on taking this much memory.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of words.")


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
