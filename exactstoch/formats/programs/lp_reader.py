"""Reading the CPLEX LP format.

The objective may have a constant, and a row may have two bounds, as in `1 <= x + y <= 5`. A row with no
name is called `c1`, `c2` and so on by its position. As in HiGHS, repeated entries add up, and the last of
repeated bounds counts. Unlike HiGHS, we read GLPK's comment `constant term = b` as the constant b, and move
a constant on the left of a row to the right. Two writers are known by their opening comments:

- Gurobi's names run from space to space, so `e-bike` is no subtraction.
- OR-Tools states every lower bound, so a column with only an upper bound has none.
"""

import re
from collections.abc import Iterator
from itertools import filterfalse

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.programs.draft import Draft, not_linear, unused_name
from exactstoch.formats.programs.lp_tokens import KEYWORDS, Token, is_one_word, tokens, without_comments
from exactstoch.formats.programs.numbers import INFINITY, is_infinity, read_number

_GLPK_CONSTANT = re.compile(r"^\\\* constant term = (\S+) \*\\", re.MULTILINE)
_GUROBI = re.compile(r"^\s?\\\s+LP\s+format\s+-\s+for\s+model\s+browsing", re.MULTILINE)
_OR_TOOLS = re.compile(r"^\s?\\\s+Generated\s+by\s+MPModelProtoExporter", re.MULTILINE)
_HYPHENATED = re.compile(r"([A-Za-z_][\w.]*+)-[\w.-]++")
_LISTS = ("integer", "binary", "semi-continuous")
_REVERSED = {"<": ">", ">": "<", "=": "="}


def read_lp(text: str) -> Draft:
    lines, by_gurobi = without_comments(text), bool(_GUROBI.search(text))
    reader = _Reader(tokens(lines, by_gurobi))
    try:
        draft = reader.read()
    except InputError as error:
        raise InputError(f"line {reader.token.line}: {error}") from None
    if (constant := _GLPK_CONSTANT.search(text)) and not draft.offset:
        draft.offset = read_number(constant[1])
        draft.note("took the objective's constant from GLPK's comment; HiGHS would ignore it")
    if _OR_TOOLS.search(text):
        for name in [name for name in draft.upper if name not in draft.lower]:
            draft.lower[name] = -INFINITY
            draft.note(
                "OR-Tools wrote the file, and means no lower bound where it states none; HiGHS would take 0",
                f"column {quoted(name)}",
            )
    if by_gurobi:
        for name in filterfalse(is_one_word, draft.columns):
            draft.note(
                "read a word as one name, since Gurobi wrote the file; HiGHS would split it", quoted(name)
            )
        if draft.offset:
            draft.note("read a lone number in the objective as its constant; Gurobi may mean a column's name")
    else:
        _doubt_hyphens(" ".join(lines), draft)
    return draft


def _doubt_hyphens(text: str, draft: Draft) -> None:
    """Where signs have spaces around them, `e-bike` is likely one name if there is no `e` elsewhere."""
    if " + " in text or " - " in text:
        words = dict.fromkeys(re.findall(r"(?<![^\s<>=+:])-?([^\s<>=+:]++)(?!\s*+:)", text))
        for match in filter(None, map(_HYPHENATED.fullmatch, words)):
            if match[1] in draft.columns and match[1] not in words:
                message = "read a hyphen as a minus; put spaces around it if so, or else rename the column"
                draft.note(message, quoted(match[0]))


class _Reader:
    """A descent through the sections, which looks one token past the present one."""

    def __init__(self, words: Iterator[Token]) -> None:
        self._tokens, self._draft = words, Draft()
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
        while self._section() is None or (section in _LISTS and self._lists_a_keyword()):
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

    def _lists_a_keyword(self) -> bool:
        """Whether a column that is called like a section, such as `gen`, stands in a list of columns."""
        return self.token.text in self._draft.columns and self._next.kind != "nothing"

    def _advance(self) -> Token:
        self._previous, self.token, self._next = self.token, self._next, next(self._tokens, self._next)
        return self._previous

    def _section(self) -> str | None:
        """The section that the present token starts. Where only a name fits, a keyword is one."""
        kind, text, _ = self.token
        if kind == "nothing":
            raise InputError("the file ends without End, so it may be cut short; complete it")
        if kind in ("rows", "special"):
            return kind
        if kind != "name" or self._next.kind == "relation" or self._next.text.lower() == "free":
            return None
        section = KEYWORDS.get(text.lower())
        if section in (*_LISTS, "end", "special"):
            # These come after the rows, and no sum follows them.
            return None if self._next.kind in ("sign", "rows") else section
        in_a_row = self._previous.kind == "label" and self._previous.line == self.token.line
        return None if in_a_row and self._next.kind == "sign" and section != "rows" else section

    def _expected(self, what: str) -> InputError:
        kind, text, _ = self.token
        if kind == "other" and text in "[^*":
            return not_linear(f"{quoted(text)} is part of a quadratic term")
        if kind == "arrow":
            return not_linear(f"{quoted(text)} makes an indicator constraint")
        return InputError(
            f"expected {what}, but found {quoted(text) if text else 'the end'}; {self._cause()}"
        )

    def _cause(self) -> str:
        """Most faults in a file that a tool wrote come from a name that the format cannot hold."""
        (kind, _, line), before = self.token, self._previous
        before = before if before.line == line and before is not self.token else Token("nothing", "", line)
        if before.kind == "name" and re.search(r"[\[(][^\])]*$", before.text):
            cause = f"{quoted(before.text)} starts a name that holds a space"
        elif reserved := [word.text for word in (self.token, before) if _is_reserved(word)]:
            cause = f"{quoted(reserved[0])} is a word of the format, which cannot name a column here"
        elif before.kind == "name" and kind in ("name", "number"):
            cause = f"a sign is missing, or {quoted(before.text)} starts a name that holds a space"
        elif kind == "number" and before.kind in ("number", "relation"):
            cause = "a sign is missing, or a column's name is a number"
        elif kind == "other":
            cause = "the format has no use for it, and no name may start with it"
        else:
            return "correct it"
        return f"{cause}; correct it, or have the modelling tool write MPS"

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


def _is_reserved(word: Token) -> bool:
    return word.kind == "name" and (word.text.lower() in KEYWORDS or is_infinity(word.text))


def _interval(limits: list[tuple[str, Rational]]) -> tuple[Rational | None, Rational | None]:
    """The lower and upper bound that one or two relations give."""
    lowers = [value for relation, value in limits if relation != "<"]
    uppers = [value for relation, value in limits if relation != ">"]
    if len(lowers) > 1 or len(uppers) > 1:
        raise InputError("the two relations do not give a range; write it like 1 <= x <= 5")
    return next(iter(lowers), None), next(iter(uppers), None)
