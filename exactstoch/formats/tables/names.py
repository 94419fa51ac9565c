"""The names of a table's variables: those that are missing, broken or nearly the same.

A name that is blank, `NA`, `NaN` or `NULL` is refused unless --missing-names says what to do. Among codes
such as `EU`, `NA` is a name, with a notice. A spreadsheet error such as `#REF!` is always refused.
"""

import re
from collections.abc import Callable, Collection

from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables.cells import Cell, Formula, folded, name_in
from exactstoch.formats.tables.numbers import never_calculated
from exactstoch.formats.tables.options import Treatment
from exactstoch.formats.text import Notify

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


def require_text(name: str, place: Callable[[str], str]) -> None:
    if isinstance(name, Formula):
        with located(f"{place(name)}, name"):
            raise never_calculated(name)
    if _ERROR.fullmatch(name):
        raise InputError(f"{place(name)}: the name is the spreadsheet error {name}; mend its formula")


def missing_names(
    names: Collection[str], treatment: Treatment | None, place: Callable[[str], str], warn: Notify
) -> list[str]:
    """The names whose rows are to be skipped, because they stand for no name."""
    missing = [name for name in names if name in _MISSING]
    if treatment == "skip":
        return missing
    if "" in missing:
        raise InputError(
            f"{place('')}: the name is blank; fill it in on every row, or give --missing-names skip"
        )
    if treatment == "keep" or not missing:
        return []
    if missing == ["NA"] and len(names) > 1 and all(re.fullmatch("[A-Z]{2,5}", name) for name in names):
        warn("took 'NA' as a name, since the others are such codes; if it is none, give --missing-names skip")
        return []
    raise InputError(
        f"{place(missing[0])}: the name {quoted(missing[0])} may mean that the name is missing; "
        "give --missing-names skip to leave such rows out, or --missing-names keep if it is a name"
    )


def warn_of_near_names(names: Collection[str], warn: Notify) -> None:
    first: dict[str, str] = {}
    near = [(first[folded(name)], name) for name in names if first.setdefault(folded(name), name) != name]
    if near:
        others = f" (so do {counted(len(near) - 1, 'more pair')})" if len(near) > 1 else ""
        warn(
            f"{quoted(near[0][0])} and {quoted(near[0][1])} differ only in case or spacing{others}, "
            "and were read as two variables; give --merge-names if they are one"
        )
