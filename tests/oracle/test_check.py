from fractions import Fraction

import numpy
import pytest

from exactstoch import AdaptiveProbeMax, Distribution, InputError, Prophets, Rational, StoppingPolicy, check
from tests.support import close_variables

PROBLEM = Prophets([Distribution({0: "1/2", 100: "1/2"}), Distribution({1: 1})])
BEST, WORSE = {"order": [0, 1]}, {"order": [1, 0]}


@pytest.mark.parametrize(
    ("answer", "options", "verdict"),
    [
        ({"solution": BEST, "value": 50.5, "status": "optimal", "note": float("nan")}, {}, "accepted"),
        (StoppingPolicy((0, 1), (Fraction(100), 1)), {}, "accepted"),
        ({"solution": {"order": numpy.array([0, 1])}}, {}, "accepted"),
        (b'{"value": "101/2", "bound": Infinity}', {}, "accepted"),
        (Fraction(101, 2), {}, "accepted"),
        ({"value": 50.50000001}, {}, "wrong-value"),
        ({"value": 50.50000001}, {"tolerance": 1e-9}, "accepted"),
        ({"value": 50}, {"epsilon": "1/100"}, "accepted"),
        ({"value": 51}, {"epsilon": "1/10"}, "wrong-value"),
        ({"solution": BEST, "value": 50}, {"epsilon": "1/10"}, "wrong-value"),
        ({"solution": WORSE}, {}, "suboptimal"),
        ({"solution": WORSE}, {"tolerance": "1/10"}, "suboptimal"),
        ({"solution": WORSE}, {"epsilon": "1/101"}, "accepted"),
        ({"solution": WORSE}, {"epsilon": "1/102"}, "suboptimal"),
        ({"solution": WORSE, "status": "optimal"}, {"epsilon": "1/10"}, "wrong-status"),
        ({"solution": {**BEST, "thresholds": [100.00000000001, 1]}}, {}, "suboptimal"),
        ({"solution": {**BEST, "thresholds": [100.00000000001, 1]}}, {"tolerance": 1e-9}, "accepted"),
        ({"solution": {"order": [0, 0]}}, {}, "infeasible-solution"),
        ({"solution": {"order": [-1]}}, {}, "infeasible-solution"),
        ({"status": "infeasible"}, {}, "wrong-status"),
        ({"status": "undecided"}, {}, "undecided"),
        ({"status": "optimal"}, {}, "malformed"),
        ({"solution": {"order": [0], "threshold": [0]}}, {}, "malformed"),
        ({"value": float("nan")}, {}, "malformed"),
        ({}, {}, "malformed"),
        (b"Segmentation fault", {}, "malformed"),
    ],
)
def test_verdicts(answer, options, verdict):
    judged = check(PROBLEM, answer, **options)
    assert judged.verdict == verdict
    assert bool(judged) == (verdict == "accepted")


def test_a_suboptimal_answer_is_shown_a_better_solution():
    verdict = check(PROBLEM, {"solution": WORSE})
    assert PROBLEM.value(verdict.best_solution) == verdict.best_value == Rational(101, 2)
    assert verdict.to_json()["value"] == "50"


def test_what_is_not_proved_in_time_is_undecided():
    problem = Prophets(close_variables(40, 0))
    first = check(problem, {"value": 0}, time_limit=0)
    between = (first.best_value + first.bound) / 2
    assert check(problem, {"value": between}, time_limit=0).verdict == "undecided"


@pytest.mark.parametrize(("zero", "words"), [("0.0", "solution.policy[0].next"), (0, "two keys")])
def test_a_value_spelled_twice_in_a_policy_is_malformed(zero, words):
    policy = [{"probe": 0, "next": {"0": 0, zero: 1}}, {"probe": 1}]
    verdict = check(AdaptiveProbeMax(PROBLEM.variables, 2), {"solution": {"policy": policy}})
    assert verdict.verdict == "malformed"
    assert words in verdict.reason


def test_an_unknown_status_is_shown_the_known_ones():
    assert "choose one of optimal, approximate" in check(PROBLEM, {"status": "OPTIMAL"}).reason


def test_a_tolerance_never_refutes_an_exact_answer():
    problem = Prophets([Distribution({1000: "1/2", 5000: "1/2"}), Distribution({"1000.5": 1})])
    answer = {"solution": {"order": [0, 1], "thresholds": ["1000.5", 0]}, "value": "3000.25"}
    assert check(problem, answer, tolerance="1e-3")
    assert check(problem, answer, tolerance="1e-3").value == check(problem, answer).value
    dead_edge = {"solution": {"policy": [{"probe": 0, "next": {"1000.1": 1}}, {"probe": 1}]}}
    assert check(AdaptiveProbeMax(problem.variables, 1), dead_edge, tolerance="1e-3")


def test_a_missing_answer_file_is_the_users_fault(tmp_path):
    with pytest.raises(InputError, match="absent"):
        check(PROBLEM, tmp_path / "absent.json")
