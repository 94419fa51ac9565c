"""Instances from and to files and JSON data."""

import os
import warnings
from collections.abc import Mapping
from typing import get_args

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.records import Json, Record
from exactstoch.errors import InputError, quoted
from exactstoch.formats.decimal_marks import DecimalMark
from exactstoch.formats.files import read_instance_document, read_instance_file
from exactstoch.formats.instances import Overrides, write_instance
from exactstoch.formats.tables import Layout
from exactstoch.formats.text import FilePath, Notify
from exactstoch.kinds import known_problem
from exactstoch.oracle import options


def load(
    source: FilePath | Mapping[str, object],
    *,
    problem: ProblemName | None = None,
    k: int | None = None,
    r: int | None = None,
    normalize: bool = False,
    name_column: str = "name",
    value_column: str = "value",
    probability_column: str | None = None,
    cost_column: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    notify: Notify = warnings.warn,
) -> Problem[Record | None, Rational | None]:
    """Read an instance from JSON data, or from a JSON, CSV, TSV or .xlsx file.

    The options are those of the command line. `notify` is told of skipped rows and of a guessed
    encoding. Narrow the result with `isinstance` to get the precise types of its problem.
    """
    overrides = Overrides(None if problem is None else known_problem(problem), k, r, normalize)
    if isinstance(source, Mapping):
        return read_instance_document(source, overrides)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{quoted(source)} cannot be loaded; give a path or JSON data")
    if decimal is not None:
        options.one_of("decimal", decimal, get_args(DecimalMark))
    layout = Layout(name_column, value_column, probability_column, cost_column, decimal)
    return read_instance_file(source, overrides, layout, encoding, sheet, notify)


def dump(problem: Problem[object, object]) -> dict[str, Json]:
    """The instance as JSON data, which `load` reads back."""
    return write_instance(problem)
