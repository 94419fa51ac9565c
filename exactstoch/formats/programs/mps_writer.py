"""Writing MPS."""

import re
from collections.abc import Iterator

from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.programs.draft import unused_name
from exactstoch.formats.programs.mps_reader import KEEPS_FREE_ROWS, SECTIONS
from exactstoch.formats.programs.numbers import write_bound, write_number
from exactstoch.lp.problem import Column, LinearProgram, Row

# Printable ASCII, with spaces inside only where fields have fixed places. $ and * start comments.
_FREE_NAME = re.compile(r"(?![$*'])[!-~]{1,255}")
_FIXED_NAME = re.compile(r"(?![$*' ])[ -~]{0,7}[!-~]")


def is_mps_name(name: str, fixed: bool = False) -> bool:
    return bool((_FIXED_NAME if fixed else _FREE_NAME).fullmatch(name)) and name.upper() not in SECTIONS


def write_mps(program: LinearProgram, *, fixed: bool = False) -> str:
    """Exactly this program, in free MPS. If names and numbers are short, the text is fixed MPS too.

    Raises `InputError` for a name or number that the format cannot hold, and for a row whose lower bound
    is above its upper one. `exactstoch.formats.programs.fitting` makes a program fit.
    """
    row_names = {row.name for row in program.rows}
    names = row_names | {column.name for column in program.columns}
    if unfit := sorted(name for name in names if not is_mps_name(name, fixed)):
        raise InputError(f"MPS cannot hold the name {quoted(unfit[0])}; rename it")
    width = 12 if fixed else None
    objective = unused_name("obj", row_names)
    # A reader may take a set's name for that of a row or a column.
    sides, ranges, bounds = (unused_name(stem, names) for stem in ("RHS1", "RNG1", "BND1"))
    sections: dict[str, list[str]] = {
        "ROWS": [_line("N", objective)],
        "COLUMNS": [],
        "RHS": [],
        "RANGES": [],
        "BOUNDS": [],
    }
    number = Memo[Rational, str](lambda value: write_number(value, width)).__getitem__
    entries: dict[str, list[str]] = {column.name: [] for column in program.columns}
    if program.offset:
        with located("the offset"):
            sections["RHS"].append(_line("", sides, objective, number(-program.offset)))
    for row in program.rows:
        with located(f"row {quoted(row.name)}"):
            kind, side, extent = _row_form(row)
            sections["ROWS"].append(_line(kind, row.name))
            if side:
                sections["RHS"].append(_line("", sides, row.name, write_bound(side, width)))
            if side is not None and extent:
                write_bound(side + extent)  # Raises if the upper bound would be read as none.
                sections["RANGES"].append(_line("", ranges, row.name, write_bound(extent, width)))
            for name, entry in row.coefficients.items():
                entries[name].append(_line("", name, row.name, number(entry)))
    for column in program.columns:
        with located(f"column {quoted(column.name)}"):
            if column.objective or not entries[column.name]:
                sections["COLUMNS"].append(_line("", column.name, objective, number(column.objective)))
            sections["COLUMNS"] += entries[column.name]
            for kind, bound in _column_bounds(column):
                text = "" if bound is None else write_bound(bound, width)
                sections["BOUNDS"].append(_line(kind, bounds, column.name, text))
    lines = [KEEPS_FREE_ROWS] if any(row.lower is None and row.upper is None for row in program.rows) else []
    lines += ["NAME          PROGRAM", *(["OBJSENSE", "    MAX"] if program.sense == "max" else [])]
    for title, body in sections.items():
        lines += [title, *body] if body or title in ("COLUMNS", "RHS") else []
    return "\n".join([*lines, "ENDATA", ""])


def _line(kind: str, first: str, second: str = "", number: str = "") -> str:
    return f" {kind:2} {first:8}  {second:8}  {number}".rstrip()


def _row_form(row: Row) -> tuple[str, Rational | None, Rational | None]:
    """The row's type, its right-hand side, and its range above that."""
    if row.lower is None:
        return "N" if row.upper is None else "L", row.upper, None
    if row.upper is not None and row.lower > row.upper:
        raise InputError("MPS cannot hold a lower bound above the upper one; write it as two rows")
    return (
        "E" if row.lower == row.upper else "G",
        row.lower,
        None if row.upper is None else row.upper - row.lower,
    )


def _column_bounds(column: Column) -> Iterator[tuple[str, Rational | None]]:
    lower, upper = column.lower, column.upper
    if lower == upper:
        yield "FR" if lower is None else "FX", lower
        return
    if lower is None:
        yield "MI", None
    if upper is not None:
        yield "UP", upper
    # Some readers drop the lower bound on seeing a negative upper one, so it is stated, and afterwards.
    if lower is not None and (lower != 0 or (upper is not None and upper < 0)):
        yield "LO", lower
