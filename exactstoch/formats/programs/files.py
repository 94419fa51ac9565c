"""Telling the formats of linear programs apart, and reading a file's text in either."""

import re
from typing import Literal, TypeAlias

from exactstoch.errors import InputError
from exactstoch.formats.instances import Overrides
from exactstoch.formats.notices import Notices
from exactstoch.formats.programs.lp_reader import read_lp
from exactstoch.formats.programs.mps_reader import read_mps
from exactstoch.lp.problem import LinearProgram

ProgramFormat: TypeAlias = Literal["mps", "lp"]

_STARTS: dict[ProgramFormat, str] = {
    "mps": r"(?:\s++|\*[^\r\n]*+)*+(?:NAME|OBJSENSE|ROWS)\s(?s:.*?)(?<=[\r\n])(?:COLUMNS|ENDATA)\b",
    "lp": r"(?:\s++|\\[^\r\n]*+|/\*(?s:.*?)\*/)*+(?:min|max)(?:imi[sz]e|imum)?\s(?s:.*?)[<>=]",
}


def program_format(text: str, suffix: str, overrides: Overrides) -> ProgramFormat | None:
    """By the file's name, or for standard input and other names by how the text starts."""
    if overrides.problem in (None, "lp") and suffix in (".mps", ".lp"):
        return "mps" if suffix == ".mps" else "lp"
    if overrides.problem in (None, "lp") or suffix in (".mps", ".lp"):
        return next((name for name, start in _STARTS.items() if re.match(start, text, re.IGNORECASE)), None)
    return None


def read_program(
    text: str, written_in: ProgramFormat, overrides: Overrides, notices: Notices
) -> LinearProgram:
    if overrides.problem not in (None, "lp"):
        raise InputError(
            f"holds a linear program, which is no instance of {overrides.problem}; leave out --problem"
        )
    for key, size in (("k", overrides.k), ("r", overrides.r)):
        if size is not None:
            raise InputError(f"lp has no {key}; leave out --{key}")
    draft = read_mps(text) if written_in == "mps" else read_lp(text)
    if overrides.sense is not None:
        draft.sense = overrides.sense
    elif draft.doubt_of_sense:
        notices.doubt(*draft.doubt_of_sense, "give --sense min or --sense max")
    program = draft.program()
    for notice in draft.notices():
        notices.worded_doubt(notice)
    return program
