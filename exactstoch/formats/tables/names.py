"""The names of a table's variables: those that are missing, broken or nearly the same.

A name that is blank, `NA`, `NaN` or `NULL` is refused unless --missing-names says what to do. Among codes
such as `EU`, `NA` is a name, with a doubt. A spreadsheet error such as `#REF!` is always refused.
"""

import re
from collections.abc import Callable, Iterable

from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.notices import Notices
from exactstoch.formats.tables.cells import Cell, Formula, folded, name_in
from exactstoch.formats.tables.numbers import never_calculated
from exactstoch.formats.tables.table import Rows

# In these spellings only, since Na, Nan and None are names too.
_MISSING = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "<NA>", "NaT", "\\N"}
_ERROR = re.compile(r"#(?:REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!|BEZUG!|WERT!)|Err:5[0-9]{2}")


def name_reader(merge: bool) -> Callable[[Cell], str]:
    """From cell to name. With `merge`, names that differ only in case or spacing take the first spelling."""
    spellings: dict[str, str] = {}

    def read(cell: Cell) -> str:
        name = name_in(cell)
        return spellings.setdefault(folded(name), name) if merge else name

    return Memo(read).__getitem__


def require_text(names: Iterable[Cell], place: Callable[[Cell], str]) -> None:
    for name in names:
        if isinstance(name, Formula):
            raise InputError(f"{place(name)}, name: {never_calculated(name)}")
        if _ERROR.fullmatch(str(name)):
            raise InputError(f"{place(name)}: the name is the spreadsheet error {name}; mend its formula")


def drop_nameless(rows: Rows, column: int) -> None:
    """Require every row to have a name, or drop those that have none if the user said so."""
    treatment, notices = rows.table.options.missing_names, rows.table.notices
    names = dict.fromkeys(rows[column])
    require_text(names, lambda name: rows.place_of(name, [column]))
    missing = [name for name in names if name in _MISSING]
    if missing and treatment == "skip":
        skipped = rows.keep(name not in _MISSING for name in rows[column])
        notices.warn(f"skipped {counted(skipped, 'row')} with no name")
    elif "" in missing:
        place = rows.place_of("", [column])
        raise InputError(f"{place}: the name is blank; fill it in on every row, or give --missing-names skip")
    elif missing and treatment is None:
        codes = len(names) > 1 and all(re.fullmatch("[A-Z]{2,5}", str(name)) for name in names)
        notices.doubt(
            f"{rows.place_of(missing[0], [column])}: the name {quoted(missing[0])} may be a missing one",
            "took it as a name, since the others are such codes",
            "give --missing-names skip to leave such rows out, or --missing-names keep if it is a name",
            refuse=missing != ["NA"] or not codes,
        )


def doubt_near_names(names: Iterable[str], notices: Notices) -> None:
    first: dict[str, str] = {}
    near = [(first[folded(name)], name) for name in names if first.setdefault(folded(name), name) != name]
    if near:
        others = f" (so do {counted(len(near) - 1, 'more pair')})" if len(near) > 1 else ""
        seen = f"{quoted(near[0][0])} and {quoted(near[0][1])} differ only in case or spacing{others}"
        notices.doubt(seen, "read them as two variables", "give --merge-names if they are one")
