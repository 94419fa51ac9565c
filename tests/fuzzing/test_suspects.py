"""Suspects that misbehave get a verdict, and are cleaned up."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from exactstoch import InputError, Rational, solve
from exactstoch.fuzzing.process import Child
from exactstoch.testing import Shape, fuzz

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the suspects are shell scripts")

UNDECIDED = """echo '{"status": "undecided"}'"""
FEW = {"cases": 3, "seed": 0, "shape": Shape(max_size=1, max_values=1)}


def shell(script):
    return ["sh", "-c", script]


def recorded(path):
    return [int(word) for word in Path(path).read_text().split()]


def running(pids):
    """Those that are alive after a moment. A zombie has ended, and only waits for its parent."""
    for _ in range(100):
        listing = subprocess.run(["ps", "-o", "stat=", "-p", ",".join(map(str, pids))], capture_output=True)
        if not (alive := [state for state in listing.stdout.split() if not state.startswith(b"Z")]):
            break
        time.sleep(0.05)
    return alive


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize(
    ("script", "verdict", "reason"),
    [
        ("exit 3", "crashed", "exited with code 3"),
        ("kill -KILL $$", "crashed", "killed by signal 9"),
        ("sleep 600", "timed-out", "within 0.5 s"),
        ("trap '' TERM; exec <&- >&- 2>&-; sleep 600", "timed-out", "within 0.5 s"),
        ("printf '{'; sleep 600", "timed-out", "within 0.5 s"),
        ("echo rubbish", "malformed", "not valid JSON"),
        (r"printf '\377\000\033[2J\n'", "malformed", "cannot be read"),
        ("echo '[1]'", "malformed", "at least one of"),
        ("""echo '{"value": NaN}'""", "malformed", "not a finite number"),
        ("""echo '{"value": 1e999999999}'""", "malformed", "exponent"),
        ("""echo '{"solution": {"order": [7]}}'""", "infeasible-solution", "variable 7"),
    ],
)
def test_misbehaviour_gets_its_verdict(script, verdict, reason, stream):
    timeout = "1/2" if verdict == "timed-out" else 30
    [failure] = fuzz("prophets", shell(script), stream=stream, timeout=timeout, **FEW).failures
    assert (failure.verdict, failure.repeats) == (verdict, True)
    assert reason in failure.reason
    assert str(failure).replace("\n", "").isprintable()


def test_silence_and_a_right_answer_before_a_crash_are_failures():
    assert fuzz("prophets", ["true"], **FEW).failures[0].verdict == "malformed"
    assert "keep reading" in fuzz("prophets", ["true"], stream=True, **FEW).failures[0].reason
    assert fuzz("prophets", shell(f"{UNDECIDED}; exit 1"), **FEW).failures[0].verdict == "crashed"


def test_a_stream_must_give_one_line_for_each_instance():
    script = r"""while read -r line; do printf '{"value": 0}\n{"value": 0}\n'; done"""
    assert "several lines" in fuzz("prophets", shell(script), stream=True, **FEW).failures[0].reason


def test_a_flood_is_cut_off_and_little_of_it_is_kept():
    [failure] = fuzz("prophets", ["yes"], timeout=60, **FEW).failures
    assert (failure.verdict, failure.reason) == ("malformed", "it printed more than 16 MiB")
    assert len(json.dumps(failure.to_json())) < 10_000


def test_the_end_of_a_long_standard_error_is_shown():
    script = "yes | head -c 3000000 >&2; echo last words >&2; exit 1"
    [failure] = fuzz("prophets", shell(script), timeout=60, **FEW).failures
    assert str(failure).endswith("\n    last words")
    assert len(failure.stderr) <= 4096


@pytest.mark.parametrize(("script", "ending"), [("cat", "exit"), ("true", "exit"), ("sleep 600", "timeout")])
def test_a_message_larger_than_a_pipe_blocks_nobody(script, ending):
    message, child = b"x" * 2**20, Child(shell(script), None)
    try:
        assert child.exchange(message, Rational(30 if ending == "exit" else 1, 4), last=True) == ending
        assert child.take()[0] == (message if script == "cat" else b"")
    finally:
        child.kill()


def test_a_stream_is_started_once_and_may_finish_by_itself(tmp_path):
    log = tmp_path / "log"
    script = f"echo start >> {log}; while read -r line; do {UNDECIDED}; done; echo end >> {log}"
    assert fuzz("prophets", shell(script), stream=True, cases=20, seed=0).undecided == 20
    assert log.read_text().split() == ["start", "end"]


def test_a_failure_that_needs_earlier_cases_is_marked():
    script = f"read -r line; {UNDECIDED}; read -r line; exit 1"
    [failure] = fuzz("prophets", shell(script), stream=True, **FEW).failures
    assert (failure.verdict, failure.repeats) == ("crashed", False)
    assert "keep state" in str(failure)


def test_children_that_hold_the_pipes_are_killed_and_not_waited_for(tmp_path):
    script = f"sleep 600 & echo $! >> {tmp_path}/pids; {UNDECIDED}"
    before = len(os.listdir("/dev/fd"))
    assert fuzz("prophets", shell(script), timeout=60, **FEW).undecided == 3
    assert (len(recorded(tmp_path / "pids")), running(recorded(tmp_path / "pids"))) == (3, [])
    assert len(os.listdir("/dev/fd")) == before


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_daemon_is_killed_before_the_next_case(run, jobs):
    script = f"""
        if [ -f $PPID ] && kill -0 $(cat $PPID); then exit 1; fi
        rm -f $PPID; setsid sh -c "echo \\$\\$ >> pids; echo \\$\\$ > $PPID; exec sleep 600" &
        until [ -s $PPID ]; do sleep 0.01; done; {UNDECIDED}"""
    assert run(f"fuzz prophets --cases 6 --jobs {jobs}", shell(script))[0] == 3
    assert (len(recorded("pids")), running(recorded("pids"))) == (6, [])


@pytest.mark.parametrize(("number", "jobs"), [(signal.SIGINT, "1"), (signal.SIGTERM, "2")])
def test_a_signal_ends_the_run_as_undecided_and_the_suspect_too(tmp_path, number, jobs):
    pids, suspect = tmp_path / "pids", shell("echo $$ >> pids; exec sleep 600")
    with subprocess.Popen(
        [
            sys.executable,
            "-m",
            "exactstoch",
            "fuzz",
            "lp",
            "--timeout",
            "600",
            "--jobs",
            jobs,
            "--",
            *suspect,
        ],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline().startswith(b"Seed: ")
        while process.poll() is None and not (pids.exists() and recorded(pids)):
            time.sleep(0.05)
        process.send_signal(number)
        assert b"interrupted" in process.communicate()[0]
    assert (process.returncode, running(recorded(pids))) == (3, [])
    assert [path.name for path in tmp_path.iterdir()] == ["pids"]


def test_no_shell_reads_the_command(run):
    code, out, _ = run("fuzz prophets --json", ["echo", "$(touch made); touch made *"])
    assert (code, json.loads(out)["failures"][0]["answer"]) == (1, "$(touch made); touch made *\n")
    assert not Path("made").exists()


@pytest.mark.parametrize(
    ("function", "verdict", "words"),
    [
        (lambda problem: 1 // 0, "crashed", "ZeroDivisionError"),
        (lambda problem: sys.exit(0), "crashed", "SystemExit"),
        (lambda problem: time.sleep(600), "timed-out", "within 0.2 s"),
        (lambda problem: None, "malformed", "at least one of"),
        (lambda problem: object(), "malformed", "<object>"),
        (lambda problem: float("inf"), "malformed", "not a finite number"),
    ],
)
def test_a_function_that_misbehaves_gets_its_verdict(function, verdict, words):
    [failure] = fuzz("prophets", function, timeout="1/5" if verdict == "timed-out" else 30, **FEW).failures
    assert failure.verdict == verdict
    assert words in str(failure)
    assert "exactstoch/oracle" not in failure.stderr


@pytest.mark.parametrize(
    "part", [lambda r: r, lambda r: r.solution, lambda r: r.value, lambda r: r.to_json()]
)
def test_a_function_may_return_any_form_of_answer(part):
    assert fuzz("adaptive-probemax", lambda problem: part(solve(problem)), cases=10, seed=0)


@pytest.mark.parametrize("solver", ["python solver.py", [], [1], None])
def test_a_suspect_is_a_function_or_a_list_of_words(solver):
    with pytest.raises(InputError, match="give a function, or a command as a list"):
        fuzz("prophets", solver)
