"""Every problem, with answers of every verdict, through every command, in words and in JSON."""

import json
import os
from functools import cache
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import check, dump, load, solve
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.core.verdict import AnswerStatus, VerdictName
from exactstoch.testing import Shape
from exactstoch.testing.strategies import instances
from tests.cli.running import both_ways, run, saved
from tests.examples import EXAMPLES
from tests.support import tamperings

pytestmark = pytest.mark.parametrize("name", PROBLEM_NAMES)
runs_commands = pytest.mark.skipif(os.name != "posix", reason="a suspect's command needs POSIX")
STATUSES = [status for literal in get_args(AnswerStatus) for status in get_args(literal)]
CODES = dict.fromkeys(get_args(VerdictName), 1) | {"accepted": 0, "undecided": 3}
SMALL = Shape(max_size=3, max_draws=5, extreme=False)


def answers_near(result):
    """Our own answer with each status, with parts left out, and with each small change."""
    solution, value = result.to_json()["solution"], result.to_json()["value"]
    bare = [{"solution": solution}, {"value": value or "1"}, {"solution": solution, "value": value}]
    statuses = [{**answer, "status": status} for answer in [{}, *bare] for status in STATUSES]
    return [*bare, *statuses, solution, *(changed for answer in bare for changed in tamperings(answer))]


@cache
def one_of_each(name):
    """A case for each verdict and each choice of keys that leads to it."""
    instance = EXAMPLES[name]
    problem = load(instance)
    result = solve(problem)
    cases = {
        (check(problem, answer).verdict, *sorted(answer)): (instance, answer)
        for answer in answers_near(result)
    }
    if name == "prophets-random":
        cases[("suboptimal",)] = instance, {"solution": {"thresholds": [2, None, 4]}}
        cases[("infeasible-solution",)] = instance, {"solution": {"thresholds": [2]}}
    if name == "prophets-multi":
        cases[("suboptimal",)] = instance, {"solution": {"thresholds": [[2], [None], [4, 0]]}}
        cases[("infeasible-solution",)] = instance, {"solution": {"thresholds": [[2]]}}
    if name == "rounding":
        cases[("biased",)] = (
            {**instance, "draws": 200},
            {"solution": {"draws": [result.solution.draws[0]] * 200}},
        )
    return [(verdict, *case) for (verdict, *_), case in cases.items()]


def assert_check_says(verdict, instance, answer, folder, *options):
    files = saved(folder, "instance", instance), saved(folder, "answer", answer)
    code, text, data = both_ways("check", *files, *options)
    assert (code, data["verdict"]) == (CODES[verdict], verdict)
    assert text.startswith(f"{verdict}: {data['reason']}")
    line = saved(folder, "line", {"instance": instance, "answer": answer})
    assert run("check", "--lines", line, *options) == (code, json.dumps(data) + "\n")


def test_the_cases_have_every_verdict_that_the_problem_can_give(name):
    expected = {"accepted", "infeasible-solution", "wrong-status", "malformed", "undecided"}
    if solve(load(EXAMPLES[name])).value is not None:
        expected |= {"wrong-value", "suboptimal"}
    assert {verdict for verdict, _, _ in one_of_each(name)} >= expected


def test_check_reports_every_verdict(name, tmp_path):
    for verdict, instance, answer in one_of_each(name):
        assert_check_says(verdict, instance, answer, tmp_path)


@runs_commands
def test_replay_reports_every_verdict(name, tmp_path):
    trials = {
        verdict: (instance, ["--", "cat", saved(tmp_path, verdict, answer)])
        for verdict, instance, answer in one_of_each(name)
    }
    trials["crashed"] = EXAMPLES[name], ["--", "false"]
    trials["timed-out"] = EXAMPLES[name], ["--timeout", "1/100", "--", "sleep", "9"]
    for verdict, (instance, suspect) in trials.items():
        case = saved(tmp_path, "case", {"format": 1, "instance": instance})
        code, text, data = both_ways("replay", case, "--junit", tmp_path / "junit.xml", *suspect)
        assert code == CODES[verdict]
        assert [failure["verdict"] for failure in data["failures"]] == [verdict] * (code == 1)
        assert text.startswith({0: "Passed", 1: f"{verdict}: ", 3: "Undecided"}[code])


@runs_commands
def test_a_failure_that_fuzz_saves_is_judged_alike_by_check(name, tmp_path):
    suspect = ["--", "cat", saved(tmp_path, "answer", {"status": "unbounded"})]
    options = ["--seed", 0, "--max-size", 2, "--max-draws", 2, "--save", tmp_path / "failures"]
    code, text, data = both_ways("fuzz", name, *options, *suspect)
    [failure], [path] = data["failures"], data["saved"]
    assert (code, failure["verdict"], failure["reason"] in text) == (1, "wrong-status", True)
    assert both_ways("check", path, path)[2]["reason"] == failure["reason"]


def test_the_vectors_are_answers_that_check_accepts(name, tmp_path):
    vectors = tmp_path / "vectors.jsonl"
    vectors.write_text(run("vectors", name, "--count", 4, "--max-size", 3, "--max-draws", 5)[1])
    code, out = run("check", "--lines", vectors)
    assert (code, out.count('"accepted"')) == (0, 4)


@settings(max_examples=12)
@given(data=st.data())
def test_the_commands_agree_with_the_library_on_any_instance(name, tmp_path_factory, data):
    problem, folder = data.draw(instances(name, SMALL)), tmp_path_factory.mktemp("case")
    result, certificate = solve(problem), folder / "certificate.json"
    code, text, printed = both_ways(
        "solve", saved(folder, "instance", dump(problem)), "--certificate", certificate
    )
    assert (code, text.strip(), printed) == (0, str(result).strip(), result.to_json())
    assert run("solve", "--lines", folder / "instance.json") == (0, json.dumps(printed) + "\n")
    assert both_ways("verify", certificate)[0] == 0

    answer = data.draw(st.sampled_from([answer for answer in answers_near(result) if answer is not None]))
    options = data.draw(
        st.fixed_dictionaries(
            {},
            optional=dict.fromkeys(
                ["epsilon", "tolerance", "absolute_tolerance"], st.sampled_from(["1e-9", "1/2"])
            ),
        )
    )
    flags = [word for key, item in options.items() for word in ("--" + key.replace("_", "-"), item)]
    assert_check_says(check(problem, answer, **options).verdict, dump(problem), answer, folder, *flags)

    forged = result.certificate()
    forged["result"]["status"] = "infeasible" if result.solution is not None else "unbounded"
    assert both_ways("verify", saved(folder, "forged", forged))[0] == 1
