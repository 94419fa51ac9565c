"""An option that can have no effect gets a notice, and one that has a use gets none."""

import gzip
import io
import json
import zipfile

import openpyxl
import pandas as pd
import pytest

from exactstoch import load
from tests.examples import EXAMPLES

LONG, WIDE, LAWS = "name,value\nA,1\nB,2\n", "A,B\n1,5\n7,2\n", "name,rate\nA,1\na,2\n"
COSTLY = "name,value,probability,fee\nA,1,1,3\nB,2,1,4\n"
LAW = {"law": "exponential"}


def zipped(name, content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


def workbook():
    book = openpyxl.Workbook()
    for row in (("name", "value"), ("A", 1)):
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


IN_VAIN = {
    "a sheet of text": (LONG, {}, {"sheet": "2019"}),
    "a sheet of JSON": (json.dumps(EXAMPLES["prophets"]), {}, {"sheet": "2019"}),
    "a file that the zip lacks": (zipped("a.csv", LONG), {}, {"sheet": "b.csv"}),
    "a workbook's encoding": (workbook(), {}, {"encoding": "cp1251"}),
    "an encoding against the mark": ("\ufeff" + LONG, {}, {"encoding": "cp1251"}),
    "costs without boxes": (COSTLY, {}, {"cost_column": "fee"}),
    "laws' costs without boxes": (LAWS, LAW, {"cost_column": "fee"}),
    "rescaling observations": (LONG, {}, {"normalize": True}),
    "rescaling columns": (WIDE, {"wide": True}, {"normalize": True}),
    "rescaling laws": (LAWS, LAW, {"normalize": True}),
    "wide": (WIDE, {"wide": True}, {"probability_column": "", "count_column": "", "missing_names": "skip"}),
    "laws": (LAWS, LAW, {"probability_column": "", "count_column": "", "merge_names": True}),
    "unnamed laws": (LAWS, {**LAW, "name_column": ""}, {"totals": "skip", "missing_names": "skip"}),
}
OF_USE = {
    "a file of a zip": (zipped("a.csv", LONG), {"sheet": "a.csv"}),
    "a packed file of a zip": (zipped("a.csv.gz", gzip.compress(LONG.encode())), {"sheet": "a.csv.gz"}),
    "a workbook in a zip": (zipped("a.xlsx", workbook()), {"sheet": "a.xlsx"}),
    "a sheet": (workbook(), {"sheet": "Sheet"}),
    "the marked encoding": ("\ufeff" + LONG, {"encoding": "utf-8"}),
    "long": (COSTLY, {"problem": "pandora", "cost_column": "fee", "normalize": True, "merge_names": True}),
    "wide": (WIDE, {"wide": True, "merge_names": True, "totals": "keep", "decimal": "point"}),
    "laws": (LAWS, {**LAW, "totals": "keep", "missing_names": "skip", "decimal": "point"}),
}


@pytest.mark.parametrize(("content", "layout", "options"), IN_VAIN.values(), ids=IN_VAIN)
def test_an_option_without_effect_is_named(read, content, layout, options):
    notices = []
    assert read(content, notices, **layout, **options) == read(content, **layout)
    flags = ", ".join("--" + name.replace("_", "-") for name in options)
    [notice] = [notice for notice in notices if "ignored --" in notice]
    assert f"ignored {flags}, since" in notice


@pytest.mark.parametrize(("content", "options"), OF_USE.values(), ids=OF_USE)
def test_an_option_with_a_use_is_not(read, content, options):
    notices = []
    read(content, notices, **options)
    assert len(notices) == 1


@pytest.mark.parametrize("source", [EXAMPLES["prophets"], pd.DataFrame({"name": ["A"], "value": [1]})])
def test_only_a_file_has_a_sheet_or_an_encoding(source):
    notices = []
    load(source, problem="prophets", sheet="2019", encoding="utf-8", notify=notices.append)
    assert notices[0] == "ignored --encoding, --sheet, since this is not a file"
