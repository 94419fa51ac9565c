"""The cells of a delimited text file or of a workbook."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import TypeAlias

from exactstoch.errors import InputError, quoted
from exactstoch.limits import MAX_FILE_BYTES

# A workbook knows which cells are numbers, so those need no guess at the decimal mark.
Cell: TypeAlias = str | Decimal
Line: TypeAlias = tuple[int, Sequence[Cell]]

_DELIMITERS = ",;\t|"
_MAX_SHEET_CELLS = 20_000_000


@dataclass(frozen=True)
class Sheet:
    """One reading of a file as rows: a worksheet, or text split at one delimiter."""

    lines: Callable[[], Iterator[Line]]
    title: str | None = None
    delimiter: str | None = None

    def place(self, number: int) -> str:
        return f"line {number}" if self.title is None else f"sheet {quoted(self.title)}, row {number}"


def text_sheets(text: str) -> list[Sheet]:
    """A reading for each delimiter, or for the one that a first line such as `sep=;` declares."""
    declared = re.match(r'"?sep=([^\r\n"])"?[\r\n]', text, re.IGNORECASE)
    delimiters = declared[1] if declared else _DELIMITERS
    return [Sheet(partial(_text_lines, text, delimiter), delimiter=delimiter) for delimiter in delimiters]


def _text_lines(text: str, delimiter: str) -> Iterator[Line]:
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True
    )
    start = 1
    try:
        for cells in reader:
            yield start, [cell.strip() for cell in cells]
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"line {start}: not a table row ({error}); check its quotes and its length"
        ) from None


def workbook_sheets(data: bytes, title: str | None) -> list[Sheet]:
    try:
        # openpyxl warns about styles and extensions, which play no part here.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = _read_workbook(data)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip and XML readers.
        raise InputError(
            f"is not a readable .xlsx workbook ({quoted(str(error), 80)}); save it again"
        ) from None
    if title is not None and title not in sheets:
        raise InputError(
            f"has no sheet {quoted(title)}; give --sheet one of {', '.join(map(quoted, sheets))}"
        )
    return [Sheet(lines.__iter__, name) for name, lines in sheets.items() if title in (None, name)]


def _read_workbook(data: bytes) -> dict[str, list[Line]]:
    import zipfile

    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB; save it as CSV")
    results, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=flag) for flag in (True, False)
    )
    sheets: dict[str, list[Line]] = {}
    cells = 0
    for computed, written in zip(results.worksheets, formulas.worksheets, strict=True):
        for sheet in (computed, written):
            # Some writers record a wrong extent, which would cut rows off.
            getattr(sheet, "reset_dimensions")()  # noqa: B009 - the stubs lack the read-only sheet
        lines = sheets[computed.title] = []
        for number, (row, sources) in enumerate(zip(computed.iter_rows(), written.values, strict=True), 1):
            cells += len(row) + 1
            if cells > _MAX_SHEET_CELLS:
                raise InputError(f"has more than the limit of {_MAX_SHEET_CELLS:,} cells; save it as CSV")
            # A formula that was never calculated has no value, and must not pass for a blank.
            values = (
                source if cell.value is None and cell.data_type == "n" else cell.value
                for cell, source in zip(row, sources, strict=True)
            )
            lines.append((number, [_cell(value) for value in values]))
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Decimal(repr(value))
    return "" if value is None else str(value).strip()
