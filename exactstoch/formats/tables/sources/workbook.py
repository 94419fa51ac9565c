"""The worksheets of an .xlsx file.

A float is read as its shortest decimal, and a formula by its stored result. A formula is refused if it has
no result, or only the 0 that libraries such as XlsxWriter store in its place. In an unused column it gets a
notice.
"""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from typing import Any, TypeAlias

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple

from exactstoch.errors import ExactstochError, InputError, quoted
from exactstoch.formats.tables.cells import Cell, Formula, Merged, Sheet, listed
from exactstoch.limits import MAX_FILE_BYTES

_MAX_CELLS = 20_000_000
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F])_")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+[0-9]+):([A-Z]+[0-9]+)")
_ASKS_FOR_CALCULATION = re.compile(rb"fullCalcOnLoad=.(?:1|true)|calc(?:OnSave|Completed)=.(?:0|false)")

_Lines: TypeAlias = list[tuple[int, list[Cell]]]


def workbook_sheets(data: bytes, title: str | None) -> list[Sheet]:
    try:
        # openpyxl warns about styles and extensions, which play no part here.
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            warnings.simplefilter("ignore")
            sheets = _Workbook(data, archive).read(title)
    except (ExactstochError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip and XML readers.
        raise InputError(
            f"is not a readable .xlsx workbook ({quoted(str(error), 80)}); save it again"
        ) from None
    return [Sheet(lines.__iter__, "row", name) for name, lines in sheets.items()]


class _Workbook:
    """openpyxl's streaming reader, and what it leaves out: merged cells and the state of calculation."""

    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB; save it as CSV")
        self._data, self._archive = data, archive
        self._cells = 0
        self._zero_results: list[tuple[list[Cell], int, Formula]] = []
        self._has_other_results = False

    def read(self, title: str | None) -> dict[str, _Lines]:
        book = load_workbook(io.BytesIO(self._data), read_only=True, data_only=True)
        if title is not None and title not in book.sheetnames:
            raise InputError(f"has no sheet {quoted(title)}; give --sheet one of {listed(book.sheetnames)}")
        sheets = {
            sheet.title: self._lines(sheet) for sheet in book.worksheets if title in (None, sheet.title)
        }
        if self._zero_results and self._zeros_are_placeholders():
            for cells, column, formula in self._zero_results:
                cells[column] = formula
        return sheets

    def _lines(self, sheet: Any) -> _Lines:
        markup = self._archive.read(sheet._worksheet_path)
        merged = [(first.decode(), last.decode()) for first, last in _MERGED.findall(markup)]
        formulas = self._formulas(sheet.title) if _FORMULA.search(markup) else repeat({})
        del markup
        # Some writers record a wrong extent, which would cut rows off.
        sheet.reset_dimensions()
        lines = []
        for number, (row, written) in enumerate(zip(sheet.iter_rows(), formulas, strict=False), 1):
            self._count(len(row) + 1)
            cells = [_cell(cell.value) for cell in row]
            for column, formula in written.items():
                if row[column].value is None and row[column].data_type == "n":
                    cells[column] = formula
                elif cells[column] in (0, "0"):
                    self._zero_results.append((cells, column, formula))
                else:
                    self._has_other_results = True
            if any(cell != "" for cell in cells):
                lines.append((number, cells))
        for first, last in merged:
            self._merge(lines, first, last)
        return lines

    def _formulas(self, title: str) -> Iterator[dict[int, Formula]]:
        sheet: Any = load_workbook(io.BytesIO(self._data), read_only=True)[title]
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield {
                column: Formula(getattr(cell.value, "text", cell.value))
                for column, cell in enumerate(row)
                if cell.data_type == "f"
            }

    def _zeros_are_placeholders(self) -> bool:
        """Libraries that cannot calculate store 0, and most of them ask the next program to calculate."""
        if _ASKS_FOR_CALCULATION.search(self._part("xl/workbook.xml")):
            return True
        calculated = self._part("xl/calcChain.xml") or b"LibreOffice" in self._part("docProps/app.xml")
        return not (calculated or self._has_other_results)

    def _part(self, name: str) -> bytes:
        return self._archive.read(name) if name in self._archive.namelist() else b""

    def _merge(self, lines: _Lines, first: str, last: str) -> None:
        (top, left), (bottom, _) = coordinate_to_tuple(first), coordinate_to_tuple(last)
        start = bisect_left(lines, top, key=lambda line: line[0])
        covered = lines[start : bisect_right(lines, bottom, key=lambda line: line[0])]
        if not covered or covered[0][0] != top or len(covered[0][1]) < left:
            return
        shown = covered[0][1][left - 1]
        for _, cells in covered[1:]:
            self._count(max(1, left - len(cells)))
            cells += [""] * (left - len(cells))
            if cells[left - 1] == "":
                cells[left - 1] = shown if isinstance(shown, Merged) else Merged(shown)

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > _MAX_CELLS:
            raise InputError(f"has more than the limit of {_MAX_CELLS:,} cells; save it as CSV")


@lru_cache(maxsize=2**12, typed=True)
def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Decimal(repr(value))
    # A workbook writes a control character, such as the first half of a line end, by its code.
    return "" if value is None else _ESCAPE.sub(lambda code: chr(int(code[1], 16)), str(value)).strip()
