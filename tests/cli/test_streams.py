"""Exit 1 only ever means refuted, whatever state the standard streams and the dependencies are in."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from exactstoch import load, solve, verify
from tests.examples import EXAMPLES

pytestmark = pytest.mark.skipif(os.name != "posix", reason="redirects descriptors in a POSIX shell")

# Each prints a notice or a result, and the first has a file to write afterwards.
SOLVE = "solve gap.csv --problem prophets --certificate new.json"
LINES = {
    SOLVE: 0,
    "verify proof.json": 0,
    "check instance.json right.json": 0,
    "check instance.json wrong.json": 1,
    "fuzz lp --cases 1 --json -- false": 1,
    "vectors lp --count 100000000": 0,
    "schema instance": 0,
    "--help": 0,
    "--version": 0,
    "solve --nonsense": 2,
    "verify absent.json": 2,
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gap.csv").write_text("name,value\na,1\na,\nb,2\n")
    Path("instance.json").write_text(json.dumps(EXAMPLES["prophets"]))
    Path("right.json").write_text('{"value": "7/4"}')
    Path("wrong.json").write_text('{"value": "1"}')
    solve(load("instance.json")).save_certificate("proof.json")


def shell(line, module="exactstoch", **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run(["sh", "-c", f'exec "$0" -m {module} {line}', sys.executable], text=True, **streams)


@pytest.fixture
def unread_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(("line", "code"), LINES.items())
def test_a_reader_that_has_left_changes_no_exit_code(unread_pipe, line, code):
    assert shell(line, stdout=unread_pipe, stderr=unread_pipe).returncode == code
    assert line != SOLVE or verify("new.json")


def test_proofs_check_keeps_its_exit_code_too(unread_pipe):
    assert shell("--help", "proofs_check", stdout=unread_pipe).returncode == 0


@pytest.mark.parametrize(
    ("redirection", "code"), [("2>&-", 0), ("2>/dev/full", 0), (">/dev/full", 2), ("<&- >&- 2>&-", 2)]
)
def test_the_certificate_is_written_whatever_happens_to_the_streams(redirection, code):
    if "full" in redirection and not os.path.exists("/dev/full"):
        pytest.skip("there is no /dev/full")
    assert shell(f"{SOLVE} {redirection}").returncode == code
    assert verify("new.json")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("verify - <&-", "standard input: is closed"),
        ("verify proof.json >&-", "standard output cannot be written"),
        ("solve --certificate /dev/stdout >&-", "/dev/stdout: cannot be written"),
    ],
)
def test_a_closed_stream_that_is_needed_is_bad_usage(line, message):
    ended = shell(line)
    assert (ended.returncode, message in ended.stderr, "Traceback" in ended.stderr) == (2, True, False)


def test_a_stream_named_as_a_file_is_continued():
    for name in ("out.log", "error.log"):
        Path(name).write_text("earlier\n")
    assert shell("solve --json --certificate /dev/stdout >> out.log").returncode == 0
    earlier, result, certificate = Path("out.log").read_text().splitlines()
    assert (earlier, json.loads(result)) == ("earlier", json.loads(certificate)["result"])
    assert shell("fuzz lp --cases 1 --json --junit /dev/stderr -- false 2>> error.log").returncode == 1
    log = Path("error.log").read_text()
    assert log.index("earlier") < log.index("Seed") < log.index("<testsuites") < log.index("Replay it")


def test_a_library_that_exits_with_1_is_our_fault():
    program = "import sys; from exactstoch.cli.common import run_program; run_program(lambda: sys.exit(1))"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 4


@pytest.mark.parametrize("module", ["exactstoch", "proofs_check", "proofs_check.formal"])
@pytest.mark.parametrize(
    ("library", "failure", "code", "words"),
    [
        ("gmpy2", "ImportError('built for another Python')", 4, "built for another Python"),
        ("click", "SystemExit(1)", 4, "cannot start"),
        ("msgspec", "ImportError('failed to map segment')", 3, "too little memory"),
    ],
)
def test_a_dependency_that_cannot_be_imported_gives_no_verdict(module, library, failure, code, words):
    Path(f"{library}.py").write_text(f"raise {failure}")  # `python -m` looks in this directory first.
    ended = shell("--help", module)
    assert (ended.returncode, words in ended.stderr) == (code, True)
