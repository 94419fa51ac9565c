"""Finding a table's header, and its columns by name."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from exactstoch.errors import InputError, quoted
from exactstoch.formats.sheets import Cell, Line, Sheet

_LINES_ABOVE_HEADER = 200


@dataclass(frozen=True)
class Table:
    """A header, and the lines under it."""

    sheet: Sheet
    header: Sequence[str]
    lines: Iterator[Line]

    def column(self, *spellings: str) -> int | None:
        """The column with one of these names. Letter case and spacing count only to break a tie."""
        wanted = {_folded(spelling) for spelling in spellings}
        found = [index for index, title in enumerate(self.header) if _folded(title) in wanted]
        found = [index for index in found if self.header[index] == spellings[0]] or found
        if len(found) > 1:
            raise InputError(f"the header has {len(found)} columns called {quoted(spellings[0])}; rename one")
        return found[0] if found else None

    def optional_column(self, role: str, chosen: str | None, plural: str, resembling: str) -> int | None:
        """A column that may be absent. A near miss is refused, since ignoring it would change the law."""
        if chosen == "":
            return None
        index = self.column(role, plural) if chosen is None else self.column(chosen)
        if index is None and chosen is not None:
            raise InputError(f"no column is called {quoted(chosen)}; the header has {_listed(self.header)}")
        near = [title for title in self.header if re.match(resembling, title, re.IGNORECASE)]
        if index is None and near:
            raise InputError(
                f"the column {quoted(near[0])} may hold the {role}; give --{role}-column {quoted(near[0])}, "
                f"or --{role}-column '' to ignore it"
            )
        return index


def find_table(sheets: Sequence[Sheet], name_column: str, value_column: str) -> Table:
    """The first line that has both columns. Titles and notes above it are passed over."""
    wanted = {_folded(name_column), _folded(value_column)}
    tables, widest, unreadable = [], list[str](), []
    for sheet in sheets:
        lines = sheet.lines()
        try:
            for _, cells in islice(lines, _LINES_ABOVE_HEADER):
                header = list(map(str, cells))
                if wanted <= set(map(_folded, header)):
                    tables.append(Table(sheet, header, lines))
                    break
                widest = max(widest, [title for title in header if title], key=len)
        except InputError as error:
            unreadable.append(error)
    if len(tables) > 1 and tables[0].sheet.title is not None:
        titles = _listed([table.sheet.title or "" for table in tables])
        raise InputError(f"the sheets {titles} each hold a table; choose one with --sheet")
    if tables:
        return tables[0]
    if unreadable and len(unreadable) == len(sheets):
        raise unreadable[0]
    raise InputError(
        f"no header has the columns {quoted(name_column)} and {quoted(value_column)}"
        + (f" (found {_listed(widest)})" if widest else "")
        + "; choose the columns with --name-column and --value-column"
    )


def _folded(title: str) -> str:
    return re.sub(r"[\s_]+", "", title).casefold()


def _listed(titles: Sequence[Cell]) -> str:
    return ", ".join(map(quoted, titles[:20])) + (", ..." if len(titles) > 20 else "")
