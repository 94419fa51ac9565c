"""Limits and the lack of memory as the program meets them, and what `verify` says was proved."""

import json
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from exactstoch import load, solve, verify
from exactstoch.core import watchdog
from exactstoch.prophets.kind import KIND
from tests.examples import EXAMPLES

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the supervisor")

# The checker of prophets is replaced by a fault. Both processes' clocks jump once it has begun.
PROGRAM = """
import ctypes, os, resource, signal, sys, time, types
from exactstoch.cli.main import main
from exactstoch.oracle import allowance
from exactstoch.prophets.proof.checker import CHECKER

def now():
    return 1000 * allowance.SECOND * os.path.exists("late")

def in_one_long_call():
    open("late", "w").close()
    sum(range(10**18))

def refused_by(library):
    number = __import__("gmpy2").mpz(3) if library == "gmp" else __import__("flint").fmpz(3)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    (number << 2**34) if library == "gmp" else __import__("flint").fmpz_mat(40000, 40000)

def waiting():
    print(os.getpid(), flush=True)
    for _ in range(6000):  # A signal that comes just before a sleep does not cut it short.
        time.sleep(0.01)

allowance.time = types.SimpleNamespace(monotonic_ns=now, process_time_ns=now)
fault = sys.argv.pop(1)
CHECKER.check_bound = lambda *_: eval(fault)
main()
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    monkeypatch.chdir(tmp_path)
    Path("in.json").write_text(json.dumps(EXAMPLES["prophets"]))
    solve(load("in.json")).save_certificate("proof.json")


def started(fault, line):
    command = [sys.executable, "-c", PROGRAM, fault, *line.split()]
    # A shell starts a background job with Ctrl-C ignored, and its children inherit that.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    )


def ended(fault, line):
    with started(fault, line) as process:
        out, err = process.communicate()
    return process.returncode, out + err


@on_linux
@pytest.mark.parametrize(
    "line", ["solve in.json --certificate new.json", "check in.json proof.json", "verify proof.json"]
)
def test_a_long_call_into_c_ends_at_the_time_limit(line):
    code, text = ended("in_one_long_call()", line)
    assert (code, text.startswith("undecided"), "--time-limit" in text) == (3, True, True)
    assert not Path("new.json").exists()


@on_linux
@pytest.mark.parametrize(
    "fault", ["refused_by('gmp')", "refused_by('flint')", "os.kill(os.getpid(), 9)", "os._exit(1)"]
)
def test_running_out_of_memory_is_undecided(fault):
    code, text = ended(fault, "verify proof.json")
    assert (code, "the system ran out of memory" in text) == (3, True)


@on_linux
def test_memory_is_measured_from_outside():
    code, text = ended("(b'x' * 2**27, time.sleep(1000))", "verify proof.json --memory-limit 100")
    assert (code, "raise it with --memory-limit" in text) == (3, True)


@on_linux
def test_a_crash_is_our_fault():
    code, text = ended("os.kill(os.getpid(), signal.SIGILL)", "verify proof.json")
    assert (code, "SIGILL" in text) == (4, True)


@on_linux
@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 3), (signal.SIGTERM, 3), (9, -9)])
def test_a_signal_to_the_program_ends_the_work_too(number, code):
    with started("waiting()", "verify proof.json") as process:
        assert int(process.stdout.readline()) != process.pid
        os.kill(process.pid, number)
        process.communicate()  # The pipes close only once both processes are gone.
    assert process.returncode == code


# The search is replaced by one that says when it has begun, and then waits until it is told to stop.
PATIENT = """
import os, sys, time
from exactstoch.__main__ import main
from exactstoch.prophets.kind import KIND

def search(problem, run):
    print(os.getpid(), file=sys.stderr, flush=True)
    while not run.budget.expired():
        time.sleep(0.01)
    return KIND.trivial(problem, run)

KIND.search = search
if __name__ == "__main__":
    main()
"""


def patient(line, **more):
    Path("patient.py").write_text(PATIENT)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(
        [sys.executable, "patient.py", *line.split()], start_new_session=True, **pipes, **more
    )


@on_linux
@pytest.mark.parametrize("ctrl_c", [signal.SIG_DFL, signal.SIG_IGN])
def test_termination_keeps_the_result_and_its_certificate(ctrl_c):
    line = "solve in.json --certificate new.json"
    with patient(line, preexec_fn=lambda: signal.signal(signal.SIGINT, ctrl_c)) as process:
        process.stderr.readline()
        # As `timeout` does.
        os.kill(process.pid, signal.SIGTERM)
        os.killpg(process.pid, signal.SIGTERM)
        out, _ = process.communicate()
    assert (process.returncode, "Stopped: interrupted." in out) == (3, True)
    assert verify("new.json").value > 0


@on_linux
def test_a_pause_past_the_limit_loses_nothing():
    with patient("solve in.json --json --time-limit 2") as process:
        process.stderr.readline()
        os.killpg(process.pid, signal.SIGSTOP)
        time.sleep(4.5)
        os.killpg(process.pid, signal.SIGCONT)
        out, _ = process.communicate()
    assert (process.returncode, json.loads(out)["details"]["stopped"]) == (3, "time limit")


@on_linux
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_the_workers_of_lines_end_with_the_command(number):
    with patient("solve in.json --lines --jobs 2 --time-limit 9999") as process:
        process.stderr.readline()
        os.kill(process.pid, number)
        process.communicate(timeout=60)  # The pipes close only once the workers are gone.
    assert process.returncode == (3 if number == signal.SIGTERM else -number)


@on_linux
def test_convert_is_held_to_the_limits(run):
    assert run("convert in.json out.json --time-limit 0")[0] == 3
    code, text = ended("None", "convert in.json out.json --memory-limit 1")
    assert (code, "--memory-limit" in text, Path("out.json").exists()) == (3, True, False)


def endless(*_):
    while True:
        pass


@pytest.mark.parametrize("fault", [endless, lambda *_: 1 / 0, lambda *_: load({})])
def test_words_that_fail_cost_nothing_else(run, monkeypatch, fault):
    monkeypatch.setattr(watchdog.optional, "__defaults__", (1,))
    monkeypatch.setattr(KIND, "describe", fault)
    code, out, _ = run("solve in.json --certificate new.json")
    assert (code, "Value:  7/4" in out, "could not be put in words" in out) == (0, True, True)
    assert verify("new.json") and "Status: optimal" in str(solve(load("in.json")))
    Path("answer.json").write_text('{"value": 1}')
    assert run("check in.json answer.json")[0] == 1


def test_a_picture_that_fails_costs_nothing_else(run, monkeypatch):
    monkeypatch.setattr("exactstoch.plots.solutions.draw", lambda *_: 1 / 0)
    code, out, err = run("solve in.json --plot picture.png")
    assert (code, "Status: optimal" in out, "could not be drawn" in err) == (0, True, True)


def test_verify_says_what_was_proved(run):
    code, out, _ = run("verify proof.json --json --instance in.json")
    proved = {"valid": True, "problem": "prophets", "status": "optimal", "value": "7/4", "bound": "7/4"}
    assert code == 0
    assert proved.items() <= json.loads(out).items()


@pytest.mark.parametrize("limit", ["--time-limit", "--memory-limit"])
def test_a_limit_of_verify_is_neither_valid_nor_invalid(run, limit):
    code, out, _ = run(f"verify proof.json --json {limit} 0")
    said = json.loads(out)
    assert (code, said["valid"], said["status"], limit in said["reason"]) == (3, None, None, True)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ('"prophets"', '"probemax", "k": 1', "problem is 'prophets' in the certificate and 'probemax'"),
        ('"4"', '"5"', "variables[2].values[1] is '4' in the certificate and '5'"),
        ('"name": "sure", ', "", "variables[1].name is 'sure' in the certificate and absent"),
        ('"variables": [', '"variables": [{"values": [1], "probabilities": [1]}, ', "variables has length 3"),
    ],
)
def test_a_certificate_for_another_instance_is_refuted(run, old, new, place):
    Path("other.json").write_text(Path("in.json").read_text().replace(old, new))
    code, out, _ = run("verify proof.json --json --instance other.json")
    said = json.loads(out)
    assert (code, said["valid"], said["value"]) == (1, False, None)
    assert place in said["reason"]


def test_the_instance_may_be_a_table_in_any_spelling(run):
    rows = ["coin,2.0,50%", "coin,0,0.5", "sure,1,1", "long shot,0,90%", "long shot,4,10%"]
    Path("in.csv").write_text("\n".join(["name,value,probability", *rows]))
    assert run("verify proof.json --instance in.csv --problem prophets")[0] == 0


@pytest.mark.parametrize("options", ["--k 2", "--instance missing.json", "--time-limit -1"])
def test_a_slip_in_the_options_of_verify_is_bad_input(run, options):
    assert run(f"verify proof.json {options}")[0] == 2
