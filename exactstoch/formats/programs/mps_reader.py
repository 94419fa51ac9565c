"""Reading fixed and free MPS. Where dialects disagree this follows HiGHS, and says so.

The sections are NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES and BOUNDS, and the bounds are UP, LO,
FX, FR, MI and PL. As in HiGHS:

- A right-hand side b on the objective is the constant -b.
- The first N row is the objective, and the others are left out.
- Several named sets in RHS, RANGES or BOUNDS are read as one.
- Of an entry or a bound that is given twice, the first counts.
- A bound on a column that has no entry makes a new column.
- A negative upper bound leaves the lower bound at 0, unless the file can be read only by its fixed columns.
  Then the lower bound is dropped.

We part from HiGHS where it would lose what the file plainly says:

- PuLP's comment `*SENSE:Maximize` makes a maximum. PuLP 4 also negates the objective, and that is undone;
  its files are known by exponents such as `e0`.
- After GLPK's opening comments, a right-hand side b on the objective is the constant +b.
- OBJNAME, and a sense on the line of OBJSENSE, are read as written.
- A column in two places of COLUMNS is one column.

GLPK and CBC write no sense. Their files, known by GLPK's comments and CBC's row OBJROW, get a doubt.
"""

import re
from collections.abc import Callable

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.programs.draft import Draft, not_linear
from exactstoch.formats.programs.numbers import INFINITY, read_bound, read_number

# Our writer's comment, by which free rows survive a round trip. Other solvers drop them, at no loss.
KEEPS_FREE_ROWS = "* Each N row after the first is a row with no bounds."

_NOT_LINEAR = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), "a quadratic objective"),
    "QCMATRIX": "a quadratic constraint",
    "CSECTION": "a cone",
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "INDICATORS": "indicator constraints",
    **dict.fromkeys(
        ("GENCONS", "PWLOBJ", "PWLNAM", "PWLCON"), "constraints or objectives that are not linear"
    ),
    **dict.fromkeys(("LAZYCONS", "USERCUTS", "MODELCUTS", "DELAYEDROWS"), "the cuts of an integer program"),
}
SECTIONS = {
    "NAME",
    "OBJSENSE",
    "OBJNAME",
    "ROWS",
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    "ENDATA",
    *_NOT_LINEAR,
}
_WITHOUT_ARGUMENT = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", "SOS"}
_NOT_CONTINUOUS = {
    "BV": "binary",
    "LI": "integer",
    "UI": "integer",
    "SC": "semi-continuous",
    "SI": "semi-integer",
}
# The six fields, the blanks between them, and the card's number in columns 73 to 80.
_FIXED_LINE = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{23}).{0,8}")
_COMMENT_FIELD = re.compile(r"^(.{14}|.{39})\$.*")
_PULP_4_NUMBER = re.compile(r"\.[0-9]{12}e(?:[0-9]+|-[0-9])\s*$")
_GLPK_HEADER = re.compile(r"\* Format: +(Fixed|Free) MPS")


def read_mps(text: str) -> Draft:
    """Fields are split at blanks. Only if that fails are they cut at the columns of fixed MPS."""
    lines = re.split(r"\r\n?|\n", text)
    faults = []
    for fixed in (False, True):
        reader = _Reader(fixed)
        try:
            return reader.read(lines)
        except InputError as error:
            faults.append((reader.line, error))
    # The reading that got further is the one that the file was meant for.
    line, fault = max(faults, key=lambda fault: fault[0])
    raise InputError(f"line {line}: {fault}")


class _Reader:
    def __init__(self, fixed: bool) -> None:
        self.line = 0
        self._fixed, self._draft = fixed, Draft()
        self._number = Memo(read_number).__getitem__
        self._comments: list[str] = []
        self._objective: str | None = None
        self._has_sense = self._in_integers = False
        self._column = ""
        self._types: dict[str, str] = {}
        self._sides: dict[str, dict[str, Rational]] = {"RHS": {}, "RANGES": {}}
        self._sets: dict[str, str] = {}

    def read(self, lines: list[str]) -> Draft:
        readers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._read_sense,
            "OBJNAME": self._read_objective_name,
            "ROWS": self._read_row,
            "COLUMNS": self._read_entries,
            "RHS": lambda fields: self._read_sides("RHS", fields),
            "RANGES": lambda fields: self._read_sides("RANGES", fields),
            "BOUNDS": self._read_bound,
        }
        section = ""
        for number, line in enumerate(lines, 1):
            fields = line.split()
            if not fields or line[0] == "*":
                self._comments += [line.rstrip()] if fields and not self._types else []
                continue
            self.line, word = number, fields[0].upper()
            indented = line[0].isspace()
            if word in SECTIONS and (
                not section if indented else len(fields) == 1 or word not in _WITHOUT_ARGUMENT
            ):
                if word in _NOT_LINEAR:
                    raise not_linear(f"the section {word} holds {_NOT_LINEAR[word]}")
                if section == "ENDATA":
                    raise InputError("the file goes on after ENDATA; give one program to a file")
                section = word
                if word in ("OBJSENSE", "OBJNAME") and fields[1:]:
                    readers[word](fields[1:])
            elif (
                len(fields) == 1
                and word in _WITHOUT_ARGUMENT - {"SOS"}
                and section not in ("OBJNAME", "ENDATA")
            ):
                section = word
            elif section not in readers or (len(fields) == 1 and not section.startswith("OBJ")):
                raise InputError(
                    f"{quoted(line.strip())} is not a section of MPS, or a line of one; correct or remove it"
                )
            else:
                cut = self._fixed and not section.startswith("OBJ")
                readers[section](self._fixed_fields(line, section) if cut else fields)
        if section != "ENDATA":
            raise InputError("the file ends without ENDATA, so it may be cut short; complete it")
        return self._finished(lines)

    def _fixed_fields(self, line: str, section: str) -> list[str]:
        match = _FIXED_LINE.fullmatch(_COMMENT_FIELD.sub(r"\1", line).rstrip().ljust(72))
        if match is None:
            raise InputError(
                "the fields are not in the columns of fixed MPS; align them, or take the spaces out of names"
            )
        fields = [field.strip() for field in match.groups()]
        if section == "COLUMNS":
            fields[1] = fields[1] or self._column
        return [field for field in fields if field]

    def _read_sense(self, fields: list[str]) -> None:
        if self._has_sense or not re.fullmatch("(MAX|MIN)(IMI[SZ]E|IMUM)?", " ".join(fields).upper()):
            raise InputError(f"{quoted(' '.join(fields))} is not a sense; give OBJSENSE once, as MIN or MAX")
        self._draft.sense, self._has_sense = "max" if fields[0].upper().startswith("MAX") else "min", True

    def _read_objective_name(self, fields: list[str]) -> None:
        if self._objective is not None:
            raise InputError("the objective is already chosen; give OBJNAME once, before ROWS")
        self._objective = " ".join(fields)

    def _read_row(self, fields: list[str]) -> None:
        kind, *names = fields[:2] if fields[2:] and fields[2].startswith("$") else fields
        if kind.upper() not in ("N", "E", "L", "G") or len(names) != 1:
            raise InputError(f"{quoted(' '.join(fields))} is not a row; give N, E, L or G, and a name")
        if names[0] in self._types:
            raise InputError(f"there are two rows called {quoted(names[0])}; rename one")
        self._types[names[0]], self._draft.rows[names[0]] = kind.upper(), {}
        if kind.upper() == "N" and self._objective is None:
            self._objective = names[0]

    def _pairs(self, fields: list[str]) -> list[tuple[str, str]]:
        """Rows, each with a number. A dollar sign in the place of a row starts a comment."""
        if not fields:
            raise InputError("the line has no row and no number; add them, or remove it")
        pairs = []
        for start in range(0, len(fields), 2):
            row = fields[start]
            if row not in self._types:
                if row.startswith("$"):
                    break
                raise InputError(f"there is no row {quoted(row)}; add it to ROWS, or correct its spelling")
            if start + 1 == len(fields):
                raise InputError(f"the row {quoted(row)} has no number beside it; add one")
            pairs.append((row, fields[start + 1]))
        return pairs

    def _read_entries(self, fields: list[str]) -> None:
        column, draft = fields[0], self._draft
        if "'MARKER'" in fields[1:3] and "'MARKER'" not in self._types:
            if fields[-1] not in ("'INTORG'", "'INTEND'"):
                raise not_linear(f"the marker {quoted(fields[-1])} starts a special set of columns")
            self._in_integers = fields[-1] == "'INTORG'"
            return
        if self._in_integers:
            raise not_linear(f"the column {quoted(column)} is integer, as it follows the marker INTORG")
        if column != self._column:
            if column in draft.columns:
                draft.note("joined the entries of a column that is listed in two places", quoted(column))
            self._column, draft.columns[column] = column, None
        for row, text in self._pairs(fields[1:]):
            self._keep_first(draft.rows[row], column, self._number(text), "coefficient")

    def _keep_first(self, given: dict[str, Rational], name: str, value: Rational, what: str) -> None:
        if name in given:
            self._draft.note(f"ignored a repeated {what}, as HiGHS does", f"line {self.line}")
        else:
            given[name] = value

    def _name_set(self, section: str, name: str) -> None:
        if self._sets.setdefault(section, name) != name:
            self._draft.note(
                f"read all the sets in {section} as one, as HiGHS does; others read only the first"
            )

    def _read_sides(self, section: str, fields: list[str]) -> None:
        comment = next(
            (i for i, word in enumerate(fields) if i > 1 and word[0] == "$" and word not in self._types), None
        )
        fields = fields[:comment]
        if len(fields) % 2:
            self._name_set(section, fields.pop(0))
        for row, text in self._pairs(fields):
            value = read_number(text) if row == self._objective else read_bound(text)
            self._keep_first(self._sides[section], row, value, f"entry of {section}")

    def _read_bound(self, fields: list[str]) -> None:
        kind, draft = fields[0].upper(), self._draft
        comment = next((i for i, word in enumerate(fields) if i > 2 and word[0] == "$"), None)
        rest = fields[1:comment]
        valued = kind in ("UP", "LO", "FX")
        # The set's name may be left out, and so may the number where the type has no use for one.
        if len(rest) == 3 or (
            len(rest) == 2 and not valued and (rest[1] in draft.columns or rest[0] not in draft.columns)
        ):
            self._name_set("BOUNDS", rest.pop(0))
        if rest and kind in _NOT_CONTINUOUS:
            raise not_linear(f"the column {quoted(rest[0])} is {_NOT_CONTINUOUS[kind]}, by its bound {kind}")
        if kind not in ("UP", "LO", "FX", "FR", "MI", "PL") or not 1 + valued <= len(rest) <= 2:
            raise InputError(
                f"{quoted(' '.join(fields))} is not a bound; give UP, LO or FX with a column and a number, "
                "or FR, MI or PL with a column"
            )
        column, value = rest[0], read_bound(rest[1]) if rest[1:] else ZERO
        if column not in draft.columns:
            draft.note("added a column that has a bound but no entry, as HiGHS does", quoted(column))
            draft.columns[column] = None
        sides = [(draft.lower, value if valued else -INFINITY)] if kind not in ("UP", "PL") else []
        sides += [(draft.upper, value if valued else INFINITY)] if kind not in ("LO", "MI") else []
        if any(column in given for given, _ in sides):
            draft.note("ignored a repeated bound, as HiGHS does", f"line {self.line}")
        else:
            for given, bound in sides:
                given[column] = bound

    def _finished(self, lines: list[str]) -> Draft:
        draft = self._draft
        if self._objective is not None:
            if self._types.get(self._objective) != "N":
                raise InputError(f"OBJNAME gives {quoted(self._objective)}, which is no N row; correct it")
            draft.objective = draft.rows.pop(self._objective)
            self._set_offset(self._sides["RHS"].get(self._objective, ZERO))
        if not self._has_sense and "*SENSE:Maximize" in self._comments:
            self._maximise_as_pulp_means(lines)
        elif not self._has_sense and (writer := self._forgetful_writer()):
            draft.doubt_of_sense = (
                f"{writer} wrote the file, and never says whether to maximise",
                "minimising",
            )
        for name, kind in self._types.items():
            if kind == "N" and name in self._sides["RANGES"]:
                draft.note("ignored the range of an N row, as HiGHS does", quoted(name))
            if kind == "N" and name != self._objective and KEEPS_FREE_ROWS not in self._comments:
                draft.note("left out an N row that is not the objective, as HiGHS does", quoted(name))
                del draft.rows[name]
            elif name != self._objective:
                draft.row_bounds[name] = _row_bounds(
                    kind, self._sides["RHS"].get(name, ZERO), self._sides["RANGES"].get(name)
                )
        for name, upper in draft.upper.items():
            if self._fixed and upper < 0 and name not in draft.lower:
                draft.lower[name] = -INFINITY
                draft.note(
                    "a negative upper bound drops the lower bound, as in HiGHS's reader of fixed MPS",
                    quoted(name),
                )
        return draft

    def _forgetful_writer(self) -> str | None:
        if any(map(_GLPK_HEADER.fullmatch, self._comments)):
            return "GLPK"
        return "CBC or python-mip" if self._objective == "OBJROW" else None

    def _maximise_as_pulp_means(self, lines: list[str]) -> None:
        """Under the same comment PuLP 4 negates the objective. Only its exponents, e0 for e+00, betray it."""
        draft = self._draft
        draft.sense = "max"
        if any(map(_PULP_4_NUMBER.search, lines)):
            draft.objective = {name: -cost for name, cost in draft.objective.items()}
            draft.note("maximising minus the objective, which PuLP 4 negates under *SENSE:Maximize")
        else:
            draft.doubt_of_sense = (
                "only PuLP's comment *SENSE:Maximize, which HiGHS ignores, gives the sense",
                "maximising",
            )

    def _set_offset(self, side: Rational) -> None:
        if not side:
            return
        if any(map(_GLPK_HEADER.fullmatch, self._comments)):
            self._draft.offset = side
            self._draft.note(
                "the objective's RHS is its constant, since GLPK wrote the file; HiGHS would negate it"
            )
        else:
            self._draft.offset = -side
            self._draft.note(
                "the objective's RHS is minus its constant, as in HiGHS; GLPK would not negate it"
            )


def _row_bounds(kind: str, side: Rational, extent: Rational | None) -> tuple[Rational, Rational]:
    if kind == "N":
        return -INFINITY, INFINITY
    if extent is None:
        return -INFINITY if kind == "L" else side, INFINITY if kind == "G" else side
    downward = kind == "L" or (kind == "E" and extent < 0)
    return (side - abs(extent), side) if downward else (side, side + abs(extent))
