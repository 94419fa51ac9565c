"""Writing the CPLEX LP format."""

import re
from collections.abc import Iterable

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.programs.draft import unused_name
from exactstoch.formats.programs.lp_tokens import KEYWORDS
from exactstoch.formats.programs.numbers import write_bound, write_number
from exactstoch.lp.problem import Column, LinearProgram, Row

# What HiGHS and GLPK both take. Readers that call strtod see a number at the start of "inflow" or "nano".
_NAME = re.compile(r"(?!(?i:inf|nan))[A-Za-z_!#$%&?@~][A-Za-z0-9_!#$%&?@~(){},.;]{0,254}")
_RESERVED = {*KEYWORDS, "free", "subject", "such", "lazy", "user"}
_WIDTH = 100


def is_lp_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and name.lower() not in _RESERVED


def write_lp(program: LinearProgram) -> str:
    """Exactly this program, in the CPLEX LP format.

    Raises `InputError` for a name or number that the format cannot hold, and for a row with two different
    bounds, which most readers refuse. `exactstoch.formats.programs.fitting` makes a program fit.
    """
    row_names = [row.name for row in program.rows]
    if unfit := [
        name for name in (*row_names, *(column.name for column in program.columns)) if not is_lp_name(name)
    ]:
        raise InputError(f"the LP format cannot hold the name {quoted(unfit[0])}; rename it")
    signed = Memo(_signed).__getitem__
    # Every column is in the objective, since readers number columns as they first appear.
    terms = []
    for column in program.columns:
        with located(f"column {quoted(column.name)}"):
            terms.append(f"{signed(column.objective)} {column.name}")
    with located("the offset"):
        terms += [signed(program.offset)] if program.offset else []
    lines = ["Maximize" if program.sense == "max" else "Minimize"]
    lines += [*_wrapped(unused_name("obj", set(row_names)), terms), "Subject To"]
    for row in program.rows:
        with located(f"row {quoted(row.name)}"):
            entries = row.coefficients or {column.name: ZERO for column in program.columns[:1]}
            lines += _wrapped(
                row.name, [*(f"{signed(a)} {name}" for name, a in entries.items()), _right_side(row)]
            )
    lines.append("Bounds")
    for column in program.columns:
        with located(f"column {quoted(column.name)}"):
            lines += [] if (column.lower, column.upper) == (ZERO, None) else [f" {_bounds(column)}"]
    return "\n".join([*lines, "End", ""])


def _signed(value: Rational) -> str:
    return f"{'-' if value < 0 else '+'} {write_number(abs(value))}"


def _wrapped(label: str, parts: Iterable[str]) -> list[str]:
    lines = [f" {label}:"]
    for part in parts:
        if len(lines[-1]) + len(part) >= _WIDTH:
            lines.append(" ")
        lines[-1] += f" {part}"
    return lines


def _right_side(row: Row) -> str:
    if row.lower is None:
        return ">= -1e30" if row.upper is None else f"<= {write_bound(row.upper)}"
    if row.upper not in (None, row.lower):
        raise InputError("the LP format cannot hold two bounds on a row; write it as two rows")
    return f"{'>=' if row.upper is None else '='} {write_bound(row.lower)}"


def _bounds(column: Column) -> str:
    lower = "-inf" if column.lower is None else write_bound(column.lower)
    if column.upper is None:
        return f"{column.name} free" if column.lower is None else f"{column.name} >= {lower}"
    if column.lower == column.upper:
        return f"{column.name} = {lower}"
    return f"{lower} <= {column.name} <= {write_bound(column.upper)}"
