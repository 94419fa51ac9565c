import contextlib
import gzip
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Column, InputError, LinearProgram, Row

FREE = """* Every section and every kind of bound.
NAME example
OBJSENSE
    MAX
ROWS
 N profit
 L less
 G more
 E up
 E down
COLUMNS
 a profit 0.1 less 1
 a more 1.5D1
 b up -.5 down 1e-30
 c profit -2
 d less 3
 e more 1
 f more 1
RHS
 rhs profit -7.113 less 4
 rhs more 1 up 2
 rhs down 2
RANGES
 rng less 3 more -3
 rng up 1 down -1
BOUNDS
 UP bnd a 4
 LO bnd b -1
 FX bnd c 2.5
 FR bnd d
 MI bnd e
 UP bnd e -1
 PL bnd f
ENDATA
"""
LP = r"""\ The same program.
Maximize
 profit: 0.1 a + 0b - 2 c + 7.113
Subject To
 less: 1 <= a + 3 d <= 4
 more: 4 >= 1.5e1a + e
   + f >= 1
 up: 2 <= -.5 b <= 3
 down: 1 =< 1e-30 b =< 2
Bounds
 a <= 4
 -1 <= b
 c = 2.5
 d Free
 -INF <= e <= -1
 f <= +infinity
Generals
End
"""
EXPECTED = LinearProgram(
    "max",
    [
        Column("a", "0.1", 0, 4),
        Column("b", 0, -1),
        Column("c", -2, "2.5", "2.5"),
        Column("d", 0, None),
        Column("e", 0, None, -1),
        Column("f"),
    ],
    [
        Row("less", {"a": 1, "d": 3}, 1, 4),
        Row("more", {"a": 15, "e": 1, "f": 1}, 1, 4),
        Row("up", {"b": "-1/2"}, 2, 3),
        Row("down", {"b": "1e-30"}, 1, 2),
    ],
    "7.113",
)
FIXED = """NAME          TWO WORDS
ROWS
 N  THE COST
 G  ROW 1
COLUMNS
    X 1       THE COST           1.5   $ a comment
              ROW 1               2.                                    00000010
RHS
              ROW 1                3
BOUNDS
 UP BND 1     X 1                  4
ENDATA
"""


def mps(columns="", rest="", rows="", head=""):
    return f"{head}NAME / ROWS /  N c /  L r{rows} / COLUMNS /  x c 1 r 2{columns}{rest} / ENDATA"


def summary(program):
    parts = [f"{program.sense} {program.offset}"]
    parts += [f"{c.name}: {c.objective} in {c.lower}..{c.upper}" for c in program.columns]
    parts += [
        f"{r.name}: {' '.join(map(str, r.coefficients.values()))} in {r.lower}..{r.upper}"
        for r in program.rows
    ]
    return "; ".join(parts) + ";"


@pytest.mark.parametrize(
    ("text", "suffix"),
    [
        (FREE, ".mps"),
        (FREE, ".txt"),
        (FREE.replace("\n", "\r\n").replace(" ", "\t"), ".MPS"),
        (FREE.replace("\n ", "\n"), ".mps"),
        (FREE.lower(), ".mps"),
        (FREE.replace("\n    MAX", " MAXIMIZE"), ".mps"),
        (re.sub(" (rhs|rng|bnd)", "", FREE), ".mps"),
        (FREE.replace("bnd d", "bnd d 0"), ".mps"),
        (gzip.compress(FREE.encode()), ".mps.gz"),
        (LP, ".lp"),
        (LP, ""),
        (LP.replace("Subject To", "s.t.").replace("Maximize\n", "MAX ").replace("\n", "\r"), ".lp"),
        (" ".join(LP.split("\n")[1:]).replace("Subject", "\nSubject"), ".lp"),
        (gzip.compress(LP.encode("utf-16")), ".lp.gz"),
    ],
    ids=range(14),
)
def test_every_spelling_gives_the_exact_program(read, text, suffix):
    assert read(text, suffix)[0] == EXPECTED


def test_fixed_mps_may_have_spaces_in_names_and_blank_fields(read):
    expected = LinearProgram("min", [Column("X 1", "1.5", 0, 4)], [Row("ROW 1", {"X 1": 2}, 3)])
    assert read(FIXED, ".mps") == (expected, "")


@pytest.mark.parametrize(
    ("text", "suffix", "part", "notice"),
    [
        (mps(rest=" / BOUNDS /  UP b x -1"), ".mps", "x: 1 in 0..-1", "negative upper bound leaves"),
        (FIXED.replace("  4\n", " -4\n"), ".mps", "in None..-4", "negative upper bound drops"),
        (mps(rest=" / BOUNDS /  UP b x -1 /  LO b x -3"), ".mps", "x: 1 in -3..-1", ""),
        (mps(rest=" / BOUNDS /  UP b x 1 /  UP b x 2"), ".mps", "x: 1 in 0..1", "repeated bound"),
        (mps(rest=" / BOUNDS /  LO b x -1e20 /  UP b x 9e19"), ".mps", f"None..{9 * 10**19}", "1e20"),
        (mps(rest=" / BOUNDS /  LO b x -Inf"), ".mps", "x: 1 in None..None", ""),
        (mps(rest=" / BOUNDS /  UP b z 1"), ".mps", "z: 0 in 0..1", "bound but no entry"),
        (mps(rest=" / RHS /  a r 1 /  b r 5"), ".mps", "r: 2 in None..1", "all the sets in RHS"),
        (mps(rest=" / RHS /  a r 1 / RANGES /  b r 1e30"), ".mps", "r: 2 in None..1", "1e20"),
        (mps(rest=" / RHS /  a c 3"), ".mps", "min -3", "minus its constant"),
        (mps(rest=" / RHS /  a c 3", head="* Format:     Free MPS / "), ".mps", "min 3", "GLPK wrote"),
        (mps(head="*SENSE:Maximize / "), ".mps", "max 0", "PuLP"),
        (mps(" /  y c -3.000000000000e0", head="*SENSE:Maximize / "), ".mps", "y: 3 in", "PuLP 4"),
        (mps(" /  x r 5"), ".mps", "r: 2 in", "repeated coefficient"),
        (mps(" /  y r 1/3 $ a third"), ".mps", "r: 2 1/3 in", ""),
        (mps(" /  x d 4", rows=" /  N d"), ".mps", "x: 1 in 0..None; r: 2 in None..0;", "left out an N row"),
        (mps(" /  x d 4", rows=" /  N d", head="OBJNAME d / "), ".mps", "x: 4 in", "left out an N row"),
        (mps(" /  RHS r 3 /  NAME r 4"), ".mps", "RHS: 0 in 0..None; NAME", ""),
        (
            "min x + x - - 3 / st / x + 2 >= 5 / end",
            ".lp",
            "min 3; x: 2 in 0..None; c1: 1 in 3..None",
            "constant",
        ),
        ("min / st / x >= 1 / c1: >= -2 / end", ".lp", "c12: 1 in 1..None; c1:  in -2..None", ""),
        ("min x / st / a: 3 <= x / b: -inf <= x <= 2 / end", ".lp", "a: 1 in 3..None; b: 1 in None..2", ""),
        ("min x / st / 1: x>1 / 1: x<4 / end", ".lp", "1_2: 1 in None..4", "renamed"),
        (
            "min 2 st + x[1,2] / st / end: 2*st >= 1 / bounds / st <= 3 / end",
            ".lp",
            "st: 2 in 0..3; x[1,2]",
            "",
        ),
        ("min x / bounds / x <= -1 / end", ".lp", "x: 1 in 0..-1", "negative upper bound leaves"),
        ("min x / bounds / X <= 3 / end", ".lp", "X: 0 in 0..3", "bound but no entry"),
        ("min x / st / x + 2 x >= 1 / end", ".lp", "c1: 3 in", "repeated entries"),
        ("min x / bounds / x <= 3 / x <= 5 / end", ".lp", "x: 1 in 0..5", "later bound"),
        (r"min x / \* constant term = -2.5 *\ / end", ".lp", "min -5/2", "GLPK's comment"),
    ],
)
def test_dialects(read, text, suffix, part, notice):
    program, notices = read(text, suffix)
    assert part in summary(program)
    assert notice in notices if notice else not notices


@pytest.mark.parametrize(
    ("text", "suffix", "message"),
    [
        (mps(" /  M 'MARKER' 'INTORG' /  y r 1"), ".mps", "line 8: the column 'y' is integer"),
        (mps(rest=" / BOUNDS /  BV b x"), ".mps", "'x' is binary"),
        (mps(rest=" / BOUNDS /  UI b x 3"), ".mps", "'x' is integer"),
        (mps(rest=" / BOUNDS /  SC b x 3"), ".mps", "'x' is semi-continuous"),
        (mps(rest=" / QUADOBJ /  x x 1"), ".mps", "QUADOBJ holds a quadratic objective"),
        (mps(rest=" / QCMATRIX r /  x x 1"), ".mps", "quadratic constraint"),
        (mps(rest=" / SOS /  S1 SOS s 1"), ".mps", "special ordered sets"),
        (mps(rest=" / BOUNDS /  UP b x"), ".mps", "line 8"),
        (mps(rest=" / BOUNDS /  LO b x 1e30"), ".mps", "column 'x' would have to be infinite"),
        (mps(rest=" / EXTRAS"), ".mps", "line 7: 'EXTRAS' is not a section"),
        (mps(" /  x q 5"), ".mps", "line 7: there is no row 'q'"),
        (FIXED.replace("RHS\n", "    y q 5\nRHS\n"), ".mps", "line 8: the line has no row"),
        (mps(" /  y r"), ".mps", "no number beside it"),
        (mps(" /  y r 1,5"), ".mps", "'1,5' is not a finite number"),
        (mps(" /  y r 1e999999999"), ".mps", "exponent"),
        (mps(rows=" /  G r"), ".mps", "two rows called 'r'"),
        (mps(head="OBJSENSE UP / "), ".mps", "not a sense"),
        (mps().removesuffix("ENDATA"), ".mps", "without ENDATA"),
        (mps() + " / NAME second", ".mps", "after ENDATA"),
        (FIXED.replace("ROW 1                3", "ROW 2                3"), ".mps", "line 9: .*'ROW 2'"),
        ("min x / st / x >= 1 / general / x / end", ".lp", "line 5: the column 'x' is integer"),
        ("min x / binaries / x / end", ".lp", "'x' is binary"),
        ("min x / semi-continuous / x / end", ".lp", "'x' is semi-continuous"),
        ("min x + [ x^2 ]/2 / end", ".lp", "quadratic"),
        ("min x / st / x * y >= 1 / end", ".lp", "quadratic"),
        ("min x / st / c: b = 1 -> x >= 1 / end", ".lp", "indicator"),
        ("min x / sos / s1: S1:: x:1 / end", ".lp", "'sos'"),
        ("min x / st / x >= 2 + y / - x >= 3 / end", ".lp", "line 3: .*only a number on its right"),
        ("min x / st / 1 <= x >= 2 / end", ".lp", "do not give a range"),
        ("min x y / end", ".lp", "line 1: expected .*'y'"),
        ("min x / st / x >= 1", ".lp", "without End"),
        ("min x / end / x", ".lp", "after End"),
        ("max: 3x; / c1: x <= 4;", ".lp", "lp_solve"),
    ],
)
def test_refusals_name_the_place_and_the_part(read, text, suffix, message):
    with pytest.raises(InputError, match=rf"program\{suffix}: .*{message}"):
        read(text, suffix)


@pytest.mark.parametrize(("options", "message"), [({"problem": "prophets"}, "--problem"), ({"k": 1}, "--k")])
def test_options_of_other_problems_are_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read(FREE, ".mps", **options)


WORDS = sorted(
    {*re.findall(r"\S+", FREE + LP), *"$*[^:'\n", "'MARKER'", "1/0", "inf", "-", "OBJNAME", "1e30", ""}
)


@settings(max_examples=600)
@given(
    st.sampled_from([(FREE, ".mps"), (FIXED, ".mps"), (LP, ".lp"), ("", ".mps"), ("min ", ".lp")]),
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 3), st.sampled_from(WORDS) | st.text(max_size=4)),
        max_size=5,
    ),
)
def test_any_damage_ends_in_a_program_or_a_refusal(read, sample, edits):
    pieces = re.findall(r"\s+|\S+", sample[0])
    for position, length, word in edits:
        start = position % (len(pieces) + 1)
        pieces[start : start + length] = [word]
    with contextlib.suppress(InputError):
        assert isinstance(read("".join(pieces), sample[1])[0], LinearProgram)


@given(
    st.binary(), st.sampled_from([b"", b"\x1f\x8b\x08", b"ROWS\n", b"max "]), st.sampled_from([".mps", ".lp"])
)
def test_any_bytes_end_in_a_program_or_a_refusal(read, data, start, suffix):
    with contextlib.suppress(InputError):
        assert isinstance(read(start + data, suffix)[0], LinearProgram)


@pytest.mark.parametrize(("text", "suffix"), [(FREE, ".mps"), (LP, ".lp")], ids=["mps", "lp"])
def test_a_file_cut_short_anywhere_is_refused(read, text, suffix):
    for length in range(len(text) - 1):
        with pytest.raises(InputError):
            read(text[:length], suffix)
