"""Numbers in table cells, where `1,234` may be a thousand or little more than one.

One number that shows its decimal mark, such as `0.25`, settles the mark for the whole table. With no such
number, and no --decimal:

- `1,234` is refused, and so is `1.234` between semicolons or with a currency sign. `$1,234` is 1234.
- `1.200` or `1.234` beside `950` is refused.
- `1.234` beside `3` is read as a decimal, with a doubt.

A table that mixes the two marks, or two currencies, is refused. `(1,200.50)` and `7-` are negative, and
an accountant's `$ -` is 0.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import chain, filterfalse

from exactstoch.arithmetic.parsing import exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.tables.cells import Cell, Formula
from exactstoch.formats.tables.options import DecimalMark
from exactstoch.formats.tables.table import Rows

_SPACERS = " '\u2019\u00a0\u202f\u2009"
_CURRENCY = (
    r"(?:[A-Z]{0,3}\$|[£¤¥\u0e3f\u20a0-\u20c0\uffe5円元]|zł|Kč|kr\.?|Ft|Rs\.?|Fr\."
    r"|USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RUB|ZAR|KRW|SGD|HKD|TRY|ILS)"
)
_AMOUNT = re.compile(
    rf"(?P<before>[-+\u2212(]?)\s*+(?P<first>{_CURRENCY})?\s*+(?P<inner>[-+\u2212(]?)\s*+"
    rf"(?P<digits>[0-9.,](?:[0-9.,{_SPACERS}]*[0-9])?)\s*+"
    rf"(?P<after>[-)]?)\s*+(?P<last>{_CURRENCY})?\s*+(?P<outer>[-)]?)"
)
_ZERO_AMOUNT = re.compile(rf"({_CURRENCY})\s*+[-\u2013]|[-\u2013]\s*+({_CURRENCY})")
_SIGNS = {"": "", "+": "", "-": "-", "\u2212": "-", "()": "-"}


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{separator}{_SPACERS}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*+"
    if separator == ",":
        grouped += r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # as in India: 12,34,567
    return re.compile(rf"[-+\u2212]?(?:{grouped}|[0-9]*+)(?:[{mark}][0-9]*+)?(?:[eE][-+]?[0-9]++)?(?:\s?%)?")


_WRITTEN_WITH: dict[DecimalMark, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PLAIN: dict[DecimalMark, dict[int, int | None]] = {
    "point": str.maketrans("", "", "," + _SPACERS),
    "comma": str.maketrans(",", ".", "." + _SPACERS),
}


def cell_number(cell: Cell, mark: DecimalMark) -> Rational:
    if isinstance(cell, Formula):
        raise never_calculated(cell)
    if not isinstance(cell, str):
        return exact(cell)
    text, _ = _without_currency(cell)
    if _WRITTEN_WITH[mark].fullmatch(text):
        return exact(text.translate(_TO_PLAIN[mark]))
    if _marks_that_fit(text):
        raise InputError(f"{quoted(cell)} does not have a decimal {mark}; correct it, or change --decimal")
    return exact(cell)


def likely_number(cell: Cell) -> Rational | None:
    """A cell's number, if it has one, before the decimal mark is known. A lone mark is taken as decimal."""
    marks = list(_WRITTEN_WITH)
    for mark in reversed(marks) if isinstance(cell, str) and "," in cell else marks:
        with suppress(InputError):
            return cell_number(cell, mark)
    return None


def never_calculated(formula: Formula) -> InputError:
    return InputError(
        f"the formula {quoted(str(formula))} was never calculated; "
        "open the workbook in a spreadsheet program, recalculate it and save it"
    )


def read_numbers(rows: Rows, roles: Mapping[int, str]) -> dict[Cell, Rational]:
    """The number in each distinct cell of these columns. A column's role names it in an error."""
    options, columns = rows.table.options, list(roles)
    distinct = {column: [cell for cell in dict.fromkeys(rows[column]) if cell != ""] for column in roles}
    texts = {
        role: [cell for cell in distinct[column] if isinstance(cell, str)] for column, role in roles.items()
    }
    if options.wide:
        texts = {"value": list(chain.from_iterable(texts.values()))}

    def cited(cell: str) -> str:
        return f"{quoted(cell)} ({rows.place_of(cell, columns)})"

    currencies: dict[str, str] = {}
    witnesses: dict[DecimalMark, str] = {}
    ambiguous: dict[str, list[str]] = {}
    for role, cells in texts.items():
        for cell in cells:
            text, currency = _without_currency(cell)
            if currency:
                currencies.setdefault(currency, cell)
            fits = _marks_that_fit(text) if not options.decimal and ("." in text or "," in text) else []
            # Those who write these signs set off thousands with a comma.
            if len(fits) == 1 or (fits and "," in text and currency in ("$", "US$", "£", "¥", "₹")):
                witnesses.setdefault(fits[0], cell)
            elif fits:
                ambiguous.setdefault(role, []).append(cell)
    if len(currencies) > 1:
        first, second, *_ = map(cited, currencies.values())
        raise InputError(f"{first} and {second} have different currency signs; write all amounts in one")
    if len(witnesses) == 2:
        point, comma = (cited(witnesses[mark]) for mark in _WRITTEN_WITH)
        raise InputError(
            f"{point} has a decimal point but {comma} a decimal comma; write all numbers one way"
        )
    for role in () if witnesses else ambiguous:
        _doubt_mark(rows, columns, ambiguous[role], [] if role == "probability" else texts[role])
    mark, numbers = options.decimal or next(iter(witnesses), "point"), dict[Cell, Rational]()
    for column, role in roles.items():
        for each in filterfalse(numbers.__contains__, distinct[column]):
            try:
                numbers[each] = cell_number(each, mark)
            except InputError as error:
                raise InputError(f"{rows.place_of(each, [column])}, {role}: {error}") from None
    return numbers


def _doubt_mark(rows: Rows, columns: list[int], ambiguous: list[str], neighbours: list[str]) -> None:
    """Refuse cells such as 1.200, unless nothing about them suggests thousands.

    Whole numbers beside them do, if the largest, w, is below 1,000 and either the cell ends in 0 or its
    decimal reading d has w > 32 d. A program that writes 950 does not write 1.2 as 1.200; and as
    32^2 > 1,000, such a w is nearer in ratio to 1,000 d than to d.
    """
    whole = [abs(int(cell)) for cell in neighbours if re.fullmatch(r"-?[0-9]{1,20}", cell)]
    small, largest = bool(whole) and max(whole) < 1000, max(whole, default=0)

    def like_thousands(cell: str) -> bool:
        text, currency = _without_currency(cell)
        if "," in cell or currency or rows.table.sheet.delimiter == ";":
            return True
        return small and (text.endswith("0") or largest > 32 * abs(cell_number(cell, "point")))

    refused = next(filter(like_thousands, ambiguous), None)
    if refused or small:
        cell = refused or ambiguous[0]
        rows.table.notices.doubt(
            f"{rows.place_of(cell, columns)}: {quoted(cell)} is ambiguous, as its mark may set off decimals "
            f"or, as in {re.sub('[.,]', '', _without_currency(cell)[0])}, thousands",
            "read it as decimal",
            "say which with --decimal point or --decimal comma",
            refuse=bool(refused),
        )


def _marks_that_fit(text: str) -> list[DecimalMark]:
    return [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(text)]


def _without_currency(cell: str) -> tuple[str, str]:
    """The signed number in an amount such as `($1,200.50)` or `3,50- €`, and its currency or ""."""
    if cell[:1].isdigit() and cell[-1].isdigit():
        return cell, ""
    if zero := _ZERO_AMOUNT.fullmatch(cell):
        return "0", zero[1] or zero[2]
    match = _AMOUNT.fullmatch(cell)
    if match is None or (match["first"] and match["last"]):
        return cell, ""
    opening, closing = match["before"] + match["inner"], match["after"] + match["outer"]
    sign = _SIGNS.get(opening + closing)
    return (cell, "") if sign is None else (sign + match["digits"], match["first"] or match["last"] or "")


def require_amounts(rows: Rows, column: int, role: str, numbers: Mapping[Cell, Rational]) -> None:
    for cell in dict.fromkeys(rows[column]):
        if cell == "" and role != "cost":
            fault = "the cell is blank; fill it in, or remove the row"
        elif numbers.get(cell, 0) < 0:
            fault = f"{quoted(cell)} is negative; give 0 or more"
        elif role == "count" and numbers[cell].denominator != 1:
            fault = f"{quoted(cell)} is not whole; for weights, give --probability-column and --normalize"
        else:
            continue
        raise InputError(f"{rows.place_of(cell, [column])}, {role}: {fault}")
