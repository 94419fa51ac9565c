import contextlib
import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, Pandora, Problem, Prophets, TopR, load

PLAIN = "name,value,probability\nCafé,1200.5,0.25\nCafé,0,0.75\nB,3,1\n"
EXPECTED = Prophets([Distribution({"1200.5": "1/4", 0: "3/4"}, name="Café"), Distribution({3: 1}, name="B")])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def reader(content, notices=None, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(
            path, notify=([] if notices is None else notices).append, **{"problem": "prophets", **options}
        )

    return reader


SAVED_AS = {
    "plain": PLAIN,
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "tabs": PLAIN.replace(",", "\t"),
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "windows line ends": PLAIN.replace("\n", "\r\n"),
    "old mac line ends": PLAIN.replace("\n", "\r"),
    "header case and spaces": PLAIN.replace("name,value,probability", " Name , VALUE,Probabilities "),
    "title": "Trial results, 2020\n\n" + PLAIN,
    "blank rows": PLAIN.replace("\n", "\n,,\n\n"),
    "percentages": PLAIN.replace("0.25", "25%").replace("0.75", "75 %"),
    "thousands": PLAIN.replace("1200.5", '"1,200.5"'),
    "spaced thousands": PLAIN.replace(",", ";").replace(".", ",").replace("1200", "1\u00a0200"),
    "decomposed accent": PLAIN.replace("é", "e\u0301", 1),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_is_the_same_however_it_was_saved(read, form):
    assert read(SAVED_AS[form]) == EXPECTED


def test_rows_without_probabilities_are_observations_and_blanks_are_counted(read):
    notices = []
    table = "plot,kind,yield\n1,b,4\n2,a,NA\n3,a,1\n4,b,4\n5,b,\n6,b,7\n7,c,\n"
    problem = read(table, notices, problem="top-r", k=2, r=1, name_column="kind", value_column="yield")
    assert problem == TopR(
        [Distribution({4: "2/3", 7: "1/3"}, name="b"), Distribution({1: 1}, name="a")], 2, 1
    )
    assert "skipped 3 rows" in notices[0]
    assert "'c'" in notices[1]


def test_a_cost_may_be_given_on_one_row_only(read):
    problem = read("name,value,cost\na,1,\na,5,2\n", problem="pandora")
    assert problem == Pandora([Distribution.from_samples([1, 5], name="a")], [2])


def test_a_guessed_code_page_is_announced_and_can_be_overridden(read):
    notices, table = [], "name,value\nЖщи,1\n".encode("cp1251")
    read(table, notices)
    assert "--encoding" in notices[0]
    assert read(table, encoding="cp1251").variables[0].name == "Жщи"


@pytest.mark.parametrize(
    "table", ['name,value\na,"1,234"\n', "name;value\na;1,234\n", "name;value\na;1.234\n"]
)
def test_an_ambiguous_mark_is_refused_until_settled(read, table):
    with pytest.raises(InputError, match=r"line 2.*ambiguous.*--decimal"):
        read(table)
    means = {str(read(table, decimal=mark).variables[0].mean) for mark in ("point", "comma")}
    assert means == {"1234", "617/500"}


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("name,value\na,1,5\n", {}, "line 2: more cells"),
        ("name;value\na;1,5\na;2.5\n", {}, "one way"),
        ("name,value\na,1.5\n", {"decimal": "comma"}, "line 2, value: .*--decimal"),
        ("name,value\na,NaN\n", {}, "line 2, value: 'NaN'"),
        ("name,value\n,1\n", {}, "line 2: the name is blank"),
        ('name,value\n"a,1\nb,2\n', {}, "line 2: .*quotes"),
        ("name,value,Prob\na,1,0.3\n", {}, "--probability-column 'Prob'"),
        ("name,value,probability\na,1,\n", {}, "line 2, probability"),
        ("name,value,probability\na,1,0.3\n", {}, "'a'.*3/10.*--normalize"),
        ("name,value,value\na,1,2\n", {}, "2 columns"),
        ("name,value\na,1\nb,2\nTotal,3\n", {}, "line 4: .*sum"),
        ("gen,yield\na,1\n", {}, "'gen', 'yield'.*--name-column"),
        ("name,value\na,1\n", {"problem": None}, "--problem"),
        ("name,value\na,1\n", {"problem": "lp"}, "JSON"),
        ("name,value\na,1\n", {"problem": "probemax"}, "--k"),
        ("name,value\na,1\n", {"problem": "pandora"}, "--cost-column"),
        ("name,value,cost\na,1,1\na,2,3\n", {"problem": "pandora"}, "line 3: .*one cost"),
        ("name,value\né,1\n".encode() + b"\xe9,2\n", {}, "byte 16.*--encoding"),
        (b"PK\x03\x04 damaged", {}, "workbook"),
    ],
)
def test_what_could_be_misread_is_refused_with_file_place_and_fix(read, table, options, message):
    with pytest.raises(InputError, match=rf"table\.csv: .*{message}"):
        read(table, **options)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_gives_the_same_instance(tmp_path):
    rows = [
        ["Trial"],
        [],
        ["Name", "Value", "Probability"],
        ["Café", 1200.5, 0.25],
        ["Café", 0, "75%"],
        ["B", 3, 1],
    ]
    assert load(workbook(tmp_path / "a.xlsx", data=rows), problem="prophets") == EXPECTED
    two = workbook(tmp_path / "b.xlsx", old=rows[:3], new=rows)
    with pytest.raises(InputError, match="--sheet"):
        load(two, problem="prophets")
    assert load(two, problem="prophets", sheet="new") == EXPECTED


@pytest.mark.parametrize("cell", ["=1+1", datetime.date(2020, 1, 2), True])
def test_a_cell_that_is_no_number_is_not_taken_for_one_or_for_a_blank(tmp_path, cell):
    with pytest.raises(InputError, match="sheet 'data', row 2, value"):
        load(workbook(tmp_path / "a.xlsx", data=[["name", "value"], ["a", cell]]), problem="prophets")


PIECES = [
    *',;\t\n\r"%./- 015e',
    "NA",
    "a",
    "é",
    "\ufeff",
    "\0",
    "name",
    "value",
    "probability",
    "cost",
    "sep=",
]


@settings(max_examples=400)
@given(
    st.sampled_from(["", "name,value\n", "name;value;probability;cost\n"]),
    st.lists(st.sampled_from(PIECES), max_size=25).map(lambda pieces: "".join(pieces).encode()) | st.binary(),
    st.sampled_from(["prophets", "pandora"]),
)
def test_any_bytes_end_in_an_instance_or_a_refusal(read, header, body, problem):
    with contextlib.suppress(InputError):
        assert isinstance(read(header.encode() + body, problem=problem), Problem)
