"""A pass says how much it means, and a failure can be read."""

import json
import signal
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from exactstoch import (
    Assignment,
    Distribution,
    Job,
    Machine,
    MaxMin,
    ProbeMax,
    Rational,
    Subset,
    dump,
    load,
    solve,
)
from exactstoch.testing import Shape, assert_accepted, assert_conforms, fuzz, replay, vectors


def only_if_empty(problem):
    return {"status": "unsupported"} if problem.variables else solve(problem)


def test_a_pass_on_few_cases_is_a_warning_or_on_request_no_pass():
    with pytest.warns(UserWarning, match=r"only \d+ of 100 cases were accepted"):
        report = assert_conforms("prophets", only_if_empty, cases=100)
    with pytest.raises(AssertionError, match="--min-accepted asks for 50% of the cases"):
        assert_conforms("prophets", only_if_empty, cases=100, min_accepted=0.5)
    with warnings.catch_warnings(action="error"):
        assert_conforms("prophets", only_if_empty, cases=100, min_accepted=Rational(report.accepted, 100))
        assert_conforms("prophets", solve, cases=10, min_accepted=1)


def test_too_few_accepted_cases_are_exit_3(run):
    script = """while read -r line; do case $line in *values*) echo '{"status": "unsupported"}';; *) echo '{"value": 0}';; esac; done"""  # noqa: E501
    code, _, err = run("fuzz prophets --stream --cases 100 --seed 0", ["sh", "-c", script])
    assert (code, "warning: only" in err, "--only law=NAME" in err) == (0, True, True)
    assert run("fuzz prophets --stream --cases 100 --seed 0 --min-accepted 50%", ["sh", "-c", script])[0] == 3


def test_an_undecided_case_is_shown_and_saved(tmp_path):
    def gives_up_on_three(problem):
        return {"status": "undecided"} if len(problem.variables) == 3 else solve(problem)

    report = fuzz("prophets", gives_up_on_three, cases=20, seed=0, save=tmp_path)
    [path] = report.saved
    assert (bool(report), report.failures, len(load(path).variables)) == (False, (), 3)
    assert json.loads(Path(path).read_text()) == report.to_json()["undecided_case"]
    assert str(report).endswith(str(report.undecided_case))
    assert json.dumps(report.undecided_case.instance["variables"][0]["values"][0]) in str(report)
    assert replay(tmp_path, gives_up_on_three).undecided_case.instance == report.undecided_case.instance
    assert replay(tmp_path, solve)


def test_longest_job_first_reaches_five_sixths_on_five_jobs():
    def longest_first(problem):
        loads, owners = [0] * len(problem.machines), [None] * len(problem.jobs)
        for j in sorted(range(len(owners)), key=lambda j: -problem.jobs[j].loads[0][0]):
            owners[j] = loads.index(min(loads))
            loads[owners[j]] += problem.jobs[j].loads[0][0]
        return Assignment(owners)

    five = MaxMin([Machine(None, [1])] * 2, [Job([[size]] * 2) for size in (3, 3, 2, 2, 2)])
    report = fuzz("max-min", longest_first, from_=five, epsilon="1/4", cases=1)
    assert report.worst_ratio == Rational(5, 6)
    assert "reached 0.8333333 of the optimum" in report.summary


def test_a_linear_program_has_a_worst_ratio_too():
    def a_tenth_short(program):
        result = solve(program)
        return result if result.status != "optimal" else result.value - program.sign * abs(result.value) / 10

    assert fuzz("lp", a_tenth_short, epsilon="1/4", cases=20, seed=0).worst_ratio == Rational(9, 10)


@pytest.mark.parametrize("unit", [Rational(1, 10**300), Rational(10**300), Rational(1, 3 * 10**300)])
def test_extreme_numbers_are_printed_short(unit):
    problem = ProbeMax([Distribution({j * unit: "1/2", (j + 7) * unit: "1/2"}) for j in range(1, 7)], 2)
    with pytest.raises(AssertionError) as raised:
        assert_accepted(problem, {"solution": Subset([0, 1]), "value": problem.value(Subset([0, 1]))})
    text = str(raised.value)
    assert max(map(len, text.splitlines())) < 250
    assert ("are rounded here" in text) == (unit.denominator % 3 == 0)
    if "~" not in text:
        assert dump(load(json.loads(text.partition("Instance:")[2].partition("Its answer:")[0]))) == dump(
            problem
        )


@pytest.mark.parametrize(("error", "named"), [(1e-17, True), (1e-3, False)])
def test_a_miss_at_0_names_the_absolute_tolerance(error, named):
    with pytest.raises(AssertionError) as raised:
        assert_conforms(
            "max-min",
            lambda problem: float(solve(problem).value) + error,
            tolerance=1e-9,
            shape=Shape(extreme=False),
        )
    assert ("--absolute-tolerance 1e-9" in str(raised.value)) == named


@pytest.mark.parametrize("busy", [True, False])
def test_a_timeout_holds_off_the_main_thread(busy):
    released, ended = threading.Event(), threading.Event()

    def hangs(problem):
        try:
            released.wait(0 if busy else 100)
            while not released.is_set():
                pass
        finally:
            ended.set()

    try:
        with ThreadPoolExecutor(1) as thread:
            report = thread.submit(fuzz, "prophets", hangs, timeout=0.2, cases=1, seed=0).result(60)
        assert report.failures[0].verdict == "timed-out"
        assert not busy or ended.wait(60)
    finally:
        released.set()


def test_off_the_main_thread_answers_and_errors_arrive():
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(fuzz, "prophets", solve, cases=5).result().accepted == 5
        [failure] = thread.submit(fuzz, "prophets", lambda _: 1 // 0, cases=1).result().failures
    assert "ZeroDivisionError" in failure.stderr


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="needs an alarm")
def test_a_timeout_holds_under_another_alarm_and_keeps_it():
    before = signal.setitimer(signal.ITIMER_REAL, 500)
    try:
        [failure] = fuzz("prophets", lambda _: time.sleep(100), timeout=0.2, cases=1, seed=0).failures
        assert (failure.verdict, 400 < signal.getitimer(signal.ITIMER_REAL)[0] < 500) == ("timed-out", True)
    finally:
        signal.setitimer(signal.ITIMER_REAL, *before)


def test_our_own_cases_raise_no_doubt_about_negative_values():
    with warnings.catch_warnings(action="error"):
        assert len(list(vectors("probemax", count=3, only=["law=normal"]))) == 3
