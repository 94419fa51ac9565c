"""What was released keeps working. A failure here is a broken promise, not a stale fixture."""

import json
import re
from pathlib import Path

import pytest

from exactstoch import Column, LinearProgram, Rational, Row, check, check_trace, dump, load, solve, verify
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.santa.scheme import Parameters, Types
from exactstoch.testing import replay
from tests.promises import surface

HERE = Path(__file__).parent
SAVED = HERE / "format-1"
# Also format 1: the keys, rules and documents that version 1.1 added.
ADDED = HERE / "version-1.1"
PROMISED = (HERE / "surface.txt").read_text(encoding="utf-8").splitlines()


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_promised_names_signatures_and_options_are_still_there():
    assert sorted(set(PROMISED) - set(surface.lines())) == []


def test_nothing_is_exported_by_accident():
    assert sorted(set(surface.exported()) - {re.match(r"[\w.]+", line)[0] for line in PROMISED}) == []


@pytest.mark.parametrize("name", PROBLEM_NAMES)
def test_saved_instances_and_results_open_whole(name):
    folder = SAVED if (SAVED / f"{name}.instance.json").exists() else HERE / "version-1.2"
    instance, result = (folder / f"{name}.{part}.json" for part in ("instance", "result"))
    problem = load(instance)
    assert dump(problem) == read(instance)
    assert check(problem, result)
    assert solve(problem).to_json()["value"] == read(result)["value"]
    assert verify(folder / f"{name}.certificate.json")


@pytest.mark.parametrize("path", sorted(HERE.glob("*/*.certificate.json")), ids=lambda path: path.name)
def test_saved_certificates_still_verify(path):
    verification = verify(path)
    assert verification, verification.reason


def test_a_saved_failure_is_still_read_by_check_and_replay():
    [path] = (SAVED / "failures").iterdir()
    assert check(load(path), path).verdict == "suboptimal"
    assert replay(path.parent, solve).cases == 1


@pytest.mark.parametrize(
    "path", sorted(HERE.glob("version-*/*.certificate.json")), ids=lambda path: path.name
)
def test_the_added_keys_of_an_instance_open_whole(path):
    assert dump(load(path)) == read(path)["instance"]


@pytest.mark.parametrize("path", sorted(ADDED.glob("*.trace.json")), ids=lambda path: path.name)
def test_saved_traces_still_pass(path):
    checked = check_trace(path)
    assert checked, checked.reason


def test_a_failure_that_was_saved_as_mps_is_replayed_as_mps():
    given = []
    report = replay(ADDED / "failures", lambda text: given.append(text) or {"status": "infeasible"})
    [failure] = report.failures
    assert (failure.as_, str(failure.absolute_tolerance)) == ("mps", "1/10000000")
    assert given[0].rstrip().endswith("ENDATA")


@pytest.mark.parametrize(
    ("point", "tolerance", "broken"),
    [
        ((2, 1), 0, None),
        ((5, 1), 0, "column 'x' is 5, above its upper bound 4"),
        ((5, 1), "1/5", "row 'r' is 4, above its upper bound 1"),
        ((5, 1), "1/2", None),
        ((0, -1), "1/2", "column 'y' is -1, below its lower bound 0"),
    ],
)
def test_a_program_still_names_its_first_broken_constraint(point, tolerance, broken):
    program = LinearProgram(
        "max", [Column("x", upper=4), Column("y")], [Row("r", {"x": 1, "y": -1}, upper=1)]
    )
    assert program.broken_constraint(list(map(Rational, point)), Rational(tolerance)) == broken
    with pytest.raises(ValueError):
        program.broken_constraint([Rational(0)] * 3)


def test_types_still_list_the_shares_of_a_class():
    jobs = [{"loads": [[load]]} for load in (1, 2, 9)]
    problem = load(
        {"format": 1, "problem": "santa", "machines": [{"capacity": 3, "demand": [4]}], "jobs": jobs}
    )
    types = Types(problem, Parameters(Rational(1, 2), Rational(1, 8)), ((1,), (2, 0)))
    assert types.shares((0, 1), 0) == [1, Rational(1, 4)]
