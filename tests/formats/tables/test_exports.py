"""Tables as pandas, Polars, R and spreadsheets export them. The files are in `exports`."""

import datetime
import io
import json
import shutil
import warnings
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from exactstoch import InputError, Rational, load, solve
from exactstoch.laws import Affine, Gamma, Gumbel, Normal, StudentT

EXPORTS = Path(__file__).parent / "exports"
NORMAL = "--law normal"
ABC = ["a", "b", "c"]
LONG = pd.DataFrame(
    {"dataset": [31, 1067, 44] * 2, "name": [*"aaabbb"], "value": [10.5, 12, 14.25, 3, 20, 16]}
)


@pytest.fixture
def solved(run):
    """`solve` on an export: its exit code, its JSON, and its messages but for the description."""

    def solver(name, options=""):
        shutil.copy(EXPORTS / name, name)
        problem = "" if "--problem" in options else "--problem probemax --k 1"
        code, output, errors = run(f"solve {name} {problem} {options} --json")
        doubts = [line for line in errors.splitlines() if not line.startswith(f"{name}: read ")]
        return code, json.loads(output or "null"), "\n".join(doubts)

    return solver


@pytest.mark.parametrize(
    ("name", "options", "value", "doubt"),
    [
        ("group-sizes.csv", "", "45", "'0' holds whole numbers beside values that never repeat"),
        ("group-sizes.csv", "--count-column 0", "30", ""),
        ("group-sizes.csv", "--ignore-column 0", "45", ""),
        ("melted.csv", "", "13", ""),
        ("accounting-zero.csv", "--problem prophets", "600.25", ""),
        ("named-media.csv", "--problem prophets --totals keep", "75", ""),
        ("statistics-below.xlsx", "--wide --totals skip", "12", "skipped 3 totals"),
        ("statistics-below.csv", "--wide --totals skip", "13", "skipped 2 totals"),
        ("dates.csv", "--wide", "44314", "--name-column 'date'"),
        ("dates.csv", "--wide --ignore-column date", "750.1875", ""),
        ("margins.csv", "--wide --name-column year", "13", "column 5: 'All' is the mean"),
        ("two-headers.csv", "--wide", "13", ""),
        ("row-names.tsv", "--wide", "200037/6", ""),
    ],
)
def test_the_best_mean(solved, name, options, value, doubt):
    code, result, doubts = solved(name, options)
    assert (code, Rational(result["value"])) == (0, Rational(value))
    assert doubt in doubts if doubt else not doubts
    settled = not doubt or "--totals" in options
    assert solved(name, f"{options} --strict")[0] == (0 if settled else 2)


@pytest.mark.parametrize(
    ("name", "options", "parts"),
    [
        ("named-media.csv", "--problem prophets", ["line 4: 'Media' is the mean", "--totals keep"]),
        ("statistics-below.xlsx", "--wide", ["row 7: 'Std dev' is text among numbered", "--totals skip"]),
        ("statistics-below.csv", "--wide", ["line 6: 'std' is text among numbered", "--totals skip"]),
        ("margins.csv", "--wide", ["'All' under its numbers", "--ignore-column 'year'"]),
        ("melted.csv", "--value-column price", ["(found '#1', 'variable', 'value')"]),
        ("law-of-its-own.csv", NORMAL, ["'distribution' says that the law is 'lognormal' on line 3"]),
        ("law-standard-error.csv", NORMAL, ["--column sd=se"]),
        ("law-standard-error.csv", "", ["--law normal"]),
        ("law-std.csv", f"{NORMAL} --column sd", ["PARAMETER=TITLE"]),
        ("law-std.csv", f"{NORMAL} --column sd=a --column sd=b", ["twice"]),
        ("law-std.csv", f"{NORMAL} --column sigma=std", ["'sigma'", "mean, sd"]),
        ("law-std.csv", f"{NORMAL} --column sd=mean", ["read twice"]),
        ("law-std.csv", f"{NORMAL} --ignore-column std", ["'std' is needed"]),
        ("law-std.csv", f"{NORMAL} --ignore-column n", ["no column is called 'n'"]),
        ("law-negative.csv", f"{NORMAL} --strict", ["counts as 0", "--strict"]),
    ],
)
def test_a_refusal_names_the_cause_and_the_option(solved, name, options, parts):
    code, _, message = solved(name, options)
    assert code == 2
    assert [part for part in parts if part not in message] == [], message


@pytest.mark.parametrize(
    ("name", "options", "names", "last", "doubt"),
    [
        ("law-total.csv", {}, ["A", "B"], (12, 6), "line 4: 'Total' is the sum"),
        ("law-row-names.csv", {}, ABC, ("33339.5", "57729.6864295139"), ""),
        ("law-std.csv", {}, ABC, ("9.5", "0.5"), ""),
        ("law-two-headers.csv", {}, ABC, ("9.5", "0.5"), ""),
        ("law-sure.csv", {}, [*ABC, "d"], (11, 0), ""),
        ("law-standard-error.csv", {"column": {"sd": "se"}}, ["a", "b"], (12, 2), ""),
        ("law-costs.csv", {}, [*"ABC"], (6, 4), ""),
        ("law-costs.csv", {"problem": "pandora-recall"}, [*"ABC"], (6, 4), ""),
    ],
)
def test_the_usual_summaries_are_laws(name, options, names, last, doubt):
    notices = []
    problem = load(EXPORTS / name, law="normal", notify=notices.append, **{"problem": "prophets", **options})
    assert [x.name for x in problem.variables] == names
    assert problem.variables[-1] == Normal(*last, name=names[-1])
    assert doubt in notices[0] if doubt else len(notices) == 1


def test_a_shift_moves_any_law(solved, read):
    code, result, doubts = solved("law-shifted.csv", "--law gamma --epsilon 1e-3")
    assert (code, "--column shift='loc'" in doubts) == (0, True)
    assert Rational(result["value"]) <= 102 <= Rational(result["bound"]) < Rational("102.2")
    shifted = load(
        EXPORTS / "law-shifted.csv", problem="prophets", law="gamma", column={"shift": "loc"}, strict=True
    )
    assert shifted.variables == (Affine(Gamma(2, 1), 100, name="a"), Gamma(3, 1, name="b"))
    moves = {"shift": "loc", "factor": "scale"}
    assert read("df,loc,scale\n3,5,2\n", law="student-t", column=moves).variables == (
        Affine(StudentT(3), 5, 2),
    )
    assert read("loc,scale\n5,2\n", law="gumbel", strict=True).variables == (Gumbel(5, 2),)
    assert read("loc,mean,sd\nAme,5,2\n", law="normal", strict=True).variables == (Normal(5, 2, name="Ame"),)


@pytest.mark.parametrize("title", ["offset", "scale", "min", "Verschiebung"])
def test_numbers_that_a_law_did_not_use_are_a_doubt(read, title):
    table = f"name,mean,sd,{title}\na,1,2,7\nb,3,4,9\n"
    with pytest.raises(InputError, match=f"'{title}' holds numbers.*--strict.*--ignore-column '{title}'"):
        read(table, law="normal", strict=True)
    assert read(table, law="normal", strict=True, ignore_column=title) == read(table, law="normal")


def test_negative_outcomes_are_a_doubt_where_they_move_a_mean_by_more_than_epsilon(solved):
    assert (
        "'A' (and 2 more) can be negative, which in probemax counts as 0"
        in solved("law-negative.csv", NORMAL)[2]
    )
    assert solved("law-negative.csv", f"{NORMAL} --problem prophets")[2] == ""
    # Normal(12, 6) gains 0.0509, which is 0.42% of its mean.
    problem = load(EXPORTS / "law-total.csv", problem="top-r", k=1, r=1, law="normal", notify=lambda _: None)
    with pytest.warns(UserWarning, match="'B' can be negative.*by 0.0509 or more"):
        solve(problem, epsilon="0.004")
    with warnings.catch_warnings(action="error"):
        solve(problem, epsilon="0.005")


def test_an_ab_test_is_three_beta_laws():
    problem = load(EXPORTS / "ab-test.csv", problem="probemax", k=2, law="beta", strict=True)
    assert [(x.name, x.a, x.b) for x in problem.variables][1] == ("B", 5101, 94901)


def means(frame, **options):
    problem = load(frame, problem="prophets", **{"strict": True, **options})
    return {x.name: float(x.mean) for x in problem.variables}


def test_an_index_is_never_a_variable():
    wide = LONG.pivot(index="dataset", columns="name", values="value")
    assert means(wide, wide=True) == {"a": 12.25, "b": 13}
    assert means(pd.read_csv(io.StringIO(LONG[["value"]].to_csv())), wide=True).keys() == {"value"}
    with pytest.warns(UserWarning, match="'dataset' holds a different whole number.*--name-column 'dataset'"):
        means(wide.reset_index(), wide=True, strict=False)
    with pytest.raises(InputError, match="its rows are statistics"):
        means(wide.describe(), wide=True, strict=False)
    assert means(wide.describe().T, law="normal") == {"a": 12.25, "b": 13}


def test_the_names_of_laws_come_from_the_index():
    summary = LONG.rename(columns={"name": "model"}).groupby("model")["value"].agg(["mean", "std"])
    assert means(summary, law="normal") == {"a": 12.25, "b": 13}
    assert means(pd.concat({"new": summary}), law="normal") == {"new a": 12.25, "new b": 13}


def test_headings_tell_columns_apart_and_can_be_ignored():
    wide = LONG.assign(time=LONG["value"] + 1).pivot(index="dataset", columns="name")
    with pytest.warns(UserWarning, match="'value', 'time' stand above the titles.*--ignore-column 'time'"):
        assert list(means(wide, wide=True, strict=False)) == ["value a", "value b", "time a", "time b"]
    assert means(wide, wide=True, ignore_column=["time"]) == {"value a": 12.25, "value b": 13}


def test_a_categorical_column_of_32_bit_floats_gives_the_decimals_that_it_shows():
    values = pd.Series([0.1, None, 0.1], dtype="float32").astype("category")
    frame = pd.DataFrame({"name": "a", "value": values})
    assert load(frame, problem="prophets", notify=lambda _: None).variables[0].values == (Rational(1, 10),)
    assert frame["value"].dtype == "category"


def test_an_index_may_repeat_a_name():
    assert means(LONG.set_index("name", drop=False)) == means(LONG[["name", "value"]])
    twice = LONG.set_index(["dataset", "dataset"])
    assert means(twice) == {"a": 12.25, "b": 13}


@pytest.mark.parametrize("kind", [pl.Date, pl.Datetime("ms"), pl.Duration("ms")], ids=str)
def test_a_date_out_of_range_matters_only_where_it_is_read(kind):
    dates = pl.Series([1, None, 2 * 10**9 if kind == pl.Date else 2**62]).cast(kind)
    frame = pl.DataFrame({"name": [*"aab"], "value": [1, 2, 4], "when": dates})
    assert means(frame) == {"a": 1.5, "b": 4}
    with pytest.raises(InputError, match="row 0, value: 'a date out of range'"):
        means(frame.tail(1), value_column="when")


def test_dates_may_be_names():
    assert means(pl.DataFrame({"name": [datetime.date(2020, 1, 2)], "value": [1]})) == {"2020-01-02": 1}


def workbook(rows):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def test_a_line_end_in_a_name_is_the_same_in_a_workbook_and_in_text(read):
    found = read(workbook([["name", "value"], ["New\r\nYork", 1], ["New\nYork\r\n", 2]]))
    assert found == read('name,value\r\n"New\r\nYork",1\r\n"New\nYork",2\r\n')
    assert [x.name for x in found.variables] == ["New\nYork"]


def test_numbers_past_a_worksheets_last_title_are_accounted_for(read):
    counted = workbook([["name", "value"], ["a", 0, 9], ["a", 10, 1]])
    with pytest.raises(InputError, match="--count-column '#3'"):
        read(counted, strict=True)
    assert read(counted, count_column="#3").variables[0].mean == 1
    with pytest.raises(InputError, match="'#3' has numbers but no title"):
        read(workbook([["a", "b"], [1, 5, 7], [3, 2, 9]]), wide=True, strict=True)


def test_a_guessed_encoding_is_a_doubt_and_a_blank_is_not(read):
    with pytest.raises(InputError, match=r"--strict.*Windows-1252"):
        read("name,value\né,1\n".encode("cp1252"), strict=True)
    assert len(read("name,value\na,1\na,\n", strict=True).variables) == 1
