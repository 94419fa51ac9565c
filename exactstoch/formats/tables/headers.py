"""Finding a table's header, and its columns by name.

Up to 200 lines above the header are passed over, and so are the row names of R's `write.table`. Any other
row that is longer than the header is refused.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import dropwhile, islice, pairwise

from exactstoch.errors import InputError, quoted
from exactstoch.formats.tables.cells import Cell, Formula, Line, Sheet, content, folded, listed, name_in
from exactstoch.formats.tables.numbers import likely_number

_LINES_ABOVE_HEADER = 200
_SAMPLE = 50


@dataclass(frozen=True)
class Table:
    """A header, and the rows under it. With `row_names`, each row starts with a cell that has no title."""

    sheet: Sheet
    header: Sequence[str]
    header_line: int
    row_names: bool = False

    def rows(self) -> Iterator[Line]:
        """The rows from the top, each with at least a cell for each title."""
        width, delimiter = len(self.header), self.sheet.delimiter
        for line in dropwhile(lambda line: line[0] <= self.header_line, self.sheet.lines()):
            number, cells = line
            if len(cells) == width:
                yield line
            elif len(cells) > width and delimiter and any(str(cell).strip() for cell in cells[width:]):
                raise InputError(
                    f"{self.sheet.place(number)}: more cells than the header's {width - self.row_names}; "
                    f"put quotes around any cell that holds {quoted(delimiter)}"
                )
            elif len(cells) < width and (self.row_names or delimiter == " "):
                raise InputError(
                    f"{self.sheet.place(number)}: too few cells to tell which is which; write NA for a blank"
                )
            else:
                yield number, [*cells, *[""] * (width - len(cells))]

    def place_where(self, fits: Callable[[Sequence[Cell]], bool]) -> str:
        """The first row that fits. Only a message needs a place, so places are looked up and not kept."""
        return self.sheet.place(
            next((number for number, cells in self.rows() if fits(cells)), self.header_line)
        )

    def place_of(self, cell: Cell, columns: Sequence[int]) -> str:
        return self.place_where(lambda cells: any(content(cells[column]) == cell for column in columns))

    def column(self, *spellings: str) -> int | None:
        """The column with one of these names. Letter case and spacing count only to break a tie."""
        wanted = {folded(spelling) for spelling in spellings}
        found = [index for index, title in enumerate(self.header) if folded(title) in wanted]
        found = [index for index in found if self.header[index] == spellings[0]] or found
        if len(found) > 1:
            raise InputError(f"the header has {len(found)} columns called {quoted(spellings[0])}; rename one")
        return found[0] if found else None

    def required_column(self, title: str) -> int:
        index = self.column(title)
        if index is None:
            raise InputError(f"no column is called {quoted(title)}; the header has {listed(self.header)}")
        return index

    def called(self, column: int) -> str:
        return quoted(self.header[column]) if self.header[column] else f"untitled column {column + 1}"

    def listing(self, columns: Sequence[int], most: int = 20) -> str:
        rest = f" and {len(columns) - most:,} more" if len(columns) > most else ""
        return ", ".join(map(self.called, columns[:most])) + rest

    def ignoring(self, columns: Sequence[int]) -> str:
        """The end of a description: the columns that were not read, and the sheet that was."""
        sheet = "" if self.sheet.title is None else f"; from sheet {quoted(self.sheet.title)}"
        return (f"; ignored {self.listing(columns)}" if columns else "") + sheet


def find_table(sheets: Sequence[Sheet], titles: Sequence[str], advice: str) -> Table:
    """The table under the first line that has all the `titles`. Notes above it are passed over."""
    wanted = set(map(folded, titles))
    tables, widest, unreadable = [], list[str](), []
    for sheet in sheets:
        try:
            for line in islice(sheet.lines(), 1 if sheet.starts_with_header else _LINES_ABOVE_HEADER):
                header = [title for title in map(name_in, line[1]) if title]
                if wanted <= set(map(folded, header)):
                    tables.append(_table_under(sheet, line))
                    break
                if sheet.delimiter != " " or len(widest) < 2:
                    widest = max(widest, header, key=len)
        except InputError as error:
            unreadable.append(error)
        if tables and sheet.title is None:
            break
    if tables:
        return _only(tables)
    if unreadable and not widest:
        raise unreadable[0]
    raise InputError(
        f"no header has the columns {' and '.join(map(quoted, titles))}"
        + (f" (found {listed(widest)})" if widest else "")
        + f"; {advice}"
    )


def find_table_of_numbers(sheets: Sequence[Sheet]) -> Table:
    """The table whose titles are not known: the first line of titles that has a number under it."""
    # A comma or a space may stand inside a cell, so the other delimiters have the first say.
    ordered = sorted(sheets, key=lambda sheet: sheet.delimiter in (",", " "))
    for least_width in (2, 1):
        tables: list[Table] = []
        for sheet in ordered:
            with suppress(InputError):
                tables += islice(_tables_of_numbers(sheet, least_width), 1)
        if tables:
            return _only(tables)
    raise InputError("no line of titles has numbers under it; give each column a title, and check the quotes")


def _tables_of_numbers(sheet: Sheet, least_width: int) -> Iterator[Table]:
    for line, (_, below) in pairwise(islice(sheet.lines(), _LINES_ABOVE_HEADER)):
        filled = [cell for cell in map(content, below) if cell != ""]
        only_text = filled and not any(isinstance(c, Formula) or likely_number(c) is not None for c in filled)
        if sheet.starts_with_header or (
            sum(map(bool, map(name_in, line[1]))) >= least_width and not only_text
        ):
            table = _table_under(sheet, line)
            # Spaces that part the titles but not the numbers are spaces inside a title.
            if sheet.delimiter != " " or len(below) == len(table.header):
                yield table


def _only(tables: Sequence[Table]) -> Table:
    if len(tables) > 1 and tables[0].sheet.title is not None:
        titles = listed([table.sheet.title or "" for table in tables])
        raise InputError(f"the sheets {titles} each hold a table; choose one with --sheet")
    return tables[0]


def _table_under(sheet: Sheet, line: Line) -> Table:
    number, cells = line
    header = [name_in(cell) for cell in cells]
    while header and not header[-1]:
        header.pop()
    below: list[Sequence[Cell]] = []
    # A broken line is reported when the rows are read.
    with suppress(InputError):
        below.extend(
            cells for _, cells in islice(dropwhile(lambda row: row[0] <= number, sheet.lines()), _SAMPLE)
        )
    if sheet.delimiter and _have_row_names(below, len(header), sheet):
        return Table(sheet, ["", *header], number, row_names=True)
    return Table(sheet, header, number)


def _have_row_names(rows: Sequence[Sequence[Cell]], titles: int, sheet: Sheet) -> bool:
    """R's write.table starts each row with its name, and gives that column no title.

    A decimal comma, or a space in a name, also makes a row one cell too long. So row names must all differ,
    and either be numbers or stand before more text, in a file that is quoted as R quotes.
    """
    if any(len(cells) != titles + 1 for cells in rows) or not any(str(cells[-1]).strip() for cells in rows):
        return False
    if len({cells[0] for cells in rows}) < len(rows):
        return False
    if all(str(cells[0]).isdecimal() for cells in rows):
        return sheet.starts_with_quote or sheet.delimiter != ","
    return sheet.starts_with_quote and (
        sheet.delimiter != "," or all(likely_number(cells[1]) is None for cells in rows)
    )
