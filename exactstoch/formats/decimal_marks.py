"""Numbers in table cells, where `1,234` may be a thousand or little more than one."""

import re
from collections.abc import Iterable
from typing import Literal, TypeAlias

from exactstoch.arithmetic.parsing import exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.sheets import Cell

DecimalMark: TypeAlias = Literal["point", "comma"]

_SPACERS = " '\u2019\u00a0\u202f\u2009"


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{separator}{_SPACERS}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*+"
    return re.compile(rf"[-+\u2212]?(?:{grouped}|[0-9]*+)(?:[{mark}][0-9]*+)?(?:[eE][-+]?[0-9]++)?(?:\s?%)?")


_WRITTEN_WITH: dict[DecimalMark, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def find_mark(cells: Iterable[tuple[str, Cell]], delimiter: str | None) -> DecimalMark:
    """The one convention that fits every cell, given with its place. Raises if none or both do."""
    witnesses: dict[DecimalMark, str] = {}
    doubt = None
    for place, cell in cells:
        if not isinstance(cell, str) or ("." not in cell and "," not in cell):
            continue
        fits = [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(cell)]
        if len(fits) == 1 and fits[0] not in witnesses:
            witnesses[fits[0]] = f"{quoted(cell)} ({place})"
        # Only a semicolon file gives a reason to doubt the plain reading of 1.234.
        elif len(fits) == 2 and doubt is None and ("," in cell or delimiter == ";"):
            doubt = f"{place}: {quoted(cell)}"
    if len(witnesses) == 2:
        raise InputError(
            f"{witnesses['point']} has a decimal point but {witnesses['comma']} a decimal comma; "
            "write all numbers one way"
        )
    if doubt and not witnesses:
        raise InputError(
            f"{doubt} is ambiguous, as its mark may set off thousands or decimals; "
            "say which with --decimal point or --decimal comma"
        )
    return next(iter(witnesses), "point")


def cell_number(cell: Cell, mark: DecimalMark) -> Rational:
    if not isinstance(cell, str):
        return exact(cell)
    match = _WRITTEN_WITH[mark].fullmatch(cell)
    if match:
        return exact((cell.replace(match["gap"], "") if match["gap"] else cell).replace(",", "."))
    if any(pattern.fullmatch(cell) for pattern in _WRITTEN_WITH.values()):
        raise InputError(f"{quoted(cell)} does not have a decimal {mark}; correct it, or change --decimal")
    return exact(cell)
