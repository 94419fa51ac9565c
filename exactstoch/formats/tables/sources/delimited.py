"""Text whose cells are set apart by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

from exactstoch.errors import InputError
from exactstoch.formats.tables.cells import Line, Sheet
from exactstoch.limits import MAX_FILE_BYTES

# Spaces come last, since they also stand inside the cells of every other kind of file.
_DELIMITERS = ",;\t| "
_LINE_END = re.compile(r"\r\n?|\n")
_PIECE = 2**16


def text_sheets(text: str) -> list[Sheet]:
    """A reading for each delimiter, or for the one that a first line such as `sep=;` declares."""
    # The csv module has one limit for the whole process. Raising it refuses nothing that others could read.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    declared = re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text, re.IGNORECASE)
    return [
        Sheet(
            partial(_lines, text, declared.end() if declared else 0, delimiter),
            delimiter=delimiter,
            starts_with_quote=text.startswith('"'),
        )
        for delimiter in (declared[1] if declared else _DELIMITERS)
    ]


def _lines(text: str, start: int, delimiter: str) -> Iterator[Line]:
    lines: Iterator[str] = chain.from_iterable(
        io.StringIO(piece, newline="") for piece in _pieces(text, start)
    )
    padded = delimiter == " " and start == 0
    if padded:
        # R's write.table puts a backslash before a quote inside a cell.
        lines = (line.replace('\\"', '""').strip(" \r\n") + "\n" for line in lines)
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=padded or delimiter != " ", strict=True)
    number = 1
    try:
        for cells in reader:
            if any(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: not a table row ({error}); check its quotes") from None


def _pieces(text: str, start: int) -> Iterator[str]:
    """Whole lines, a few thousand at a time: `StringIO` takes four bytes for each character."""
    while start < len(text):
        line_end = _LINE_END.search(text, start + _PIECE)
        end = line_end.end() if line_end else len(text)
        yield text[start:end]
        start = end
