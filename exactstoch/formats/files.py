"""Opening an instance file, whichever of the formats it is in."""

import os
from collections.abc import Mapping

from exactstoch.errors import InputError, located
from exactstoch.formats.archives import ZIP_SIGNATURE, unpacked
from exactstoch.formats.instances import AnyProblem, Overrides, body_of, read_instance
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.notices import Notices
from exactstoch.formats.tables.options import TableOptions
from exactstoch.formats.text import FilePath, decode, marked_encoding, read_bytes, source_name

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_instance_file(
    path: FilePath,
    overrides: Overrides,
    options: TableOptions,
    encoding: str | None,
    sheet: str | None,
    notices: Notices,
) -> AnyProblem:
    """The readers are imported as they are needed, so that a JSON instance does not wait for them."""
    name = source_name(path)
    notices = notices.about(name)
    with located(name):
        data, inner_name, chosen = unpacked(read_bytes(path), name, sheet)
        sheet = None if chosen else sheet
        if data.startswith(_XLS_SIGNATURE):
            raise InputError("is an old or encrypted Excel file; save it as .xlsx or CSV")
        if data.startswith(ZIP_SIGNATURE):
            from exactstoch.formats.tables.sources.workbook import workbook_sheets

            notices.ignored("a workbook states its own", encoding=encoding is not None)
            sheets = workbook_sheets(data, sheet)
        else:
            notices.ignored("this has no sheet or file of that name", sheet=sheet is not None)
            if encoding is not None and _is_overruled(encoding, data):
                notices.ignored("the byte-order mark says otherwise", encoding=True)
            text = decode(data, encoding, notices.worded_doubt, ", or give --encoding")
            del data
            if not text or text.isspace():
                raise InputError("is empty; give a JSON instance or a table")
            suffix = os.path.splitext(inner_name)[1].lower()
            if _is_json(text, suffix):
                options.report_unused(notices)
                return read_instance_document(parse_json(text), overrides)
            from exactstoch.formats.programs.files import program_format, read_program

            if written_in := program_format(text, suffix, overrides):
                options.report_unused(notices)
                return read_program(text, written_in, overrides, notices)
            from exactstoch.formats.tables.sources.delimited import text_sheets

            sheets = text_sheets(text)
        from exactstoch.formats.tables.headers import Source
        from exactstoch.formats.tables.instance import read_table

        return read_table(Source(sheets, options, notices), overrides)


def read_instance_frame(
    frame: object, overrides: Overrides, options: TableOptions, notices: Notices
) -> AnyProblem:
    from exactstoch.formats.tables.headers import Source
    from exactstoch.formats.tables.instance import read_table
    from exactstoch.formats.tables.sources.frame import frame_sheet

    sheet = frame_sheet(frame)
    with located("the data frame"):
        return read_table(Source([sheet], options, notices.about("the data frame")), overrides)


def read_instance_document(data: object, overrides: Overrides) -> AnyProblem:
    """An instance, or the one inside a certificate or a saved failure."""
    if isinstance(data, Mapping) and "instance" in data and "problem" not in data:
        inner = body_of(data, "the file")["instance"]
        with located("instance"):
            return read_instance(inner, overrides, computed=True)
    return read_instance(data, overrides)


def _is_overruled(encoding: str, data: bytes) -> bool:
    """Whether the data has a byte-order mark, and `encoding` would have read it differently."""
    if (marked := marked_encoding(data)) is None:
        return False
    try:
        return data.decode(encoding).lstrip("\ufeff") != data.decode(marked).lstrip("\ufeff")
    except (LookupError, ValueError):
        return True


def _is_json(text: str, suffix: str) -> bool:
    first = text.lstrip()[:1]
    return first == "{" or suffix == ".json" or (first == "[" and suffix not in (".csv", ".tsv"))
