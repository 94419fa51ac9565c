"""The absolute tolerance and the account of what was forgiven, in every problem and every way in."""

import json
import os
from fractions import Fraction

import pytest

from exactstoch import (
    Distribution,
    InputError,
    Prophets,
    check,
    load,
    solve,
)
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.testing import Shape, assert_accepted, assert_conforms, fuzz, replay
from tests.cli.running import both_ways, saved
from tests.examples import EXAMPLES

ERROR = Fraction(1, 10**6)
VALUED = [name for name in PROBLEM_NAMES if solve(load(EXAMPLES[name])).value is not None]


def slightly_off(problem):
    result = solve(problem)
    return {"solution": result.solution, "value": result.value + ERROR}


@pytest.mark.parametrize("name", VALUED)
@pytest.mark.parametrize("keys", [("solution", "value"), ("value",)])
def test_an_absolute_tolerance_forgives_so_much_and_says_so(name, keys):
    problem = load(EXAMPLES[name])
    answer = {key: slightly_off(problem)[key] for key in keys}
    verdict = check(problem, answer, absolute_tolerance=ERROR)
    assert (verdict.verdict, verdict.forgiven) == ("accepted", ERROR)
    assert "the largest error forgiven is at most 0.000001, in the claimed value" in verdict.reason
    assert check(problem, answer, absolute_tolerance=ERROR * Fraction(99, 100)).verdict == "wrong-value"
    assert_accepted(problem, answer, absolute_tolerance=ERROR)


@pytest.mark.parametrize("name", PROBLEM_NAMES)
def test_an_exact_answer_is_forgiven_nothing(name):
    problem = load(EXAMPLES[name])
    verdict = check(problem, solve(problem), tolerance="1/10", absolute_tolerance=5)
    assert (verdict.verdict, verdict.forgiven) == ("accepted", None)


def test_a_threshold_near_0_needs_an_absolute_tolerance():
    problem = Prophets([Distribution({-1: "1/2", 0: "1/4", 8: "1/4"})])
    answer = {"solution": {"order": [0], "thresholds": ["-1"]}, "value": 2}
    assert check(problem, answer, absolute_tolerance="1e-9").verdict == "wrong-value"
    problem = Prophets([Distribution({"1e-30": "1/2", 8: "1/2"})])
    answer = {"solution": {"order": [0], "thresholds": ["1e-17"]}}
    assert check(problem, answer, tolerance="1e-9").verdict == "suboptimal"
    assert check(problem, answer, absolute_tolerance="1e-9").forgiven == Fraction("1e-17") - Fraction("1e-30")


def test_a_huge_loss_buys_no_allowance():
    problem = Prophets([Distribution({-(10**12): "1/2", 2: "1/2"})])
    reckless = {"order": [0], "thresholds": [-(10**12)]}
    options = {"tolerance": "1e-9", "absolute_tolerance": "1e-9", "epsilon": "99/100"}
    for answer in ({"solution": reckless}, {"solution": {"order": []}, "value": 1}, {"value": 2}):
        assert not check(problem, answer, **options)


@pytest.mark.parametrize("given", [-1, "soon", float("inf")])
def test_a_bad_absolute_tolerance_is_refused(given):
    with pytest.raises(InputError, match="absolute tolerance"):
        check(load(EXAMPLES["lp"]), {"value": 1}, absolute_tolerance=given)


def test_a_saved_failure_keeps_its_absolute_tolerance(tmp_path):
    options = {"cases": 10, "seed": 0, "shape": Shape(max_size=2, extreme=False)}
    assert_conforms("probemax", slightly_off, absolute_tolerance=ERROR, **options)
    for allowed in (0, ERROR / 2):
        report = fuzz("probemax", slightly_off, absolute_tolerance=allowed, save=tmp_path, **options)
    [path] = report.saved
    assert len(list(tmp_path.iterdir())) == 2
    with open(path) as file:
        assert json.load(file)["absolute_tolerance"] == str(ERROR / 2)
    assert replay(path, slightly_off).failures[0].absolute_tolerance == ERROR / 2
    assert replay(tmp_path, slightly_off, absolute_tolerance=ERROR)


@pytest.mark.skipif(os.name != "posix", reason="a suspect's command needs POSIX")
def test_fuzz_and_replay_take_the_option(tmp_path):
    suspect = ["--", "cat", saved(tmp_path, "answer", {"value": 0})]
    options = ["--cases", 5, "--seed", 0, "--no-extreme", "--no-empty", "--save", tmp_path / "failures"]
    assert both_ways("fuzz", "probemax", *options, "--absolute-tolerance", "1e30", *suspect)[0] == 0
    assert both_ways("fuzz", "probemax", *options, "--absolute-tolerance", "1e-30", *suspect)[0] == 1
    assert both_ways("replay", tmp_path / "failures", *suspect)[0] == 1
    assert both_ways("replay", tmp_path / "failures", "--absolute-tolerance", "1e30", *suspect)[0] == 0
