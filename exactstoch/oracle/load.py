"""Instances from files, data frames and JSON data, and back to JSON data."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Literal, Protocol, SupportsIndex, get_args

from exactstoch.arithmetic.parsing import Number, exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.records import Json, Record
from exactstoch.core.terms import Fallback, Sense
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.files import read_instance_document, read_instance_file, read_instance_frame
from exactstoch.formats.instances import Overrides, write_instance
from exactstoch.formats.notices import Notices
from exactstoch.formats.tables.options import DecimalMark, TableOptions, Treatment
from exactstoch.formats.text import FilePath, Notify
from exactstoch.kinds import known_problem
from exactstoch.oracle import options


class Frame(Protocol):
    """A data frame, described without importing any library that makes one."""

    @property
    def columns(self) -> object: ...


def load(
    source: FilePath | Mapping[str, object] | Frame,
    *,
    problem: ProblemName | None = None,
    k: SupportsIndex | None = None,
    r: SupportsIndex | None = None,
    normalize: bool = False,
    name_column: str = "name",
    value_column: str = "value",
    probability_column: str | None = None,
    cost_column: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    notify: Notify = warnings.warn,
    count_column: str | None = None,
    wide: bool = False,
    totals: Treatment | None = None,
    missing_names: Treatment | None = None,
    merge_names: bool = False,
    law: str | None = None,
    column: Mapping[str, str] | None = None,
    ignore_column: str | Iterable[str] = (),
    strict: bool = False,
    sense: Sense | None = None,
    fallback: Fallback = "default",
    units: SupportsIndex | None = None,
    arrival: Literal["fixed", "random", "free"] | None = None,
    scenario_column: str | Iterable[str] = (),
    fill: Number | float | None = None,
) -> Problem[Record | None, Rational | None]:
    """Read an instance from JSON data, a file or a data frame, with every number exact.

    What could be misread is refused, or `notify` is told of it. Narrow the result with `isinstance`
    to get the precise types of its problem.

    Parameters
    ----------
    source
        JSON data; a pandas or Polars data frame; or the path of a JSON, CSV, TSV, .xlsx, .mps or .lp
        file, which may be compressed. The path "-" is standard input.
    problem, k, r, units, arrival
        What a table does not say. They override the keys of JSON data.
    sense
        "min" or "max", whatever the file says. With "min", the values of variables are costs.
    fallback
        What taking nothing is worth, or `None` if something must be taken.
    normalize
        Rescale each variable's probabilities to sum to 1.
    name_column, value_column, probability_column, count_column, cost_column
        A table's columns, by title. `None` finds the column if there is one, and "" says there is none.
    wide
        Each column is a variable, and each cell an observation.
    law
        Each row is a variable of this law, such as "normal", with a column for each parameter.
    column
        With `law`, the title of a parameter's column, as in `{"sd": "se"}`.
    ignore_column
        The title of a column that is not data, or several. "#1" is the first column, titled or not.
    scenario_column
        The title of the column that says which rows belong together, or several. "" says that none do.
    fill
        The value of a missing cell, in probemax-paired.
    strict
        Refuse a table or a linear program about which there is any doubt.
    totals, missing_names
        Whether to "skip" or "keep" rows that look like totals, and rows whose name is NA.
    merge_names
        Join names that differ only in case or spacing.
    decimal, encoding, sheet
        The decimal mark, the text encoding, and the sheet of a workbook or the file of a zip archive.
    notify
        Is called with each notice of what was skipped, guessed or doubted, and last with a sentence on
        how a table was read. By default the notices are warnings, and that sentence, which warns of
        nothing, goes to the logger "exactstoch" at the level INFO.

    Returns
    -------
    Problem
        An instance of the class that `problem`, or the source, names.

    Raises
    ------
    InputError
        If the source cannot be read, or could be read in two ways. The message says what settles it.

    Examples
    --------
    >>> coin = {"values": [0, 1], "probabilities": ["0.5", "0.5"]}
    >>> load({"format": 1, "variables": [coin]}, problem="probemax", k=1).k
    1
    """
    overrides = Overrides(
        None if problem is None else known_problem(problem),
        None if k is None else whole_number(k, "k"),
        None if r is None else whole_number(r, "r"),
        normalize,
        sense,
        fallback,
        None if units is None else whole_number(units, "units"),
        arrival,
    )
    for name, choice, choices in (
        ("decimal", decimal, DecimalMark),
        ("totals", totals, Treatment),
        ("missing_names", missing_names, Treatment),
        ("sense", sense, Sense),
    ):
        if choice is not None:
            options.one_of(name, choice, get_args(choices))
    if not isinstance(column, Mapping | None):
        raise InputError(f"column is {quoted(column)}; give a mapping, such as {{'sd': 'se'}}")
    with located("fill"):
        filling = None if fill is None else exact_or_decimal(fill)
    table_options = TableOptions(
        # A data frame's columns may be titled with numbers.
        name_column=str(name_column),
        value_column=str(value_column),
        probability_column=_title(probability_column),
        count_column=_title(count_column),
        cost_column=_title(cost_column),
        wide=wide,
        decimal=decimal,
        totals=totals,
        missing_names=missing_names,
        merge_names=merge_names,
        law=law,
        column=tuple((str(key), str(title)) for key, title in (column or {}).items()),
        ignore_column=_titles(ignore_column),
        scenario_column=_titles(scenario_column),
        fill=filling,
    )
    notices = Notices(notify, _log if notify is warnings.warn else notify, strict)
    if isinstance(source, str | os.PathLike):
        return read_instance_file(source, overrides, table_options, encoding, sheet, notices)
    notices.ignored("this is not a file", encoding=encoding is not None, sheet=sheet is not None)
    if isinstance(source, Mapping):
        table_options.report_unused(notices)
        return read_instance_document(source, overrides)
    return read_instance_frame(source, overrides, table_options, notices)


def _title(column: object) -> str | None:
    return None if column is None else str(column)


def _titles(given: object) -> tuple[str, ...]:
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(str(title) for title in several if title is not None)


def _log(message: str) -> None:
    import logging

    logging.getLogger("exactstoch").info("%s", message)


def dump(problem: Problem[object, object]) -> dict[str, Json]:
    """The instance as JSON data, which `load` reads back.

    Parameters
    ----------
    problem : Problem

    Returns
    -------
    dict
        Each number that can be a fraction is a string.

    Raises
    ------
    InputError
        If a variable has a law of your own, which no file can hold.

    Examples
    --------
    >>> dump(Prophets([Distribution({1: 1})]))["variables"]
    [{'values': ['1'], 'probabilities': ['1']}]
    """
    return write_instance(problem)
