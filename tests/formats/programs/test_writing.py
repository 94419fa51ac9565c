import gzip
import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Column, InputError, LinearProgram, Row, dump, load, solve
from exactstoch.arithmetic.parsing import exact
from exactstoch.cli.common import exit_code
from exactstoch.cli.main import group
from exactstoch.formats.programs.fitting import program_text
from exactstoch.formats.programs.numbers import read_number, write_number

DECIMALS = st.builds(
    lambda whole, power: whole * Fraction(10) ** power, st.integers(-9, 9), st.integers(-2, 2)
)
AWKWARD = [
    "",
    "a b",
    "RHS",
    "RHS1",
    "obj",
    "end",
    "free",
    "inf",
    "e1",
    "1",
    "$x",
    "*",
    "é",
    "x+y",
    "C1",
    "R2",
    "'MARKER'",
]


@st.composite
def programs(draw, names):
    bound = st.none() | DECIMALS
    columns = [
        Column(name, draw(DECIMALS), draw(bound), draw(bound))
        for name in draw(st.lists(names, unique=True, max_size=3))
    ]
    rows = [
        Row(name, {c.name: a for c in columns if (a := draw(DECIMALS))}, draw(bound), draw(bound))
        for name in draw(st.lists(names, unique=True, max_size=3))
    ]
    return LinearProgram(draw(st.sampled_from(["min", "max"])), columns, rows, draw(DECIMALS))


@given(st.integers(), st.integers(-40, 40))
def test_a_decimal_is_written_exactly(whole, power):
    value = exact(whole * Fraction(10) ** power)
    assert read_number(write_number(value)) == value
    assert Fraction(write_number(value)) == value


@settings(max_examples=150)
@given(
    programs(st.sampled_from(["x", "y", "z_1", *AWKWARD])) | programs(st.sampled_from("xyz")),
    st.sampled_from([("mps", False), ("mps", True), ("lp", False)]),
    st.booleans(),
)
def test_a_written_program_is_the_same_unless_a_notice_says_how(read, program, form, portable):
    notices = []
    text = program_text(program, form[0], notices.append, fixed=form[1], portable=portable)
    again, _ = read(text.encode(), f".{form[0]}")
    if all("GLPK" in notice or "wrote fixed" in notice for notice in notices):
        assert again == program
    before, after = solve(program), solve(again)
    assert after.status == before.status
    if before.status == "optimal":
        assert after.value == (-before.value if any("sign" in notice for notice in notices) else before.value)


@pytest.mark.parametrize("written_in", ["mps", "lp"])
@pytest.mark.parametrize(
    ("program", "message"),
    [
        (LinearProgram("min", [Column("x", "1/3")], []), "column 'x': 1/3 .*--digits"),
        (LinearProgram("min", [Column("x")], [Row("r", {"x": "2/7"}, 1)]), "row 'r': 2/7"),
        (LinearProgram("min", [], [], "1/3"), "the offset"),
        (LinearProgram("min", [Column("x", upper=10**20)], []), "no bound"),
        (LinearProgram("min", [], [Row("r", {}, 9 * 10**19, 11 * 10**19)]), "no bound"),
    ],
)
def test_a_number_that_the_format_cannot_hold_is_refused(written_in, program, message):
    with pytest.raises(InputError, match=message):
        program_text(program, written_in, print)


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.lp").write_text("min\n 0.1234567890123456789 x\nst\n r: x >= 2\nend\n")
    Path("third.json").write_text(json.dumps(dump(LinearProgram("min", [Column("x", "-2/3", 0, 1)], []))))
    Path("t.csv").write_text("name,value\na,1\n")

    def run(line):
        return exit_code(group, "exactstoch", line.split()), *capsys.readouterr()

    return run


def test_convert_goes_by_the_names_and_loses_nothing(convert):
    for line in ("a.lp b.mps.gz", "b.mps.gz c.json", "c.json d.LP", "d.LP e --to mps"):
        assert convert(f"convert {line}") == (0, "", "")
    assert load("e") == load("a.lp")
    assert gzip.decompress(Path("b.mps.gz").read_bytes()).decode() == convert("convert a.lp - --to mps")[1]


def test_every_command_reads_the_files(convert):
    convert("convert a.lp b.mps.gz")
    code, output, _ = convert("solve b.mps.gz --json --certificate proof.json")
    assert (code, Fraction(json.loads(output)["value"])) == (0, Fraction("0.2469135780246913578"))
    assert convert("check a.lp proof.json")[0] == convert("verify proof.json --instance a.lp")[0] == 0


def test_rounding_is_asked_for_and_told(convert):
    code, _, notices = convert("convert third.json b.mps --digits 3")
    assert (code, load("b.mps").columns[0].objective) == (0, Fraction("-0.667"))
    assert "rounded 1 number" in notices


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("third.json out.mps", "--digits"),
        ("a.lp out.mps --fixed", "--digits"),
        ("a.lp out.lp --fixed", "is for MPS"),
        ("a.lp out.json --digits 3", "exactly"),
        ("a.lp out.txt", "--to"),
        ("a.lp a.lp", "destroy"),
        ("t.csv out.mps --problem prophets", "only linear programs"),
    ],
)
def test_a_refused_conversion_writes_nothing(convert, line, message):
    code, output, errors = convert(f"convert {line}")
    assert (code, output, list(Path().glob("out*"))) == (2, "", [])
    assert message in errors


def test_a_command_says_how_it_read_a_table(convert):
    code, output, errors = convert("solve t.csv --problem probemax --k 1 --json")
    assert (code, json.loads(output)["value"]) == (0, "1")
    assert errors.startswith("t.csv: read 1 row as 1 variable")
