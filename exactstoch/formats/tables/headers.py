"""Finding a table's header, and telling its labels from its data by their position alone.

Up to 200 lines above the header are passed over. Labels are a frame's index, an untitled first column, the
row names of R's `write.table`, and the columns that pandas titles on a row of their own:

         value  value       a heading
    name     a      b       the titles
    year                    the title of the labels
    2019  10.5      3
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, zip_longest

from exactstoch.errors import InputError, quoted
from exactstoch.formats.notices import Notices
from exactstoch.formats.tables.cells import Cell, Formula, Line, Sheet, content, folded, listed, name_in
from exactstoch.formats.tables.numbers import likely_number
from exactstoch.formats.tables.options import TableOptions
from exactstoch.formats.tables.table import Table

_LINES_ABOVE_HEADER = 200
_SAMPLE = 50
_MOST_HEADINGS = 3


@dataclass(frozen=True)
class Source:
    """The sheets among which a table is looked for."""

    sheets: Sequence[Sheet]
    options: TableOptions
    notices: Notices

    def titled(self, wanted: Sequence[Sequence[str]], advice: Callable[[Table | None], str]) -> Table:
        """The table under the first header that has every wanted column, in one of its spellings."""
        tables, unreadable = list[Table](), []
        known = {folded(title) for spellings in (*wanted, [self.options.name_column]) for title in spellings}
        for sheet in self.sheets:
            try:
                candidates = (table for table, _ in self._candidates(sheet, known))
                tables += islice((t for t in candidates if all(t.matching(*each) for each in wanted)), 1)
            except InputError as error:
                unreadable.append(error)
            if tables and sheet.title is None:
                break
        if tables:
            return _only(tables)
        found = next(iter(self._over_numbers()), None)
        if unreadable and (found is None or len(found.titles) < 2):
            raise unreadable[0]
        raise InputError(
            f"no header has the columns {' and '.join(quoted(spellings[0]) for spellings in wanted)}"
            + (f" (found {found.listing(found.besides([]))})" if found else "")
            + f"; {advice(found)}"
        )

    def of_numbers(self) -> Table:
        """The table whose titles are not known: the first line of titles that has a number under it."""
        if tables := self._over_numbers():
            return _only(tables)
        raise InputError("no line of titles has numbers under it; title each column, and check the quotes")

    def _over_numbers(self) -> list[Table]:
        tables: list[Table] = []
        for least in (2, 1):
            # A comma or a space may stand inside a cell, so the other delimiters have the first say.
            for sheet in [] if tables else sorted(self.sheets, key=lambda s: s.delimiter in (",", " ")):
                with suppress(InputError):
                    fitting = (t for t, below in self._candidates(sheet, ()) if _fits(t, below, least))
                    tables += islice(fitting, 1)
        return tables

    def _candidates(self, sheet: Sheet, known: Collection[str]) -> Iterator[tuple[Table, list[Line]]]:
        """The table that each line would head, and its first rows. A title that is `known` is never lost."""
        head, fault = list[Line](), None
        try:
            head.extend(islice(sheet.lines(), sheet.header_rows or _LINES_ABOVE_HEADER + _SAMPLE))
        except InputError as error:
            fault = error
        for at in [sheet.header_rows - 1] if sheet.header_rows else range(len(head))[:_LINES_ABOVE_HEADER]:
            if _label_titles(head, at + 1):
                continue
            labels, headings = _label_titles(head, at), _headings(head, at, sheet)
            # This is how pandas titles an untitled column that it reads.
            titles = ["" if title == "Unnamed: 0" else title for title in _trimmed(head[at][1])]
            end, below = head[at + bool(labels)][0], head[at + bool(labels) + 1 :][:_SAMPLE]
            if row_names := _have_row_names(below, titles, sheet, self.options.name_column):
                titles, headings = ["", *titles], []
            for column, title in enumerate(labels):
                titles[column] = titles[column] if folded(titles[column]) in known else title
            width = sheet.labels or len(labels) or int(titles[:1] == [""])
            titles = _told_apart(titles, headings, width)
            if sheet.title is not None:
                # A worksheet may have columns past its last title, which must be accounted for too.
                titles += [""] * (max((len(_trimmed(row)) for _, row in below), default=0) - len(titles))
            yield Table(sheet, self.options, self.notices, titles, headings, end, width, row_names), below
        if fault:
            raise fault


def _only(tables: Sequence[Table]) -> Table:
    if len(tables) > 1 and tables[0].sheet.title is not None:
        titles = listed([table.sheet.title or "" for table in tables])
        raise InputError(f"the sheets {titles} each hold a table; choose one with --sheet")
    return tables[0]


def _trimmed(cells: Sequence[Cell]) -> list[str]:
    titles = [name_in(cell) for cell in cells]
    while titles and not titles[-1]:
        titles.pop()
    return titles


def is_text(cells: Collection[Cell]) -> bool:
    """Whether no cell is a number, or a formula that may give one."""
    return not any(isinstance(cell, Formula) or likely_number(content(cell)) is not None for cell in cells)


def _fits(table: Table, below: Sequence[Line], least_titles: int) -> bool:
    if table.sheet.header_rows or not below:
        return bool(table.sheet.header_rows)
    cells = below[0][1]
    return (
        sum(map(bool, table.titles)) + table.labels * (len(cells) <= len(table.titles)) >= least_titles
        and not (is_text(cells) and any(content(cell) != "" for cell in cells))
        # Spaces that part the titles but not the numbers are spaces inside a title.
        and (table.sheet.delimiter != " " or len(cells) == len(table.titles))
    )


def _headings(head: Sequence[Line], at: int, sheet: Sheet) -> list[list[str]]:
    """The lines just above the titles that reach past column 1. A heading spans the blanks after it."""
    rows: list[list[str]] = []
    for up in range(1, min(at, sheet.header_rows or _MOST_HEADINGS) + 1):
        (number, cells), widest = head[at - up], max(len(row) for _, row in head[at : at + 3])
        if not sheet.header_rows and (number != head[at][0] - up or not 1 < len(_trimmed(cells)) <= widest):
            break
        rows.insert(0, _trimmed(cells))
    width = max(map(len, [_trimmed(head[at][1]), *rows]))
    for row in rows:
        row += [""] * (width - len(row))
        for column in range(1, width):
            row[column] = row[column] or row[column - 1]
    return rows


def _label_titles(head: Sequence[Line], at: int) -> list[str]:
    """The next line, if it only titles the labels. A row with no values is alike, but has no heading."""
    labels = _trimmed(head[at + 1][1]) if 0 < at < len(head) - 1 else []
    if not 0 < len(labels) < len(_trimmed(head[at][1])):
        return []
    upper, titles = _trimmed(head[at - 1][1]), _trimmed(head[at][1])[len(labels) :]
    over = upper[len(labels) :]
    spans = len(set(over) - {""}) < len(titles)
    stacked = (spans or not upper[0]) if over and is_text(titles) else (spans and is_text(over))
    # A note such as "Trial, 2020" is no heading, and NA no title.
    is_heading = len(over) > 1 or (over and not upper[0])
    return labels if is_heading and stacked and is_text(labels) and content(labels[-1]) != "" else []


def _told_apart(titles: list[str], headings: Sequence[Sequence[str]], labels: int) -> list[str]:
    """The titles, with as much of their headings as it takes to tell them apart."""
    if not headings:
        return titles
    titles = [title or top for title, top in zip_longest(titles, headings[0])]
    if len(set(titles[labels:])) == len(titles[labels:]):
        return titles
    varied = [row for row in headings if len(set(row[labels:])) > 1]
    return [
        title if c < labels else " ".join(filter(None, dict.fromkeys([*(row[c] for row in varied), title])))
        for c, title in enumerate(titles)
    ]


def _have_row_names(below: Sequence[Line], titles: Sequence[str], sheet: Sheet, name: str) -> bool:
    """R's write.table starts each row with its name, and gives that column no title.

    A decimal comma, or a space in a name, also makes a row one cell too long. So row names must all differ,
    and a file of commas or spaces must be quoted as R quotes. Nor may they push a number under `name`.
    """
    rows = [cells for _, cells in below]
    if not sheet.delimiter or not titles or any(len(cells) != len(titles) + 1 for cells in rows):
        return False
    if len({cells[0] for cells in rows}) < len(rows) or not any(str(cells[-1]).strip() for cells in rows):
        return False
    if all(str(cells[0]).isdecimal() for cells in rows):
        return sheet.starts_with_quote or sheet.delimiter != ","
    before_text = is_text([cells[1] for cells in rows])
    if sheet.starts_with_quote:
        return sheet.delimiter != "," or before_text
    return sheet.delimiter not in ", " and (before_text or folded(titles[0]) != folded(name))
