"""Options that several commands share."""

from collections.abc import Callable
from typing import TypedDict, TypeVar, get_args

import click

from exactstoch.core.problem import PROBLEM_NAMES, ProblemName
from exactstoch.formats.decimal_marks import DecimalMark
from exactstoch.limits import DEFAULT_MEMORY_LIMIT_MIB, DEFAULT_TIME_LIMIT_SECONDS

Command = TypeVar("Command", bound=Callable[..., object])

epsilon_option = click.option(
    "--epsilon",
    default="0",
    metavar="E",
    help="The share of the optimum that may be lost.  [default: 0, exact]",
)
tolerance_option = click.option(
    "--tolerance",
    default="0",
    metavar="T",
    help="Relative rounding to forgive in claimed numbers.  [default: 0]",
)
time_limit_option = click.option(
    "--time-limit",
    default=str(DEFAULT_TIME_LIMIT_SECONDS),
    show_default=True,
    metavar="SECONDS",
    help="When to stop searching and report what is proved.",
)
memory_limit_option = click.option(
    "--memory-limit",
    type=click.IntRange(min=0),
    default=DEFAULT_MEMORY_LIMIT_MIB,
    show_default=True,
    metavar="MIB",
    help="Stop a search that would outgrow this.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of words.")


class Reading(TypedDict):
    """The arguments of `load` that `reading_options` supplies."""

    problem: ProblemName | None
    k: int | None
    r: int | None
    normalize: bool
    name_column: str
    value_column: str
    probability_column: str | None
    cost_column: str | None
    decimal: DecimalMark | None
    encoding: str | None
    sheet: str | None


def reading_options(command: Command) -> Command:
    options = [
        click.option(
            "--problem", type=click.Choice(PROBLEM_NAMES), help="Needed for a table; overrides JSON."
        ),
        click.option(
            "--k", type=click.IntRange(min=0), metavar="K", help="How many variables may be probed."
        ),
        click.option("--r", type=click.IntRange(min=0), metavar="R", help="How many values count, in top-r."),
        click.option("--normalize", is_flag=True, help="Rescale each variable's probabilities to sum to 1."),
        click.option("--name-column", default="name", metavar="NAME", help="A table's column of names."),
        click.option("--value-column", default="value", metavar="NAME", help="Its column of values."),
        click.option(
            "--probability-column", metavar="NAME", help="Its column of probabilities; '' for none."
        ),
        click.option("--cost-column", metavar="NAME", help="Its column of costs."),
        click.option("--decimal", type=click.Choice(get_args(DecimalMark)), help="A table's decimal mark."),
        click.option("--encoding", metavar="NAME", help="The file's text encoding, such as cp1251."),
        click.option("--sheet", metavar="NAME", help="The sheet to read from a workbook."),
    ]
    for option in reversed(options):
        command = option(command)
    return command
