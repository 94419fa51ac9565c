"""The wide layout: each column is a variable, and each cell an observation.

An untitled first column is left out, and so is a column with no number in it. There are no probabilities,
counts or costs.
"""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from itertools import chain, islice, pairwise, takewhile
from operator import itemgetter

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables import names, titles
from exactstoch.formats.tables.cells import Cell, Formula, Line, Sheet, content, folded
from exactstoch.formats.tables.headers import Table, find_table, find_table_of_numbers
from exactstoch.formats.tables.numbers import find_mark, likely_number, require_one_currency
from exactstoch.formats.tables.options import TableOptions
from exactstoch.formats.tables.totals import CLOSING_ROWS, Evidence, Span, Total, to_skip
from exactstoch.formats.tables.variables import Atoms, Reading, numbers_in
from exactstoch.formats.text import Notify

_ROWS_AT_ONCE = 256


def read_wide(sheets: Sequence[Sheet], options: TableOptions, with_costs: bool, warn: Notify) -> Reading:
    if with_costs:
        raise InputError("a wide table has no place for costs; give each value a row, with a column 'cost'")
    if (
        options.probability_column
        or options.count_column
        or options.cost_column
        or options.value_column != "value"
    ):
        raise InputError("with --wide, each column is a variable; of the columns, give only --name-column")
    unused = "probability_column", "count_column", "missing_names"
    options.report_unused(warn, *unused, since="with --wide each column is a variable, named by its title")
    if options.name_column in ("name", ""):
        table = find_table_of_numbers(sheets)
    else:
        table = find_table(sheets, [options.name_column], "with --wide, --name-column names the rows' labels")
    return _WideTable(table, options, warn).read()


class _WideTable:
    """The distinct cells of each column, with how often each occurs, on their way to being variables."""

    def __init__(self, table: Table, options: TableOptions, warn: Notify) -> None:
        self._table, self._options, self._warn = table, options, warn
        self._content_of = Memo(content).__getitem__
        labels = table.column(options.name_column) if options.name_column else None
        # An untitled first column holds the row numbers of pandas or R.
        self._tallies = {
            column: Counter[Cell]()
            for column, title in enumerate(table.header)
            if column != labels and (title or column > 0)
        }
        self._rows = 0
        self._closing = deque[Line](maxlen=CLOSING_ROWS)
        self._has_total_labels = False
        self._skipped_lines: set[int] = set()

    def read(self) -> Reading:
        self._count_cells()
        self._drop_columns_without_numbers()
        values = self._numbers()
        if self._options.totals != "keep":
            self._drop_total_rows(values)
            self._drop_total_columns(values)
        self._check_first_column(values)
        self._check_header()
        variables = self._variables(values)
        blanks = sum(tally[""] for tally in self._tallies.values())
        ignored = [column for column in range(len(self._table.header)) if column not in self._tallies]
        description = (
            f"read {counted(self._rows, 'row')} as {counted(len(variables), 'variable')}, from the columns "
            f"{self._table.listing(list(self._tallies))}; a variable's cells are equally likely"
            + (f"; skipped {counted(blanks, 'blank or NA cell')}" if blanks else "")
            + self._table.ignoring(ignored)
        )
        return Reading(variables, description)

    def _count_cells(self) -> None:
        lines = self._table.rows()
        while batch := list(islice(lines, _ROWS_AT_ONCE)):
            rows = [cells for _, cells in batch]
            for column, tally in self._tallies.items():
                tally.update(map(self._content_of, map(itemgetter(column), rows)))
            self._rows += len(rows)
            self._closing.extend(batch)
            self._has_total_labels |= not titles.TOTAL_SPELLINGS.isdisjoint(chain.from_iterable(rows))

    def _drop_columns_without_numbers(self) -> None:
        """Such a column holds labels, dates or notes. Beside even one number, text is an error."""
        empty = [
            column
            for column, tally in self._tallies.items()
            if not any(isinstance(cell, Formula) or likely_number(cell) is not None for cell in tally)
        ]
        for column in empty:
            del self._tallies[column]
        if not self._tallies:
            raise InputError("no column holds numbers; with --wide, give a column of them for each variable")
        if titled := [column for column in empty if self._table.header[column]]:
            self._warn(f"left out {self._table.listing(titled)}, where no cell is a number")
        if (
            len(self._tallies) == 1
            and self._table.column("name") is not None
            and self._table.column("value") in self._tallies
        ):
            raise InputError("has the columns 'name' and 'value' of a long table; leave out --wide")

    def _numbers(self) -> dict[Cell, Rational]:
        cells = {c: [cell for cell in tally if cell != ""] for c, tally in self._tallies.items()}
        distinct = dict.fromkeys(chain.from_iterable(cells.values()))

        def place(cell: Cell) -> str:
            return self._table.place_of(cell, list(cells))

        require_one_currency(distinct, place)
        delimiter = self._table.sheet.delimiter
        mark = self._options.decimal or find_mark({"value": distinct}, delimiter, place, self._warn)
        values: dict[Cell, Rational] = {}
        for column, column_cells in cells.items():
            new = [cell for cell in column_cells if cell not in values]
            values.update(numbers_in(self._table, column, self._table.called(column), new, mark))
        return values

    def _row_values(self, cells: Sequence[Cell], values: Mapping[Cell, Rational]) -> dict[int, Rational]:
        contents = ((column, self._content_of(cells[column])) for column in self._tallies)
        return {column: values[cell] for column, cell in contents if cell != ""}

    def _drop_total_rows(self, values: Mapping[Cell, Rational]) -> None:
        """A labelled or closing row is a total if each of its numbers is that of its column."""
        labelled = self._table.rows() if self._has_total_labels else ()
        lines = {line: cells for line, cells in labelled if not titles.TOTAL_SPELLINGS.isdisjoint(cells)}
        lines = dict(sorted({**lines, **dict(self._closing)}.items()))
        spans = {column: Span() for column in self._tallies}
        for column, tally in self._tallies.items():
            for cell, times in tally.items():
                if cell != "":
                    spans[column] += Span.of([values[cell]], times)
        for cells in lines.values():
            for column, value in self._row_values(cells, values).items():
                spans[column] += Span.of([value], -1)
        found: dict[int, Total] = {}
        for line, cells in lines.items():
            row = self._row_values(cells, values)
            label = next((str(cell) for cell in cells if titles.is_total_name(str(cell))), "")
            statistics = {spans[column].statistic(value, bool(label)) for column, value in row.items()}
            place = self._table.sheet.place(line)
            usual = all(self._tallies[column][self._content_of(cells[column])] > 2 for column in row)
            if row and None not in statistics and (label or (len(statistics) == 1 and not usual)):
                is_sum = "sum" in statistics
                after_total = any(total.evidence != "possible" for total in found.values())
                likely = after_total or (is_sum and sum(spans[column].nonzero for column in row) > 3)
                evidence: Evidence = "certain" if label else "likely" if likely else "possible"
                found[line] = Total(
                    place, f"the row is the {'sum' if is_sum else 'mean'} of those above it", evidence
                )
            elif row and label:
                found[line] = Total(place, f"{quoted(label)} is named like a sum or a mean", "likely")
            else:
                for column, value in row.items():
                    spans[column] += Span.of([value])
        self._skipped_lines = set(to_skip(found, self._options.totals, self._warn))
        for line in self._skipped_lines:
            self._rows -= 1
            for column in self._tallies:
                self._tallies[column] -= Counter([self._content_of(lines[line][column])])

    def _drop_total_columns(self, values: Mapping[Cell, Rational]) -> None:
        """A closing column is a total if, in every row, it is the sum or mean of the cells on its left."""
        found: dict[int, Total] = {}
        for column in list(self._tallies)[2:][-CLOSING_ROWS:]:
            named = titles.is_total_name(self._table.header[column])
            statistics, rows = set(), 0
            for line, cells in self._table.rows():
                row = self._row_values(cells, values)
                span = Span.of([value for left, value in row.items() if left < column and left not in found])
                if column in row and span.nonzero and line not in self._skipped_lines:
                    statistics.add(span.statistic(row[column], named))
                    rows += 1
                if None in statistics:
                    break
            place = f"column {self._table.called(column)}"
            if rows and None not in statistics:
                evidence: Evidence = (
                    "certain" if named else "likely" if rows > 2 and "sum" in statistics else "possible"
                )
                found[column] = Total(place, "it is the sum or mean of the columns before it", evidence)
            elif named:
                self._warn(f"{place} was read, since it is not the total of the columns before it")
        for column in to_skip(found, self._options.totals, self._warn):
            del self._tallies[column]

    def _check_first_column(self, values: Mapping[Cell, Rational]) -> None:
        """Years or row numbers in the first column would be read as a variable, and often the best one."""
        column, tally = next(iter(self._tallies.items()))
        title = self._table.header[column]
        if self._options.name_column != "name" or len(self._tallies) == 1 or not title:
            return
        numbers = [values[cell] for cell in tally if cell != ""]
        rising = len(numbers) == self._rows > 2 and all(b - a == 1 for a, b in pairwise(numbers))
        doubt = f"{quoted(title)} may label the rows; give --name-column {quoted(title)} to leave it out"
        if folded(title) in titles.ROW_LABELS and len(title) > 1:
            raise InputError(f"{doubt}, or --name-column '' if it is a variable")
        if rising:
            self._warn(doubt)

    def _check_header(self) -> None:
        """The line over the numbers is taken for the names, but it may hold units, or more numbers."""
        sheet, header_line = self._table.sheet, self._table.header_line
        chosen = [self._table.header[column] for column in self._tallies]
        above = dict(takewhile(lambda line: line[0] < header_line, sheet.lines())).get(header_line - 1, ())
        if len(chosen) > 1 and sum(1 for cell in above if cell != "") >= len(chosen):
            self._warn(
                f"took the names from {sheet.place(header_line)}; if they are above it, remove that line"
            )
        elif not sheet.starts_with_header and all(likely_number(name) is not None for name in chosen):
            self._warn(
                f"took the numbers on {sheet.place(header_line)} as names; "
                "if they are observations, add a line of titles"
            )

    def _variables(self, values: Mapping[Cell, Rational]) -> list[dict[str, object]]:
        name_of, header = (
            names.name_reader(self._options.merge_names),
            self._table.sheet.place(self._table.header_line),
        )
        variables: dict[str, Atoms] = {}
        for column, tally in self._tallies.items():
            name = name_of(self._table.header[column])
            names.require_text(name, lambda _: header)
            if not name:
                raise InputError(f"{header}: column {column + 1} has numbers but no title; give it one")
            if name in variables and not self._options.merge_names:
                raise InputError(f"two columns are called {quoted(name)}; rename one, or give --merge-names")
            atoms = variables.setdefault(name, Atoms())
            atoms.values += [values[cell] for cell in tally if cell != ""]
            atoms.weights += [times for cell, times in tally.items() if cell != ""]
        names.warn_of_near_names(variables, self._warn)
        return [atoms.record(name, atoms.total()) for name, atoms in variables.items() if atoms.values]
