"""The options that say how to read an instance."""

from collections.abc import Callable
from typing import Literal, TypedDict, TypeVar, get_args

import click

from exactstoch.cli.help import unbroken
from exactstoch.core.problem import PROBLEM_NAMES, ProblemName
from exactstoch.errors import InputError, quoted
from exactstoch.formats.tables.options import DecimalMark, Treatment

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
    count_column: str | None
    wide: bool
    totals: Treatment | None
    missing_names: Treatment | None
    merge_names: bool
    law: str | None
    column: dict[str, str]
    ignore_column: tuple[str, ...]
    strict: bool
    sense: Literal["min", "max"] | None
    fallback: str
    scenario_column: tuple[str, ...]
    fill: str | None
    units: int | None
    arrival: Literal["fixed", "random", "free"] | None


def _columns(_context: click.Context, _option: click.Parameter, settings: tuple[str, ...]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for setting in settings:
        key, _, title = (part.strip() for part in setting.partition("="))
        if not key or not title:
            raise InputError(f"--column is {quoted(setting)}; write PARAMETER=TITLE, as in sd=se")
        if columns.setdefault(key, title) != title:
            raise InputError(f"--column sets {quoted(key)} twice; keep one")
    return columns


def reading_options(command: Command) -> Command:
    options = [
        click.option(
            "--problem",
            type=click.Choice(PROBLEM_NAMES),
            metavar="PROBLEM",
            help=f"Needed for a table; overrides JSON. One of:\n\n{unbroken(PROBLEM_NAMES)}",
        ),
        click.option(
            "--k", type=click.IntRange(min=0), metavar="K", help="How many variables may be probed."
        ),
        click.option("--r", type=click.IntRange(min=0), metavar="R", help="How many values count, in top-r."),
        click.option(
            "--units",
            type=click.IntRange(min=0),
            metavar="N",
            help="How many values to take, in prophets-multi.",
        ),
        click.option(
            "--arrival",
            type=click.Choice(["fixed", "random", "free"]),
            help="The order in which they come there.",
        ),
        click.option(
            "--sense",
            type=click.Choice(["min", "max"]),
            help="With min, values are costs. Overrides the file.",
        ),
        click.option(
            "--fallback",
            default="default",
            metavar="V",
            help="What taking nothing is worth; none if something must be taken.",
        ),
        click.option("--normalize", is_flag=True, help="Rescale each variable's probabilities to sum to 1."),
        click.option("--name-column", default="name", metavar="NAME", help="A table's column of names."),
        click.option("--value-column", default="value", metavar="NAME", help="Its column of values."),
        click.option(
            "--probability-column", metavar="NAME", help="Its column of probabilities; '' for none."
        ),
        click.option("--count-column", metavar="NAME", help="Its column of how often each value was seen."),
        click.option("--cost-column", metavar="NAME", help="Its column of costs."),
        click.option(
            "--scenario-column",
            multiple=True,
            metavar="NAME",
            help="Its column that says which rows belong together; '' for none. Repeatable.",
        ),
        click.option("--fill", metavar="V", help="The value of a missing cell, in probemax-paired."),
        click.option("--wide", is_flag=True, help="Each column is a variable, and each cell an observation."),
        click.option(
            "--law", metavar="NAME", help="Each row is such a law, with a column for each parameter."
        ),
        click.option(
            "--column",
            multiple=True,
            callback=_columns,
            metavar="PARAMETER=TITLE",
            help="With --law: a parameter's column, as in sd=se. Repeatable.",
        ),
        click.option("--ignore-column", multiple=True, metavar="TITLE", help="It is not data. Repeatable."),
        click.option("--strict", is_flag=True, help="Refuse a table or program that raises any doubt."),
        click.option(
            "--totals",
            type=click.Choice(get_args(Treatment)),
            help="What to do with rows that look like totals.",
        ),
        click.option(
            "--missing-names",
            type=click.Choice(get_args(Treatment)),
            help="What to do with rows whose name is blank or NA.",
        ),
        click.option("--merge-names", is_flag=True, help="Join names that differ only in case or spacing."),
        click.option("--decimal", type=click.Choice(get_args(DecimalMark)), help="A table's decimal mark."),
        click.option("--encoding", metavar="NAME", help="The file's text encoding, such as cp1251."),
        click.option("--sheet", metavar="NAME", help="The sheet of a workbook, or the file of a zip."),
    ]
    for option in reversed(options):
        command = option(command)
    return command
