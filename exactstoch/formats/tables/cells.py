"""Cells and sheets: what every source gives and every layout reads."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from exactstoch.errors import quoted

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "\\n", "."}
# East Asian keyboards type digits and signs in a wide form.
_FROM_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


class Formula(str):
    """The text of a workbook's formula that was never calculated."""


@dataclass(frozen=True)
class Merged:
    """A cell that is merged with the one above it. It continues a name, but is no second observation."""

    top: str | Decimal

    def __str__(self) -> str:
        return ""


# Workbooks and data frames know which cells are numbers, so those need no guess at the decimal mark.
Cell: TypeAlias = str | Decimal | Merged
Line: TypeAlias = tuple[int, Sequence[Cell]]


@dataclass(frozen=True)
class Sheet:
    """One reading of a source as rows: a worksheet, a data frame, or text split at one delimiter.

    Each call of `lines` starts from the top, and gives the lines that are not blank, with their numbers.
    A data frame knows its structure: `header_rows` lines of titles, and `labels` columns of index.
    """

    lines: Callable[[], Iterator[Line]]
    line_word: str = "line"
    title: str | None = None
    delimiter: str | None = None
    starts_with_quote: bool = False
    header_rows: int = 0
    labels: int = 0

    def place(self, number: int) -> str:
        line = f"{self.line_word} {number}"
        return line if self.title is None else f"sheet {quoted(self.title)}, {line}"


def content(cell: Cell) -> Cell:
    """A cell that should hold a number, without its padding. Every way to write "missing" gives ""."""
    if isinstance(cell, Decimal | Formula):
        return cell
    text = str(cell).strip()
    text = text if text.isascii() else text.translate(_FROM_FULL_WIDTH)
    return "" if text.casefold() in _MISSING else text


def name_in(cell: Cell) -> str:
    if isinstance(cell, Merged):
        cell = cell.top
    if isinstance(cell, Formula):
        return cell
    return unicodedata.normalize("NFC", str(cell).strip().replace("\r\n", "\n"))


def folded(text: str) -> str:
    """`text` without letter case, spacing and invisible characters."""
    return re.sub(r"[\s_\u00ad\u200b\u2060\ufeff]+", "", unicodedata.normalize("NFKC", text)).casefold()


def listed(names: Sequence[str], most: int = 20) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest
