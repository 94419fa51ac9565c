"""The options that say how to read an instance."""

from collections.abc import Callable
from typing import TypedDict, TypeVar, get_args

import click

from exactstoch.core.problem import PROBLEM_NAMES, ProblemName
from exactstoch.formats.decimal_marks import DecimalMark

Command = TypeVar("Command", bound=Callable[..., object])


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
