import io
import json
import os
import subprocess
import sys
from contextlib import contextmanager

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Prophets, dump, load, solve, verify
from exactstoch.formats import lines as lines_module
from exactstoch.formats.lines import Lines
from exactstoch.laws import Uniform
from exactstoch.prophets import search as prophets_search
from tests.cli.running import run
from tests.examples import EXAMPLES
from tests.prophets.instances import near_copies

PROPHETS = EXAMPLES["prophets"]


@pytest.fixture
def answered(tmp_path):
    def answer(command, lines, *options, encoding="utf-8"):
        path = tmp_path / "in.jsonl"
        text = "".join((line if isinstance(line, str) else json.dumps(line)) + "\n" for line in lines)
        path.write_bytes(text.encode(encoding))
        code, out = run(command, "--lines", path, *options, may_fault=True)
        return code, [json.loads(line) for line in out.splitlines()]

    return answer


def test_each_line_gets_its_result_in_order(answered):
    expected = [solve(load(example)).to_json() for example in EXAMPLES.values()]
    assert answered("solve", EXAMPLES.values()) == (0, expected)
    assert answered("solve", EXAMPLES.values(), encoding="utf-16") == (0, expected)
    assert answered("solve", EXAMPLES.values(), encoding="utf-8-sig") == (0, expected)
    assert answered("solve", []) == (0, [])
    assert all(map(verify, answered("solve", EXAMPLES.values(), "--certificate", "-")[1]))
    assert answered("solve", [PROPHETS], "--problem", "probemax", "--k", 1)[1][0]["value"] == "1"


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_omitted_epsilon_is_that_of_each_lines_laws(answered, jobs):
    problems = [Prophets([Uniform(0, 1)] * 2), load(PROPHETS)]
    code, results = answered("solve", map(dump, problems), "--jobs", jobs)
    assert (code, results) == (0, [solve(problem).to_json() for problem in problems])
    lines = [
        {"instance": dump(problem), "answer": result, "epsilon": result.get("epsilon", 0)}
        for problem, result in zip(problems, results, strict=True)
    ]
    assert answered("check", lines)[0] == 0
    assert answered("check", lines, "--epsilon", 0)[0] == 2


def test_a_bad_line_gets_an_error_and_the_run_goes_on(answered):
    bad = ["{", "", '"in.jsonl"', "[" * 5000, {"format": 1}, {**PROPHETS, "k": 1}]
    code, [*errors, last] = answered("solve", [*bad, PROPHETS])
    assert (code, last["status"]) == (2, "optimal")
    assert [error["error"].split(":")[0] for error in errors] == [f"line {n}" for n in range(1, 7)]


def test_a_line_that_is_too_long_is_skipped(answered, monkeypatch):
    monkeypatch.setattr(lines_module, "MAX_FILE_BYTES", 1000)
    code, [first, second] = answered("solve", [" " * 1001, PROPHETS])
    assert (code, "longer than the limit" in first["error"], second["status"]) == (2, True, "optimal")


def test_the_exit_code_is_the_highest(answered, monkeypatch):
    right, wrong = ({"instance": PROPHETS, "answer": {"value": value}} for value in ("7/4", 2))
    unsure = {"instance": PROPHETS, "answer": {"status": "undecided"}}
    assert answered("check", [right])[0] == 0
    assert answered("check", [wrong, right])[0] == 1
    assert answered("check", [{"instance": PROPHETS}, wrong])[0] == 2
    assert answered("check", [unsure, "{", wrong])[0] == 3
    monkeypatch.setattr(prophets_search, "search", lambda problem, run: 1 // 0)
    code, [fault, result] = answered("solve", [PROPHETS, EXAMPLES["lp"]])
    assert (code, "ZeroDivisionError" in fault["error"], result["status"]) == (4, True, "optimal")


def test_the_limits_are_for_each_line(answered):
    code, [hard, easy] = answered("solve", [dump(near_copies(40)), PROPHETS], "--time-limit", "1/2")
    assert (code, hard["status"], easy["status"]) == (3, "undecided", "optimal")


def test_an_answer_is_never_a_path(answered, tmp_path):
    (tmp_path / "answer.json").write_text('{"value": "7/4"}')
    _, [verdict] = answered("check", [{"instance": PROPHETS, "answer": str(tmp_path / "answer.json")}])
    assert verdict["verdict"] == "malformed"


def test_a_line_is_not_held_to_another_standard_than_it_states(answered):
    line = {"instance": PROPHETS, "answer": {"value": "1.7"}, "epsilon": "1/10", "id": 7}
    assert "differs from --epsilon" in answered("check", [line])[1][0]["error"]
    assert answered("check", [line], "--epsilon", "0.1", "--no-correlation")[0] == 0


@pytest.mark.parametrize(
    "line",
    [
        "solve --lines",
        "solve --lines absent.jsonl",
        "solve --lines FILE --certificate out.json",
        "solve --lines FILE --plot out.png",
        "solve --lines FILE --sheet one",
        "solve --lines FILE --epsilon 2",
        "solve --lines FILE --time-limit soon",
        "solve --lines FILE --jobs 0",
        "solve FILE --jobs 2",
        "check --lines FILE FILE",
        "check FILE FILE --jobs 2",
        "check FILE",
    ],
)
def test_bad_usage_is_exit_2_before_any_line(line, tmp_path):
    path = tmp_path / "in.jsonl"
    path.write_text(json.dumps(PROPHETS))
    assert run(*(path if word == "FILE" else word for word in line.split())) == (2, "")


class Trickle(io.BytesIO):
    def __init__(self, content, size):
        super().__init__(content)
        self.size = size

    def read1(self, _):
        return super().read1(self.size)


@given(
    st.lists(st.text("a{\r\u2028\u0a0a", min_size=1)),
    st.sampled_from(["utf-8", "utf-16", "utf-32"]),
    st.sampled_from(["", "\n"]),
    st.integers(1, 9),
)
def test_lines_are_the_same_however_the_bytes_arrive(texts, encoding, end, size):
    content = ("\n".join(texts) + end * bool(texts)).encode(encoding)
    assert list(Lines(Trickle(content, size), "")) == list(enumerate(map(str.encode, texts), 1))


@contextmanager
def workers(kind):
    if kind == "dask":
        pytest.importorskip("distributed")
        from tests.fuzzing.cluster import local_cluster

        with local_cluster(1) as cluster:
            yield ["--scheduler", cluster.scheduler_address]
    else:
        yield ["--jobs", kind]


@pytest.mark.skipif(os.name != "posix", reason="waits on a pipe")
@pytest.mark.parametrize("kind", ["1", "2", "dask"])
def test_each_answer_comes_while_the_pipe_is_still_open(kind):
    import select

    def exchange(process, instances):
        process.stdin.write(b"".join(json.dumps(instance).encode() + b"\n" for instance in instances))
        for instance in instances:
            assert select.select([process.stdout], [], [], 120)[0]
            assert json.loads(process.stdout.readline()) == solve(load(instance)).to_json()

    with workers(kind) as options:
        command = [sys.executable, "-m", "exactstoch", "solve", "--lines", "-", *options]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
            exchange(process, [PROPHETS])
            exchange(process, list(EXAMPLES.values()))
            exchange(process, [PROPHETS])
            assert (process.communicate()[0], process.returncode) == (b"", 0)
