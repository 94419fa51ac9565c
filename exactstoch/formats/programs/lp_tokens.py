"""The words of the CPLEX LP format."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactstoch.errors import InputError
from exactstoch.formats.programs.numbers import UNSIGNED

KEYWORDS = {
    word: section
    for section, words in {
        "min": "min minimize minimise minimum",
        "max": "max maximize maximise maximum",
        "rows": "st st. s.t. s.t",
        "bounds": "bound bounds",
        "integer": "gen general generals int integer integers",
        "binary": "bin binary binaries",
        "semi-continuous": "semi semis semi-continuous",
        "special": "sos pwlobj",
        "end": "end",
    }.items()
    for word in words.split()
}
# An index may hold anything but a space, as in make[e-bike], x[1,-1] and need[t=1].
_INDEX = r"\[(?:[^\s\[\]]|\[[^\s\[\]]{0,255}+\]){0,255}+\]|\([^\s()]{0,255}+\)"
_PHRASES = (
    r"(?i:(?P<rows>(?:subject\s++to|such\s++that)(?:\s*+:)?(?!\w))"
    r"|(?P<special>(?:lazy|general)\s++constraints|user\s++cuts)(?!\w))"
)
_WORDS = (
    rf"|(?P<label>[^\s:<>=+-](?:{_INDEX}|[^\s:<>=+]){{0,254}}+)\s*+:"
    r"|(?P<arrow><?->)|(?P<sign>[-+])|(?P<relation><=?|>=?|=[<>=]?)"
    rf"|(?P<number>{UNSIGNED})"
    rf"|(?P<name>(?i:semi-continuous)|[^\s:<>=+\-*^\[\]/,;](?:{_INDEX}|[^\s:<>=+\-*^])*+)"
    r"|(?P<other>\S)"
)
_TOKEN = re.compile(_PHRASES + _WORDS)
# Gurobi writes a name as it was given, such as e-bike or 2x, and puts spaces around every operator.
_GUROBI_TOKEN = re.compile(
    _PHRASES
    + rf"|(?<!\S)(?!(?:{UNSIGNED})(?!\S))(?![^\s\[]*?[<>]=)"
    + r"(?:(?P<whole_label>\w[^\s:]*+):(?!\S)|(?P<whole_name>\w[^\s:]*+)(?!\S))"
    + _WORDS
)
_COMMENT = re.compile(r"\\[^\r\n]*+|(?<!\S)/\*(?s:.*?)(?:\*/|(?P<unclosed>\Z))")


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def is_one_word(text: str) -> bool:
    """Whether every reader would take the text as one name."""
    return (match := _TOKEN.match(text)) is not None and match.end() == len(text)


def without_comments(text: str) -> list[str]:
    """The lines, less what follows a backslash or stands between /* and */."""

    def line_ends(comment: re.Match[str]) -> str:
        if comment["unclosed"] is not None:
            raise InputError("a comment opens with /* and never closes; end it with */")
        return " " + re.sub(r"[^\r\n]+", " ", comment[0])

    return re.split(r"\r\n?|\n", _COMMENT.sub(line_ends, text))


def tokens(lines: Sequence[str], by_gurobi: bool) -> Iterator[Token]:
    """The tokens, and then one of the kind "nothing"."""
    last = 1
    for number, line in enumerate(lines, 1):
        for match in (_GUROBI_TOKEN if by_gurobi else _TOKEN).finditer(line):
            kind, last = match.lastgroup or "other", number
            yield Token(kind.removeprefix("whole_"), match[kind], number)
    yield Token("nothing", "", last)
