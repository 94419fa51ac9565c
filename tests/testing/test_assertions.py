import json
import os
import signal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    Assignment,
    Distribution,
    InputError,
    Job,
    Machine,
    MaxMin,
    ProbeMax,
    Prophets,
    StoppingPolicy,
    Subset,
    check,
    solve,
)
from exactstoch.fuzzing import trial
from exactstoch.laws import Exponential
from exactstoch.testing import assert_accepted, assert_conforms, conformance_test, fuzz, replay
from tests.support import close_variables

GAMBLE = Prophets([Distribution({0: "1/2", 100: "1/2"}), Distribution({1: 1})])

test_one_line_makes_a_conformance_test = conformance_test("top-r", solve, cases=20)


def in_given_order(problem):
    return StoppingPolicy(tuple(range(len(problem.variables))))


def test_a_failed_assertion_gives_the_reason_the_instance_and_a_right_answer():
    assert_accepted(GAMBLE, 50.5)
    assert_accepted(GAMBLE, StoppingPolicy((1, 0)), epsilon="1%")
    with pytest.raises(AssertionError) as caught:
        assert_accepted(GAMBLE, StoppingPolicy((1, 0)))
    reason, instance, theirs, right = str(caught.value).splitlines()
    assert reason.startswith("suboptimal: the solution is worth 50, and another is worth 101/2")
    assert ('["0", "100"]' in instance, '"order": [1, 0]' in theirs, '"101/2"' in right) == (True,) * 3


@pytest.mark.parametrize("status", [None, "optimal"])
def test_a_shortfall_is_measured_against_the_optimum(status):
    problem = ProbeMax([Distribution({1 + Fraction(gap, 10**10): 1}) for gap in (0, 9, 18)], 1)
    assert_accepted(problem, {"solution": Subset((1,)), "status": status}, tolerance=1e-9)
    with pytest.raises(AssertionError, match="suboptimal"):
        assert_accepted(problem, {"solution": Subset((0,)), "status": status}, tolerance=1e-9)


def test_a_shortfall_in_max_min_is_weighed_too():
    problem = MaxMin([Machine(1, [1])], [Job([[1 + Fraction(gap, 10**10)]]) for gap in (0, 9, 18)])
    assert_accepted(problem, Assignment([None, 0, None]), tolerance=1e-9)
    with pytest.raises(AssertionError, match="suboptimal"):
        assert_accepted(problem, Assignment([0, None, None]), tolerance=1e-9)


@pytest.mark.parametrize("as_bytes", [False, True])
def test_a_claim_to_be_optimal_counts_inside_a_certificate(as_bytes):
    answer = {"instance": {}, "result": {"solution": {"order": [1, 0]}, "status": "optimal"}}
    with pytest.raises(AssertionError, match="wrong-status"):
        assert_accepted(
            GAMBLE, json.dumps(answer).encode() if as_bytes else answer, epsilon="1%", tolerance=1e-9
        )


@pytest.mark.parametrize(
    ("problem", "answer_to", "verdict"),
    [
        (GAMBLE, lambda _: {"value": "101/2", "order": [1, 0]}, "malformed"),
        (GAMBLE, lambda _: {"value": "101/2", "notes": {object(): 1}, 7: object()}, "accepted"),
        (GAMBLE, lambda _: b'{"value": "101/2"}', "accepted"),
        (GAMBLE, lambda problem: solve(problem).certificate(), "accepted"),
        (GAMBLE, lambda _: {"instance": {}, "answer": 50.5}, "malformed"),
        (Prophets([Exponential(1)] * 2), lambda problem: solve(problem).to_json(), "accepted"),
    ],
)
def test_what_a_function_returns_is_judged_as_check_judges_it(problem, answer_to, verdict):
    assert check(problem, answer_to(problem)).verdict == verdict
    report = fuzz("prophets", answer_to, from_=problem, cases=1, seed=0)
    assert (report.failures[0].verdict if report.failures else report.accepted and "accepted") == verdict


def test_undecided_is_no_pass():
    with pytest.raises(AssertionError, match="undecided"):
        assert_accepted(GAMBLE, {"status": "undecided"})
    with pytest.raises(AssertionError, match="Undecided: 3 cases"):
        assert_conforms("lp", lambda problem: {"status": "undecided"}, cases=3)


def test_a_wrong_solver_fails_its_conformance_test_and_its_replay(tmp_path):
    with pytest.raises(AssertionError, match=r"(?s)suboptimal.*Right answer.*Seed: 0"):
        conformance_test("prophets", in_given_order, save=tmp_path)()
    assert [failure.verdict for failure in replay(tmp_path, in_given_order).failures] == ["suboptimal"]
    assert replay(tmp_path, solve)


def test_an_interrupt_keeps_what_was_found():
    def interrupted_while_shrinking(problem):
        asked.append(problem)
        if len(asked) > 1:
            raise KeyboardInterrupt
        return -1

    asked = []
    report = fuzz("prophets", interrupted_while_shrinking, cases=10, seed=0)
    assert (report.interrupted, [failure.verdict for failure in report.failures]) == (True, ["wrong-value"])
    with pytest.raises(KeyboardInterrupt):
        assert_conforms("prophets", interrupted_while_shrinking, cases=10)


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_of_our_own_search_is_not_swallowed(monkeypatch):
    def interrupt_once(progress):
        if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(trial, "solve_within", lambda problem, *_: solve(problem, progress=interrupt_once))
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            assert_accepted(Prophets(close_variables(60, 0)), {"status": "infeasible"})
    finally:
        signal.signal(signal.SIGINT, earlier)


@pytest.mark.parametrize("options", [{"stream": True}, {"cases": 1.5}, {"seed": "1"}, {"timeout": -1}])
def test_bad_options_are_errors_and_not_failures(options):
    with pytest.raises(InputError, match=next(iter(options))):
        assert_conforms("prophets", solve, **options)


def test_a_campaign_inside_a_users_own_property_test_finds_the_same():
    outside = [fuzz("prophets", in_given_order, seed=seed, cases=8) for seed in range(2)]

    @settings(suppress_health_check=[], max_examples=2)
    @given(st.integers(0, 1))
    def inside(seed):
        assert_conforms("prophets", solve, seed=seed, cases=4)
        assert fuzz("prophets", in_given_order, seed=seed, cases=8) == outside[seed]

    inside()
