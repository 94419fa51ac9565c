"""How a suspect ended is never guessed at: its exit code is known, and advice fits what it did."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from exactstoch import InputError, Rational
from exactstoch.fuzzing.suspects import as_suspect
from exactstoch.testing import Shape, fuzz

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the suspects are shell scripts")

ANSWER = """'{"status": "undecided"}'"""
CRASHING = ["sh", "-c", f"echo {ANSWER}; exit 3"]
ONE_CASE = {"cases": 1, "seed": 0, "shape": Shape(max_size=1, max_values=1)}


@pytest.fixture
def sigchld_ignored():
    earlier = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    yield
    signal.signal(signal.SIGCHLD, earlier)


def test_a_crash_is_seen_though_sigchld_is_ignored(sigchld_ignored):
    assert fuzz("prophets", CRASHING, **ONE_CASE).failures[0].reason == "it exited with code 3"
    assert signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN


def test_a_thread_that_cannot_learn_the_exit_code_says_so(sigchld_ignored):
    with ThreadPoolExecutor(1) as thread, pytest.raises(InputError, match="SIGCHLD"):
        thread.submit(fuzz, "prophets", CRASHING, **ONE_CASE).result()


def test_the_command_sees_a_crash_though_its_parent_ignored_sigchld(tmp_path):
    ended = subprocess.run(
        [sys.executable, "-m", "exactstoch", "fuzz", "lp", "--save", tmp_path, "--", *CRASHING],
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN),
    )
    assert (ended.returncode, b"exited with code 3" in ended.stdout) == (1, True)


@pytest.mark.parametrize(
    ("script", "stream", "answered", "ending"),
    [
        ("sleep 600", True, 0, "within 1 s"),
        (f"read -r a; echo {ANSWER}; cat > /dev/null; echo {ANSWER}", True, 1, "within 1 s"),
        (f"cat > /dev/null; echo {ANSWER}", True, 0, "flush each answer"),
        (f"printf {ANSWER}; sleep 600", True, 0, "end with a line end"),
        (f"echo {ANSWER}; sleep 600", False, 0, "did not exit"),
    ],
)
def test_the_message_for_a_timeout_fits_what_happened(script, stream, answered, ending):
    with closing(as_suspect(["sh", "-c", script], stream=stream, takes_json=False)) as suspect:
        assert [suspect.ask({}, Rational(30), "json").fault for _ in range(answered)] == [None] * answered
        assert suspect.ask({}, Rational(1), "json").fault.reason.endswith(ending)
