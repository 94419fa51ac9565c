"""The words of the CPLEX LP format."""

import re
from collections.abc import Iterator
from typing import NamedTuple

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
_TOKEN = re.compile(
    r"(?i:(?P<rows>(?:subject\s++to|such\s++that)(?:\s*+:)?(?!\w))"
    r"|(?P<special>(?:lazy|general)\s++constraints|user\s++cuts)(?!\w))"
    r"|(?P<label>[^\s:<>=+-][^\s:<>=+]{0,254}+)\s*+:"
    r"|(?P<arrow><?->)|(?P<sign>[-+])|(?P<relation><=?|>=?|=[<>=]?)"
    rf"|(?P<number>{UNSIGNED})"
    r"|(?P<name>(?i:semi-continuous)|[^\s:<>=+\-*^\[\]/,;][^\s:<>=+\-*^]*+)"
    r"|(?P<other>\S)"
)


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def tokens(text: str) -> Iterator[Token]:
    """The tokens outside comments, and then one of the kind "nothing"."""
    last = 1
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        for match in _TOKEN.finditer(line.partition("\\")[0]):
            kind, last = match.lastgroup or "other", number
            yield Token(kind, match[kind], number)
    yield Token("nothing", "", last)
