"""Changing a program so that a file can hold it. Each change is told."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted
from exactstoch.formats.programs.draft import unused_name
from exactstoch.formats.programs.files import ProgramFormat
from exactstoch.formats.programs.lp_writer import is_lp_name, write_lp
from exactstoch.formats.programs.mps_writer import is_mps_name, write_mps
from exactstoch.formats.programs.numbers import rounded
from exactstoch.formats.text import Notify
from exactstoch.lp.problem import Column, LinearProgram, Row


def program_text(
    program: LinearProgram,
    written_in: ProgramFormat,
    warn: Notify,
    *,
    fixed: bool = False,
    portable: bool = False,
    digits: int | None = None,
) -> str:
    """The text of a file. `portable` avoids all that GLPK or PuLP refuses or reads in its own way."""
    if digits is not None:
        program = _rounded(program, digits, warn)
    if portable:
        program = _portable(program, written_in, warn)
    elif program.offset or (program.sense == "max" and written_in == "mps"):
        part = "the objective's constant" if program.offset else "OBJSENSE"
        warn(f"HiGHS reads {part} as written, but GLPK does not; for GLPK, give --portable")
    program = _with_rows_split(program, portable or written_in == "lp", warn)
    if written_in == "lp":
        return write_lp(_renamed(program, is_lp_name, warn))
    names = [row.name for row in program.rows] + [column.name for column in program.columns]
    if not fixed and not portable and any(" " in name for name in names):
        with suppress(InputError):
            text = write_mps(program, fixed=True)
            warn("wrote fixed MPS, since free MPS has no names with spaces")
            return text
    return write_mps(_renamed(program, lambda name: is_mps_name(name, fixed), warn), fixed=fixed)


def _rounded(program: LinearProgram, digits: int, warn: Notify) -> LinearProgram:
    changed = 0

    def near(value: Rational) -> Rational:
        nonlocal changed
        result = rounded(value, digits)
        changed += result != value
        return result

    def bounds(item: Row | Column) -> list[Rational | None]:
        return [None if bound is None else near(bound) for bound in (item.lower, item.upper)]

    result = LinearProgram(
        program.sense,
        [Column(column.name, near(column.objective), *bounds(column)) for column in program.columns],
        [
            Row(row.name, {name: near(a) for name, a in row.coefficients.items()}, *bounds(row))
            for row in program.rows
        ],
        near(program.offset),
    )
    if changed:
        warn(
            f"rounded {counted(changed, 'number')} to {counted(digits, 'digit')}, so this is another program"
        )
    return result


def _portable(program: LinearProgram, written_in: ProgramFormat, warn: Notify) -> LinearProgram:
    sense, columns = program.sense, list(program.columns)
    if program.offset:
        name = unused_name("constant", {column.name for column in columns})
        columns.append(Column(name, program.offset, 1, 1))
        warn(f"wrote the objective's constant as the column {quoted(name)}, which is fixed at 1")
    if sense == "max" and written_in == "mps":
        sense = "min"
        columns = [Column(column.name, -column.objective, column.lower, column.upper) for column in columns]
        warn("wrote the maximum as the minimum of minus the objective, so the optimum changes its sign")
    rows = [row for row in program.rows if row.lower is not None or row.upper is not None]
    if len(rows) < len(program.rows):
        warn(f"left out {counted(len(program.rows) - len(rows), 'row')} with no bounds")
    return LinearProgram(sense, columns, rows)


def _with_rows_split(program: LinearProgram, every_range: bool, warn: Notify) -> LinearProgram:
    """Two rows for each one whose bounds cross, or with `every_range` for each one whose bounds differ."""
    rows, names = [], {row.name for row in program.rows}
    for row in program.rows:
        if (
            row.lower is not None
            and row.upper is not None
            and (row.lower > row.upper or (every_range and row.lower < row.upper))
        ):
            names.add(second := unused_name(f"{row.name}_up", names))
            rows += [
                Row(row.name, row.coefficients, lower=row.lower),
                Row(second, row.coefficients, upper=row.upper),
            ]
        else:
            rows.append(row)
    if len(rows) == len(program.rows):
        return program
    warn(f"wrote {counted(len(rows) - len(program.rows), 'row')} with two bounds as one row for each bound")
    return LinearProgram(program.sense, program.columns, rows, program.offset)


def _renamed(program: LinearProgram, fits: Callable[[str], bool], warn: Notify) -> LinearProgram:
    columns = _new_names([column.name for column in program.columns], "column", fits, warn)
    rows = _new_names([row.name for row in program.rows], "row", fits, warn)
    if not columns and not rows:
        return program
    return LinearProgram(
        program.sense,
        [Column(columns.get(c.name, c.name), c.objective, c.lower, c.upper) for c in program.columns],
        [
            Row(
                rows.get(row.name, row.name),
                {columns.get(name, name): a for name, a in row.coefficients.items()},
                row.lower,
                row.upper,
            )
            for row in program.rows
        ],
        program.offset,
    )


def _new_names(names: Sequence[str], what: str, fits: Callable[[str], bool], warn: Notify) -> dict[str, str]:
    """A name such as C7 or R7, by position, for each one that does not fit."""
    taken, new = set(names), {}
    for number, name in enumerate(names, 1):
        if not fits(name):
            new[name] = unused_name(f"{what[0].upper()}{number}", taken)
            taken.add(new[name])
    if new:
        old = next(iter(new))
        warn(
            f"the format cannot hold the names of {counted(len(new), what)}, "
            f"so they are numbered: {quoted(old)} is {new[old]}"
        )
    return new
