"""Text files: how they were saved, packed and spelt."""

import bz2
import contextlib
import gzip
import io
import logging
import lzma
import tracemalloc
import warnings
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, Pandora, Problem, Prophets, TopR, load

PLAIN = "name,value,probability\nCafé,1200.5,0.25\nCafé,0,0.75\nB,3,1\n"
EXPECTED = Prophets([Distribution({"1200.5": "1/4", 0: "3/4"}, name="Café"), Distribution({3: 1}, name="B")])


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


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
    "gzip": gzip.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode("utf-16")),
    "zip from a Mac": zipped(**{"data/": "", "data/t.csv": PLAIN, "__MACOSX/data/._t.csv": "?"}),
    "gzip in a zip": zipped(t=gzip.compress(PLAIN.encode())),
    "aligned with spaces": PLAIN.replace(",", "    "),
    "a long ignored cell": PLAIN.replace("ty\n", "ty,note\n").replace("0.25", "0.25," + "x" * 200_000),
    "wide digits": PLAIN.replace("0.25", "\uff10\uff0e\uff12\uff15"),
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
        ("name,value\na,inf\n", {}, "line 2, value: 'inf'"),
        ("name,value\na,NaN\n", {}, "no row has a value"),
        ("name,value\na,$1\nb,€2\n", {}, r"line 2.*line 3.*currency"),
        ("name,value\na,(-1)\n", {}, "line 2, value"),
        ("name,value\na,(1\n", {}, "line 2, value"),
        ("name,value\n1,1,5\n2,2,5\n", {}, "line 2: more cells"),
        ('"name","value"\n"a",1,5\n"b",2,5\n', {}, "line 2: more cells"),
        ("name value\nNew York 5\nSan Jose 7\n", {}, "line 2: more cells"),
        ("name year value\na 5\n", {}, "line 2: too few cells"),
        ("A,B,C\n1,2,3\n4,5,6\n", {}, "--wide"),
        (gzip.compress(PLAIN.encode())[:-9], {}, "gzip"),
        (zipped(a=PLAIN, b=PLAIN), {}, "--sheet one of 'a', 'b'"),
        (zipped(mimetype="spreadsheet", content=""), {}, "OpenDocument"),
        ("name,value\n,1\n", {}, "line 2: the name is blank"),
        ('name,value\n"a,1\nb,2\n', {}, "line 2: .*quotes"),
        ("name,value,Prob\na,1,0.3\n", {}, "--probability-column 'Prob'"),
        ("name,value,probability\na,1,\n", {}, "line 2, probability"),
        ("name,value,probability\na,1,0.3\n", {}, "'a'.*3/10.*--normalize"),
        ("name,value,value\na,1,2\n", {}, "2 columns"),
        ("name,value\na,1\nb,2\nTotal,4\n", {}, "line 4: .*sum"),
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


@pytest.mark.parametrize("delimiter", ",;\t| ")
@pytest.mark.parametrize(("large", "small"), [("1.200", "950"), ("1.234", "950"), ("12.500", "7")])
def test_a_point_that_may_set_off_thousands_is_refused_under_any_separator(means, delimiter, large, small):
    table = f"name,value\nA,{large}\nB,{small}\n".replace(",", delimiter)
    with pytest.raises(InputError, match=f"line 2: '{large}'.*{large.replace('.', '')}.*--decimal"):
        means(table)
    assert means(table, decimal="comma") == (f"A={large.replace('.', '')} B={small}", "")


@pytest.mark.parametrize(
    ("table", "expected", "notice"),
    [
        ("name,value / A,1.125 / B,2.500", "A=9/8 B=5/2", ""),
        ("name,value / A,1.200 / B,950 / C,0.5", "A=6/5 B=950 C=1/2", ""),
        ("name,value / A,1.200 / B,1950", "A=6/5 B=1950", ""),
        ("name,value / A,1.125 / B,3", "A=9/8 B=3", "--decimal comma"),
        ('name,value / A,"$1,200.50" / B,$3', "A=2401/2 B=3", ""),
        ('name,value / A,"$1,200" / B,$950', "A=1200 B=950", ""),
        ("name;value / A;1.200,50 € / B;-3\u00a0€", "A=2401/2 B=-3", ""),
        ("name;value / A;CHF 1'200.50 / B;CHF 3", "A=2401/2 B=3", ""),
        ('name,value / A,"₹1,20,000" / B,₹5', "A=120000 B=5", ""),
        ('name,value / A,"(1,200.50)" / B,7-', "A=-2401/2 B=-7", ""),
        ("name,value / A,($5) / B,$ (6.5) / C,-$7 / D,$-80", "A=-5 B=-13/2 C=-7 D=-80", ""),
        (",name,value / 0,A,1.5 / 1,A,NaN / 2,B,3.0", "A=3/2 B=3", "skipped 1 row"),
        ("name,value / A,NULL / A,null / A,nan / A,None / A,<NA> / A,\\N / A,. / A,2", "A=2", "skipped 7"),
        ('"name" "value" / "1" "A" 1.5 / "2" "B" 3', "A=3/2 B=3", ""),
        ('"name" "value" / "x" "A \\"1\\"" 1.5 / "y" "B" NA / "z" "B" 3', 'A "1"=3/2 B=3', "skipped 1"),
        ('"name","value" / "1","A",1.5 / "2","B",3', "A=3/2 B=3", ""),
        ('"name";"value" / "1";"A";1,5 / "2";"B";3', "A=3/2 B=3", ""),
        ("name\tvalue / 1\t7\t1.5 / 2\t9\t3", "7=3/2 9=3", ""),
        ('"name" "value" / "A" 1.5 / "B" 3', "A=3/2 B=3", ""),
        ("name,value / 1,5, / 2,6,", "1=5 2=6", ""),
        ("name,value,value2,value3 / A,1,2,3 / B,4,5,6", "A=1 B=4", "'value2', 'value3' may hold more"),
        ("name,Value,Value (2),value_3 / A,1,2,3", "A=1", "'Value (2)', 'value_3' may hold"),
    ],
)
def test_spellings_of_numbers_and_rows(means, table, expected, notice):
    found, notices = means(table)
    assert found == expected
    assert notice in notices if notice else not notices, notices


def test_sheet_chooses_a_file_of_a_zip(read):
    assert read(zipped(a="name,value\n", b=PLAIN), sheet="b") == EXPECTED


def test_a_small_archive_cannot_unpack_past_the_limit(read, monkeypatch):
    monkeypatch.setattr("exactstoch.formats.archives.MAX_FILE_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(gzip.compress(b"a" * 2**21))


def test_the_last_notice_says_how_the_table_was_read(read):
    notices = []
    read("plot,Name,value,note\n1,a,4,x\n2,a,5,y\n3,b,8,z\n", notices)
    assert notices[-1].endswith(
        "table.csv: read 3 rows as 2 variables: name from 'Name', value from 'value'; "
        "a variable's rows are equally likely; ignored 'plot', 'note'"
    )
    read(PLAIN, notices)
    assert notices[-1].endswith("value from 'value', probability from 'probability'")


def test_by_default_doubts_are_warnings_and_the_description_is_logged(tmp_path, caplog):
    path = tmp_path / "a.csv"
    path.write_text(PLAIN, encoding="utf-8")
    with warnings.catch_warnings(action="error"), caplog.at_level(logging.INFO, "exactstoch"):
        load(path, problem="prophets")
    assert "read 3 rows as 2 variables" in caplog.text
    path.write_text(PLAIN + "B,NA,\n", encoding="utf-8")
    with pytest.warns(UserWarning, match="skipped 1 row"):
        load(path, problem="prophets")


def test_more_rows_of_the_same_values_cost_only_their_text_and_a_few_pointers(read):
    def peak(rows):
        text = "id,name,value\n" + "".join(f"{i},v{i % 7},{i % 11}\n" for i in range(rows)) + "0,last,1\n"
        tracemalloc.start()
        try:
            assert len(read(text).variables) == 8
            return tracemalloc.get_traced_memory()[1] - 4 * len(text)
        finally:
            tracemalloc.stop()

    small = peak(8_000)
    assert peak(24_000) < small + 16_000 * 32


PIECES = [
    *',;\t\n\r"%./- 015e$()',
    "Total",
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
    st.sampled_from(
        ["", "name,value\n", "name;value;probability;cost\n", "name,value,p\n", "name value count\n"]
    ),
    st.lists(st.sampled_from(PIECES), max_size=25).map(lambda pieces: "".join(pieces).encode()) | st.binary(),
    st.sampled_from(["prophets", "pandora"]),
    st.booleans(),
)
def test_any_bytes_end_in_an_instance_or_a_refusal(read, header, body, problem, wide):
    with contextlib.suppress(InputError):
        assert isinstance(read(header.encode() + body, problem=problem, wide=wide), Problem)
