"""Starting from the user's own instances, and declining the cases that a solver does not support."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from exactstoch import Column, InputError, LinearProgram, Row, check, dump, load, solve
from exactstoch.testing import Shape, assert_conforms, fuzz
from tests.examples import EXAMPLES

UNSUPPORTED = {"status": "unsupported"}
DECLINES = ["sh", "-c", f"while read -r line; do echo '{json.dumps(UNSUPPORTED)}'; done"]


def seen_by_a_solver(problem, **options):
    seen = []
    report = fuzz(problem, lambda case: seen.append(case) or UNSUPPORTED, takes_json=True, seed=0, **options)
    assert report.unsupported == report.cases == len(seen)
    return seen


@pytest.mark.parametrize("problem", EXAMPLES)
def test_an_instance_is_tried_as_it_is_and_then_varied(problem):
    own = load(EXAMPLES[problem])
    first, *others = seen_by_a_solver(problem, from_=own, cases=40)
    assert first == dump(own)
    assert len({json.dumps(dump(load(other))) for other in others}) > 15
    assert_conforms(problem, solve, from_=[EXAMPLES[problem]], cases=10)


def test_variations_keep_the_traits_and_bring_in_no_unwanted_feature():
    own = {
        "format": 1,
        "problem": "prophets",
        "variables": [{"values": [1, 9], "probabilities": ["1/3", "2/3"]}] * 9,
    }
    shape = Shape(negative=False, extreme=False, inexact=False, empty=False, only=["iid", "whole-numbers"])
    seen = seen_by_a_solver("prophets", from_=own, cases=60, shape=shape)
    assert all(case["variables"] == case["variables"][:1] * len(case["variables"]) for case in seen)
    assert all(0 <= int(value) < 100 for case in seen for value in case["variables"][0]["values"])
    assert sum(len(case["variables"]) > shape.max_size and case != seen[0] for case in seen) > 20


def test_a_large_failure_is_shrunk_and_keeps_its_names():
    columns = [Column(f"crop {j}", j, upper="1/3") for j in range(60)]
    rows = [Row(f"field {i}", {f"crop {i}": 7, f"crop {i + 1}": "0.1"}, upper=i) for i in range(59)]

    def trips_on_one_entry(program):
        if any(row.name == "field 41" and "crop 42" in row.coefficients for row in program.rows):
            raise ValueError
        return UNSUPPORTED

    own = LinearProgram("max", columns, rows, offset=5)
    [failure] = fuzz("lp", trips_on_one_entry, from_=own, tolerance="1e-9", seed=0).failures
    assert (failure.label, failure.instance["columns"][0]["name"]) == ("from_[0]", "crop 42")
    assert [len(failure.instance[part]) for part in ("columns", "rows")] == [1, 1]


def test_every_file_of_a_directory_is_tried_even_beyond_the_number_of_cases(run):
    Path("mine").mkdir()
    Path("mine/a.json").write_text(json.dumps(EXAMPLES["probemax"]))
    Path("mine/b.csv").write_text("name,value\na,1\na,\nb,2\n")
    Path("mine/c.jsonl").write_text(run("vectors prophets --count 3")[1])
    Path("mine/.hidden").write_text("not an instance")
    _, out, err = run("fuzz prophets --from mine --cases 2 --stream --json", DECLINES)
    assert (json.loads(out)["cases"], "skipped 1 row" in err) == (5, True)
    out = run("fuzz prophets --seed 1 --from mine/c.jsonl --from mine/a.json", ["false"])[1]
    assert "Found in:     mine/c.jsonl, line 1" in out
    assert "--from mine/c.jsonl --from mine/a.json -- false" in out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("lp --from absent.json", "absent.json: cannot be read"),
        ("lp --from empty", "holds no file"),
        ("lp --from own.json", "own.json: "),
        ("lp --from blank.jsonl", "blank.jsonl: is empty"),
        ("prophets --from bad.jsonl", "bad.jsonl: line 2"),
        ("top-r --from own.json", "exactstoch convert"),
        ("prophets --from own.json --only iid", "own.json: lacks the trait iid"),
        ("prophets --from own.json --junit own.json", "would destroy"),
    ],
)
def test_a_source_that_cannot_be_used_is_refused(run, options, message):
    Path("empty").mkdir()
    Path("own.json").write_text(json.dumps(EXAMPLES["prophets"]))
    Path("blank.jsonl").write_text("\n")
    Path("bad.jsonl").write_text(json.dumps(EXAMPLES["prophets"]) + "\n{\n")
    code, _, err = run(f"fuzz {options}", ["false"])
    assert (code, message in err) == (2, True), err


def test_an_empty_list_of_sources_is_refused():
    with pytest.raises(InputError, match="at least one"):
        fuzz("lp", solve, from_=[])


def test_unsupported_cases_are_counted_apart():
    report = fuzz("lp", lambda lp: solve(lp) if lp.sense == "max" else UNSUPPORTED, seed=0, cases=30)
    assert report and report.unsupported and report.accepted + report.unsupported == 30
    assert (
        report.summary == f"Passed: 30 cases ({report.accepted} accepted, {report.unsupported} unsupported)."
    )


def test_a_run_with_nothing_accepted_is_undecided(run):
    code, out, _ = run("fuzz lp --cases 4 --stream --junit report.xml", DECLINES)
    assert (code, "Undecided: 4 cases (4 unsupported). No answer was accepted" in out) == (3, True)
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert [suite.get(count) for count in ("skipped", "errors", "failures")] == ["1", "1", "0"]


@pytest.mark.parametrize("problem", EXAMPLES)
def test_check_accepts_no_unsupported_answer_and_lets_none_hide_a_claim(problem):
    instance = load(EXAMPLES[problem])
    assert check(instance, UNSUPPORTED).verdict == "undecided"
    assert check(instance, {**UNSUPPORTED, "value": 1}).verdict == "malformed"


def test_an_instance_reaches_the_solver_sorted_and_merged():
    variable = {"values": [3, 1, 1, 7], "probabilities": ["1/2", "0.25", "1/4", 0]}
    given = []
    instance = {"format": 1, "problem": "prophets", "variables": [variable]}
    fuzz(
        "prophets",
        lambda data: given.append(data) or solve(load(data)),
        from_=instance,
        cases=1,
        seed=0,
        takes_json=True,
    )
    assert given[0]["variables"] == [{"values": ["1", "3"], "probabilities": ["1/2", "1/2"]}]
