"""Tables of atoms or observations, read as the variables of an instance."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.variables import has_costs
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.decimal_marks import DecimalMark, cell_number, find_mark
from exactstoch.formats.headers import Table, find_table
from exactstoch.formats.instances import AnyProblem, Overrides, read_instance
from exactstoch.formats.sheets import Cell, Sheet
from exactstoch.formats.text import Notify
from exactstoch.kinds import checker_named
from exactstoch.limits import FORMAT

_MISSING = {"", "na", "n/a", "#n/a"}
_TOTALS = {"total", "totals", "grand total"}


@dataclass(frozen=True)
class Layout:
    """Which columns to read. `None` is the usual name if it is there, and "" is no column."""

    name_column: str = "name"
    value_column: str = "value"
    probability_column: str | None = None
    cost_column: str | None = None
    decimal: DecimalMark | None = None


@dataclass(frozen=True)
class _Entry:
    place: str
    name: str
    numbers: dict[str, Cell]


@dataclass
class _Variable:
    values: list[Rational] = field(default_factory=list)
    weights: list[Rational] = field(default_factory=list)
    cost: Rational | None = None


def read_table(sheets: Sequence[Sheet], layout: Layout, overrides: Overrides, notify: Notify) -> AnyProblem:
    name = overrides.problem
    if name is None:
        raise InputError("is not a JSON object; if it is a table, say which problem to solve with --problem")
    if "variables" not in checker_named(name).record_type.__struct_fields__:
        raise InputError(f"a table lists random variables, which {name} does not have; give a JSON instance")
    table = find_table(sheets, layout.name_column, layout.value_column)
    columns = _columns(table, layout, with_costs=has_costs(checker_named(name).record_type))
    entries = _without_missing(list(_entries(table, columns)), notify)
    _refuse_total(entries)
    cells = ((entry.place, cell) for entry in entries for cell in entry.numbers.values())
    mark = layout.decimal or find_mark(cells, table.sheet.delimiter)
    variables: dict[str, _Variable] = {}
    for entry in entries:
        _add(variables.setdefault(entry.name, _Variable()), entry, mark)
    records = [_record(label, variable, columns) for label, variable in variables.items()]
    return read_instance({"format": FORMAT, "variables": records}, overrides)


def _columns(table: Table, layout: Layout, with_costs: bool) -> dict[str, int]:
    columns = {
        "name": table.column(layout.name_column),
        "value": table.column(layout.value_column),
        "probability": table.optional_column(
            "probability", layout.probability_column, "probabilities", r"prob(s?\b|_|ab)"
        ),
    }
    if with_costs:
        columns["cost"] = table.optional_column("cost", layout.cost_column, "costs", r"cost")
        if columns["cost"] is None:
            raise InputError("pandora needs a column 'cost'; add one, or choose it with --cost-column")
    return {role: index for role, index in columns.items() if index is not None}


def _entries(table: Table, columns: dict[str, int]) -> Iterator[_Entry]:
    width = max(index for index, title in enumerate(table.header) if title) + 1
    for number, cells in table.lines:
        if all(cell == "" for cell in cells):
            continue
        place = table.sheet.place(number)
        if table.sheet.delimiter and any(cell != "" for cell in cells[width:]):
            raise InputError(
                f"{place}: more cells than the header's {width}; "
                f"put quotes around any cell that holds {quoted(table.sheet.delimiter)}"
            )
        chosen = {role: cells[index] if index < len(cells) else "" for role, index in columns.items()}
        yield _Entry(place, unicodedata.normalize("NFC", str(chosen.pop("name"))), chosen)


def _is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _MISSING


def _without_missing(entries: list[_Entry], notify: Notify) -> list[_Entry]:
    kept = [entry for entry in entries if not _is_missing(entry.numbers["value"])]
    if len(kept) < len(entries):
        notify(f"skipped {counted(len(entries) - len(kept), 'row')} with a blank or NA value")
    if lost := sorted({entry.name for entry in entries} - {entry.name for entry in kept} - {""}):
        notify(f"left out {counted(len(lost), 'name')} with no value at all, such as {quoted(lost[0])}")
    return kept


def _refuse_total(entries: list[_Entry]) -> None:
    """A spreadsheet's closing sum would become the best variable."""
    if len(entries) < 2:
        return
    *body, last = entries
    if last.name.casefold().rstrip(":") in _TOTALS and all(entry.name != last.name for entry in body):
        raise InputError(f"{last.place}: {quoted(last.name)} looks like a sum; remove the row, or rename it")


def _add(variable: _Variable, entry: _Entry, mark: DecimalMark) -> None:
    if not entry.name:
        raise InputError(f"{entry.place}: the name is blank; fill it in on every row")
    numbers = {}
    for role, cell in entry.numbers.items():
        with located(f"{entry.place}, {role}"):
            if not _is_missing(cell):
                numbers[role] = cell_number(cell, mark)
            elif role == "probability":
                raise InputError("the cell is blank; fill it in, or remove the row")
            if role != "value" and numbers.get(role, ZERO) < 0:
                raise InputError(f"{quoted(str(cell))} is negative; give 0 or more")
    variable.values.append(numbers["value"])
    variable.weights.append(numbers.get("probability", ONE))
    if variable.cost is None:
        variable.cost = numbers.get("cost")
    elif numbers.get("cost", variable.cost) != variable.cost:
        raise InputError(
            f"{entry.place}: {quoted(entry.name)} costs {readable(numbers['cost'])} here but "
            f"{readable(variable.cost)} above; give each variable one cost"
        )


def _record(name: str, variable: _Variable, columns: dict[str, int]) -> dict[str, object]:
    total = 1 if "probability" in columns else len(variable.weights)
    probabilities = [weight / total for weight in variable.weights]
    record: dict[str, object] = {"name": name, "values": variable.values, "probabilities": probabilities}
    if "cost" in columns:
        if variable.cost is None:
            raise InputError(f"{quoted(name)} has no cost; give it on one of its rows")
        record["cost"] = variable.cost
    return record
