"""Opening an instance file, whichever of the formats it is in."""

import os
from collections.abc import Mapping

from exactstoch.errors import InputError, located
from exactstoch.formats.instances import AnyProblem, Overrides, body_of, read_instance
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.sheets import text_sheets, workbook_sheets
from exactstoch.formats.tables import Layout, read_table
from exactstoch.formats.text import FilePath, Notify, decode, read_bytes, source_name

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_instance_file(
    path: FilePath,
    overrides: Overrides,
    layout: Layout,
    encoding: str | None,
    sheet: str | None,
    notify: Notify,
) -> AnyProblem:
    name = source_name(path)

    def notice(message: str) -> None:
        notify(f"{name}: {message}")

    with located(name):
        data = read_bytes(path)
        if data.startswith(_XLS_SIGNATURE):
            raise InputError("is an old or encrypted Excel file; save it as .xlsx or CSV")
        if data.startswith(_ZIP_SIGNATURE):
            return read_table(workbook_sheets(data, sheet), layout, overrides, notice)
        text = decode(data, encoding, notice, ", or give --encoding")
        if not text.strip():
            raise InputError("is empty; give a JSON instance or a table")
        if _is_json(text, os.path.splitext(name)[1].lower()):
            return read_instance_document(parse_json(text), overrides)
        return read_table(text_sheets(text), layout, overrides, notice)


def read_instance_document(data: object, overrides: Overrides) -> AnyProblem:
    """An instance, or the one inside a certificate or a saved failure."""
    if isinstance(data, Mapping) and "instance" in data and "problem" not in data:
        inner = body_of(data, "the file")["instance"]
        with located("instance"):
            return read_instance(inner, overrides, computed=True)
    return read_instance(data, overrides)


def _is_json(text: str, suffix: str) -> bool:
    first = text.lstrip()[:1]
    return first == "{" or suffix == ".json" or (first == "[" and suffix not in (".csv", ".tsv"))
