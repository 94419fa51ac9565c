"""Answers and certificates that once got a wrong verdict, or none."""

from pathlib import Path

import pytest

from tests.cli.running import both_ways

ANSWERS = Path(__file__).with_name("answers")


@pytest.mark.parametrize(
    ("name", "options", "code", "verdict", "words"),
    [
        ("lp-short", "", 1, "suboptimal", "The best solution found, worth 1"),
        ("lp-cancel", "--tolerance 1e-9", 1, "suboptimal", "worth -500, and another solution is worth 1"),
        ("lp-big-cost", "--tolerance 1e-9", 1, "suboptimal", "worth 1001, and another solution is worth 1"),
        ("lp-origin", "", 1, "infeasible-solution", "above its upper bound 0"),
        ("lp-origin", "--absolute-tolerance 1e-8", 0, "accepted", "largest error forgiven is at most 4e-10"),
        ("lp-wide-bounds", "--tolerance 1e-9", 1, "suboptimal", "worth 0, and another solution is worth 1"),
        ("lp-rounded-vertex", "--tolerance 1e-9", 0, "accepted", "optimal to within the tolerance"),
        ("status-and-solution", "--tolerance 1e-9", 1, "wrong-status", "it is not infeasible"),
        ("within-epsilon", "--epsilon 37%", 0, "accepted", "is within epsilon of the optimum, which is 5"),
        ("misplaced", "", 1, "malformed", 'write {"solution": {"subset": ...}}'),
        ("two-probes", "--k 1", 1, "infeasible-solution", "longer than k = 1"),
    ],
)
def test_check(name, options, code, verdict, words):
    files = ANSWERS / f"{name}.json", ANSWERS / f"{name}.answer.json"
    actual, text, data = both_ways("check", *files, *options.split())
    assert (actual, data["verdict"]) == (code, verdict)
    assert words in text


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("false-details", 1, "the details state fixed_subset, which is not proved"),
        ("lp-gap", 0, "at most 2, which is 200% of the bound's absolute value"),
    ],
)
def test_verify(name, code, words):
    actual, text, data = both_ways("verify", ANSWERS / f"{name}.certificate.json")
    assert (actual, data["valid"]) == (code, code == 0)
    assert words in text
