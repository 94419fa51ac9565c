"""The long layout: each row has a variable's name and one of its values."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import TypeAlias, cast

from exactstoch.arithmetic.display import decimal, readable
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables import names, totals
from exactstoch.formats.tables.cells import Cell, Sheet, content, folded
from exactstoch.formats.tables.headers import Table, find_table
from exactstoch.formats.tables.numbers import find_mark, require_one_currency
from exactstoch.formats.tables.options import TableOptions
from exactstoch.formats.tables.titles import TOTAL_SPELLINGS
from exactstoch.formats.tables.variables import Atoms, Reading, numbers_in
from exactstoch.formats.tables.weights import ROUNDING, weight_column
from exactstoch.formats.text import Notify

# A row's name, its value, and then its other cells that are read.
_Key: TypeAlias = tuple[Cell, ...]
_ROWS_AT_ONCE = 256
_ADVICE = (
    "choose the columns with --name-column and --value-column, "
    "or give --wide if each column holds the observations of one variable"
)


def read_long(sheets: Sequence[Sheet], options: TableOptions, with_costs: bool, warn: Notify) -> Reading:
    table = find_table(sheets, [options.name_column, options.value_column], _ADVICE)
    return _LongTable(table, options, with_costs, warn).read()


def cost_column(table: Table, chosen: str | None) -> int:
    column = table.required_column(chosen) if chosen else table.column("cost", "costs")
    if column is not None and chosen != "":
        return column
    near = [title for title in table.header if folded(title).startswith("cost")]
    fix = f"give --cost-column {quoted(near[0])}" if near else "add one, or choose it with --cost-column"
    raise InputError(f"this problem needs a column 'cost'; {fix}")


class _LongTable:
    """The distinct rows of a table, each with how often it occurs, on their way to being variables."""

    def __init__(self, table: Table, options: TableOptions, with_costs: bool, warn: Notify) -> None:
        self._table, self._options, self._warn = table, options, warn
        self._name_of, self._content_of = names.name_reader(options.merge_names), Memo(content).__getitem__
        self._columns = {
            "name": table.required_column(options.name_column),
            "value": table.required_column(options.value_column),
        }
        if with_costs:
            self._columns["cost"] = cost_column(table, options.cost_column)
        self._columns.update(weight_column(table, self._columns, options, self._name_of, warn).items())
        self._ignored = [
            column for column in range(len(table.header)) if column not in self._columns.values()
        ]
        self._tally = Counter[_Key]()
        self._has_total_labels = False
        self._skipped = 0

    def read(self) -> Reading:
        self._count_rows()
        self._drop_missing_values()
        for name in self._rows_by_name():
            names.require_text(name, self._place_of_name)
        numbers = self._numbers()
        if self._options.totals != "keep":
            self._drop_totals(numbers["value"])
        self._drop_missing_names()
        if not self._tally and self._skipped:
            raise InputError(
                f"no row has a value in {self._table.called(self._columns['value'])}; check --value-column"
            )
        variables = self._variables(numbers)
        names.warn_of_near_names(self._rows_by_name(), self._warn)
        self._warn_of_more_values()
        return Reading(variables, self._description(len(variables)), "probability" in self._columns)

    def _count_rows(self) -> None:
        """The one pass that every table needs. Its inner loops are all the interpreter's own."""
        readers = [self._name_of, *[self._content_of] * (len(self._columns) - 1)]
        getters = [itemgetter(column) for column in self._columns.values()]
        rows = map(itemgetter(1), self._table.rows())
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            columns = (map(read, map(get, batch)) for read, get in zip(readers, getters, strict=True))
            self._tally.update(zip(*columns, strict=True))
            others = chain.from_iterable(map(itemgetter(column), batch) for column in self._ignored)
            self._has_total_labels = self._has_total_labels or not TOTAL_SPELLINGS.isdisjoint(others)

    def _key(self, cells: Sequence[Cell]) -> _Key:
        name, *others = (cells[column] for column in self._columns.values())
        return self._name_of(name), *map(self._content_of, others)

    def _place_of_key(self, key: _Key) -> str:
        return self._table.place_where(lambda cells: self._key(cells) == key)

    def _place_of_name(self, name: str) -> str:
        return self._place_of_key(next(key for key in self._tally if key[0] == name))

    def _rows_by_name(self) -> dict[str, int]:
        rows: dict[Cell, int] = defaultdict(int)
        for key, count in self._tally.items():
            rows[key[0]] += count
        return cast(dict[str, int], rows)

    def _drop_missing_values(self) -> None:
        missing = [key for key in self._tally if key[1] == ""]
        self._skipped = sum(map(self._tally.pop, missing))
        if missing:
            self._warn(f"skipped {counted(self._skipped, 'row')} with a blank or NA value")
            if lost := sorted({str(key[0]) for key in missing} - set(self._rows_by_name()) - {""}):
                self._warn(
                    f"left out {counted(len(lost), 'name')} with no value at all, such as {quoted(lost[0])}"
                )

    def _numbers(self) -> dict[str, Mapping[Cell, Rational]]:
        """The number in each distinct cell, by its column's role."""
        cells = {
            role: [cell for cell in dict.fromkeys(map(itemgetter(position), self._tally)) if cell != ""]
            for position, role in enumerate(self._columns)
            if role != "name"
        }

        def place(cell: Cell) -> str:
            return self._table.place_of(cell, [self._columns[role] for role in cells])

        require_one_currency([*cells["value"], *cells.get("cost", ())], place)
        mark = self._options.decimal or find_mark(cells, self._table.sheet.delimiter, place, self._warn)
        return {role: numbers_in(self._table, self._columns[role], role, cells[role], mark) for role in cells}

    def _drop_totals(self, values: Mapping[Cell, Rational]) -> None:
        rows = self._rows_by_name()
        # A total's probabilities do not sum to 1, so there it cannot pass for a variable unless it is named.
        suspects = totals.suspects(rows, by_name_only="probability" in self._columns)
        if not suspects and not self._has_total_labels:
            return
        found = {
            line: totals.Total(self._table.sheet.place(line), *verdict)
            for line, verdict in totals.find_totals(self._entries(values), rows, suspects).items()
        }
        if lines := set(totals.to_skip(found, self._options.totals, self._warn)):
            self._tally -= Counter(self._key(cells) for line, cells in self._table.rows() if line in lines)

    def _entries(self, values: Mapping[Cell, Rational]) -> Iterator[totals.Fields]:
        name, value = self._columns["name"], self._columns["value"]
        labelled = self._ignored if self._has_total_labels else []
        name_of, value_of = self._name_of, Memo[Cell, Rational | None](lambda cell: values.get(content(cell)))
        for line, cells in self._table.rows():
            if (number := value_of[cells[value]]) is not None:
                label = ""
                for column in labelled:
                    label = str(cells[column]) if cells[column] in TOTAL_SPELLINGS else label
                yield line, name_of(cells[name]), label, number

    def _drop_missing_names(self) -> None:
        treatment = self._options.missing_names
        if missing := names.missing_names(self._rows_by_name(), treatment, self._place_of_name, self._warn):
            rows = sum(map(self._tally.pop, [key for key in self._tally if key[0] in missing]))
            self._warn(f"skipped {counted(rows, 'row')} with no name")

    def _variables(self, numbers: Mapping[str, Mapping[Cell, Rational]]) -> list[dict[str, object]]:
        variables: dict[Cell, Atoms] = defaultdict(Atoms)
        costs: dict[Cell, Rational] = {}
        role = next((role for role in ("probability", "count") if role in self._columns), None)
        for key, rows in self._tally.items():
            atoms = variables[key[0]]
            atoms.values.append(numbers["value"][key[1]])
            atoms.weights.append(rows if role is None else rows * self._amount(key, key[-1], role, numbers))
            if "cost" in self._columns and key[2] != "":
                cost = self._amount(key, key[2], "cost", numbers)
                if costs.setdefault(key[0], cost) != cost:
                    raise InputError(
                        f"{self._place_of_key(key)}: {quoted(key[0])} costs {readable(cost)} here but "
                        f"{readable(costs[key[0]])} above; give each variable one cost"
                    )
        records, misses = [], []
        for name, atoms in variables.items():
            total = atoms.total()
            if role == "count" and total == 0:
                raise InputError(f"every count of {quoted(name)} is 0; remove its rows")
            if role == "probability" and total != 1:
                misses += [abs(total - 1)] if abs(total - 1) <= ROUNDING else []
                total = total if abs(total - 1) <= ROUNDING else ONE
            records.append(atoms.record(str(name), total))
            if "cost" in self._columns:
                if name not in costs:
                    raise InputError(f"{quoted(name)} has no cost; give it on one of its rows")
                records[-1]["cost"] = costs[name]
        if misses:
            self._warn(
                f"rescaled the probabilities of {counted(len(misses), 'variable')}, whose sum missed 1 "
                f"by at most {decimal(max(misses), 2, upward=True)}, as rounded floating-point numbers do"
            )
        return records

    def _amount(
        self, key: _Key, cell: Cell, role: str, numbers: Mapping[str, Mapping[Cell, Rational]]
    ) -> Rational:
        number = numbers[role].get(cell)
        if number is None:
            fault = "the cell is blank; fill it in, or remove the row"
        elif number < 0:
            fault = f"{quoted(str(cell))} is negative; give 0 or more"
        elif role == "count" and number.denominator != 1:
            fault = (
                f"{quoted(str(cell))} is not whole; for weights, give --probability-column and --normalize"
            )
        else:
            return number
        raise InputError(f"{self._place_of_key(key)}, {role}: {fault}")

    def _warn_of_more_values(self) -> None:
        """Titles such as value2 beside value suggest that a row holds several observations."""
        stem = re.escape(folded(self._options.value_column).rstrip("0123456789"))
        more = [
            c for c in self._ignored if re.fullmatch(rf"{stem}\W*[0-9]+\W*", folded(self._table.header[c]))
        ]
        if more and stem:
            self._warn(
                f"did not read {self._table.listing(more)}; if they hold more values, "
                "give each value its own row, or each variable its own column with --wide"
            )

    def _description(self, variables: int) -> str:
        used = ", ".join(
            f"{role} from {self._table.called(column)}" for role, column in self._columns.items()
        )
        weighted = "probability" in self._columns or "count" in self._columns
        return (
            f"read {counted(self._tally.total(), 'row')} as {counted(variables, 'variable')}: {used}"
            + ("" if weighted else "; a variable's rows are equally likely")
            + self._table.ignoring(self._ignored)
        )
