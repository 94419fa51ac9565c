"""Reading the CPLEX LP format.

The objective may have a constant, and a row may have two bounds, as in `1 <= x + y <= 5`. A row with no
name is called `c1`, `c2` and so on by its position. As in HiGHS, repeated entries add up, and the last of
repeated bounds counts. Unlike HiGHS, we read GLPK's comment `constant term = b` as the constant b, and move
a constant on the left of a row to the right.
"""

import re

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.programs.draft import Draft, not_linear, unused_name
from exactstoch.formats.programs.lp_tokens import KEYWORDS, Token, tokens
from exactstoch.formats.programs.numbers import INFINITY, is_infinity, read_number

_GLPK_CONSTANT = re.compile(r"^\\\* constant term = (\S+) \*\\", re.MULTILINE)
_REVERSED = {"<": ">", ">": "<", "=": "="}


def read_lp(text: str) -> Draft:
    reader = _Reader(text)
    try:
        draft = reader.read()
    except InputError as error:
        raise InputError(f"line {reader.token.line}: {error}") from None
    if (constant := _GLPK_CONSTANT.search(text)) and not draft.offset:
        draft.offset = read_number(constant[1])
        draft.note("took the objective's constant from GLPK's comment; HiGHS would ignore it")
    return draft


class _Reader:
    """A descent through the sections, which looks one token past the present one."""

    def __init__(self, text: str) -> None:
        self._tokens, self._draft = tokens(text), Draft()
        self._number = Memo(read_number).__getitem__
        self.token = self._previous = next(self._tokens)
        self._next = next(self._tokens, self.token)
        self._rows: list[tuple[str | None, dict[str, Rational], Rational, Rational]] = []

    def read(self) -> Draft:
        draft, section = self._draft, self._section()
        if self.token.kind == "label" and KEYWORDS.get(self.token.text.lower()) in ("min", "max"):
            raise InputError(
                "this is lp_solve's format, and not CPLEX's; have lp_solve write MPS with -wfmps"
            )
        if section not in ("min", "max"):
            raise self._expected("Minimize or Maximize")
        draft.sense = "max" if section == "max" else "min"
        self._advance()
        self._label()
        draft.objective, draft.offset = self._expression()
        while (section := self._section()) != "end":
            if section is None:
                raise self._expected("+, - or a section such as Subject To")
            self._read_section(section)
        self._advance()
        if self.token.kind != "nothing":
            raise InputError("the file goes on after End; give one program to a file")
        self._name_rows()
        return draft

    def _read_section(self, section: str) -> None:
        if section in ("min", "max"):
            raise InputError("there is a second objective; keep one")
        keyword = self._advance()
        while self._section() is None:
            if section == "rows":
                self._row()
            elif section == "bounds":
                self._bound()
            elif section == "special":
                raise not_linear(f"the section {quoted(keyword.text)} is not empty")
            elif self.token.kind == "name":
                raise not_linear(
                    f"the column {quoted(self.token.text)} is {section}, by {quoted(keyword.text)}"
                )
            else:
                raise self._expected("a column's name")

    def _advance(self) -> Token:
        self._previous, self.token, self._next = self.token, self._next, next(self._tokens, self._next)
        return self._previous

    def _section(self) -> str | None:
        """The section that the present token starts. Before a relation, a keyword is a column's name."""
        kind, text, _ = self.token
        if kind == "nothing":
            raise InputError("the file ends without End, so it may be cut short; complete it")
        if kind in ("rows", "special"):
            return kind
        if kind != "name" or self._next.kind == "relation" or self._next.text.lower() == "free":
            return None
        return KEYWORDS.get(text.lower())

    def _expected(self, what: str) -> InputError:
        kind, text, _ = self.token
        if kind == "other" and text in "[^*":
            return not_linear(f"{quoted(text)} is part of a quadratic term")
        if kind == "arrow":
            return not_linear(f"{quoted(text)} makes an indicator constraint")
        return InputError(f"expected {what}, but found {quoted(text) if text else 'the end'}; correct it")

    def _label(self) -> str | None:
        return self._advance().text if self.token.kind == "label" else None

    def _sign(self) -> Rational:
        sign = ONE
        while self.token.kind == "sign":
            sign = -sign if self._advance().text == "-" else sign
        return sign

    def _at_column(self) -> bool:
        """After a sign or a number on its line, even a keyword is a name, unless it ends the file."""
        if self.token.kind != "name" or is_infinity(self.token.text):
            return False
        continues = self._previous.line == self.token.line and self._previous.kind in (
            "sign",
            "number",
            "other",
        )
        return self._section() is None or (continues and self._next.kind != "nothing")

    def _column(self) -> str:
        if not self._at_column():
            raise self._expected("a column's name")
        name = self._advance().text
        self._draft.columns.setdefault(name)
        return name

    def _expression(self) -> tuple[dict[str, Rational], Rational]:
        """The coefficients and the constant of a sum, which may be empty."""
        entries: dict[str, Rational] = {}
        constant, first = ZERO, True
        while self.token.kind == "sign" or (first and (self.token.kind == "number" or self._at_column())):
            factor, first = self._sign(), False
            if self.token.kind == "number":
                factor *= self._number(self.token.text)
                self._advance()
                if self.token.text == "*":
                    self._advance()
                elif not self._at_column():
                    constant += factor
                    continue
            column = self._column()
            if column in entries:
                self._draft.note("added up the repeated entries of a column", quoted(column))
                factor += entries[column]
            entries[column] = factor
        return entries, constant

    def _limit(self) -> Rational:
        """A signed number or infinity."""
        sign = self._sign()
        if self.token.kind != "number" and not is_infinity(self.token.text):
            raise self._expected("a number")
        value = self._number(self.token.text) if self.token.kind == "number" else INFINITY
        self._advance()
        return sign * value

    def _relation(self) -> str:
        if self.token.kind != "relation":
            raise self._expected("<=, >= or =")
        return self._advance().text.strip("=") or "="

    def _row(self) -> None:
        name = self._label()
        limits = []
        if is_infinity(self._next.text if self.token.kind == "sign" else self.token.text):
            entries, constant = dict[str, Rational](), self._limit()
        else:
            entries, constant = self._expression()
        relation = self._relation() if self._previous.kind != "label" else None
        if relation is not None and not entries:
            # The number came first, as in 1 <= x + y <= 5.
            limits.append((_REVERSED[relation], constant))
            entries, constant = self._expression()
            relation = None
        elif constant:
            self._draft.note(
                "moved a constant to the right of its row; HiGHS would drop it", f"line {self.token.line}"
            )
        if relation is not None or self.token.kind == "relation" or not limits:
            limits.append((relation or self._relation(), self._limit()))
        if self.token.line == self._previous.line and self.token.kind != "label" and self._section() is None:
            raise self._expected("the row to end, with only a number on its right")
        lower, upper = _interval(limits)
        self._rows.append(
            (
                name,
                entries,
                -INFINITY if lower is None else lower - constant,
                INFINITY if upper is None else upper - constant,
            )
        )

    def _bound(self) -> None:
        limits = []
        if not self._at_column():
            value = self._limit()
            limits.append((_REVERSED[self._relation()], value))
            # Here a keyword can only be a name.
            self._previous = Token("other", "", self.token.line)
        is_new = self.token.text not in self._draft.columns
        column = self._column()
        if is_new:
            self._draft.note("added a column that has a bound but no entry, as HiGHS does", quoted(column))
        if not limits and self.token.text.lower() == "free":
            self._advance()
            limits = [(">", -INFINITY), ("<", INFINITY)]
        elif not limits or self.token.kind == "relation":
            limits.append((self._relation(), self._limit()))
        for given, bound in zip((self._draft.lower, self._draft.upper), _interval(limits), strict=True):
            if bound is not None:
                if given.get(column, bound) != bound:
                    self._draft.note("a later bound replaced an earlier one, as in HiGHS", quoted(column))
                given[column] = bound

    def _name_rows(self) -> None:
        draft, given = self._draft, {name for name, *_ in self._rows if name}
        for number, (name, entries, lower, upper) in enumerate(self._rows, 1):
            if name in draft.rows:
                draft.note("renamed a row whose name is already used", quoted(name))
            if name is None or name in draft.rows:
                name = unused_name(f"{name}_{number}" if name else f"c{number}", given, draft.rows)
            draft.rows[name], draft.row_bounds[name] = entries, (lower, upper)


def _interval(limits: list[tuple[str, Rational]]) -> tuple[Rational | None, Rational | None]:
    """The lower and upper bound that one or two relations give."""
    lowers = [value for relation, value in limits if relation != "<"]
    uppers = [value for relation, value in limits if relation != ">"]
    if len(lowers) > 1 or len(uppers) > 1:
        raise InputError("the two relations do not give a range; write it like 1 <= x <= 5")
    return next(iter(lowers), None), next(iter(uppers), None)
