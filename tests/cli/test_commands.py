import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from exactstoch import Distribution, Prophets, dump
from exactstoch.cli.common import exit_code
from exactstoch.cli.main import group
from exactstoch.prophets import search as prophets_search
from tests.examples import EXAMPLES
from tests.prophets.instances import near_copies

COMMAND = [sys.executable, "-m", "exactstoch"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, instance in EXAMPLES.items():
        Path(f"{name}.json").write_text(json.dumps(instance))

    def runner(line):
        return exit_code(group, "exactstoch", line.split()), *capsys.readouterr()

    return runner


@pytest.mark.parametrize("name", EXAMPLES)
def test_solve_verify_and_check_agree(run, name):
    code, out, _ = run(f"solve {name}.json --json --certificate proof.json")
    Path("answer.json").write_text(out)
    assert (code, json.loads(out)) == (0, json.loads(Path("proof.json").read_text())["result"])
    assert run("verify proof.json")[0] == 0
    assert run(f"check {name}.json answer.json")[1].startswith("accepted")


def test_words_give_names_decimals_and_the_gap(run):
    code, out, err = run("solve prophets.json")
    assert (code, err) == (0, "")
    assert all(part in out for part in ("7/4 (1.75)", "1. long shot: take it if it is at least 3/2", "Gap:"))


def test_a_name_cannot_drive_the_terminal(run):
    Path("in.json").write_text(json.dumps(dump(Prophets([Distribution({1: 1}, name="\x1b[2J\n[b]\u202e")]))))
    assert r"\x1b[2J\n[b]\u202e" in run("solve in.json")[1]


def test_refutations_are_exit_1(run):
    run("solve prophets.json --certificate proof.json")
    Path("proof.json").write_text(Path("proof.json").read_text().replace('"7/4"', '"2"'))
    Path("poor.json").write_text('{"solution": {"order": [1]}}')
    Path("rubbish.json").write_text("{")
    assert run("verify proof.json")[0] == 1
    code, out, _ = run("check prophets.json poor.json")
    assert (code, "1. long shot" in out) == (1, True)
    code, out, _ = run("check prophets.json rubbish.json --json")
    assert (code, json.loads(out)["verdict"]) == (1, "malformed")


@pytest.mark.parametrize(
    "line",
    [
        "solve absent.json --certificate out.json",
        "solve . --certificate out.json",
        "solve prophets.json --epsilon 2 --certificate out.json",
        "solve prophets.json --method scheme",
        "solve lp.json --method scheme --epsilon 1/2",
        "solve prophets.json --certificate prophets.json",
        "solve prophets.json --certificate absent/out.json",
        "solve prophets.json --plot out.txt",
        "solve prophets.json --time-limit nan",
        "solve --nonsense",
        "verify prophets.json",
        "check prophets.json absent.json",
        "check - -",
        "nonsense",
    ],
)
def test_bad_input_is_exit_2_with_one_message_and_no_file(run, line):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, out, err = run(line)
    assert (code, out, err.lower().count("error:"), "Traceback" in err) == (2, "", 1, False)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_our_own_faults_are_exit_4(run, monkeypatch):
    monkeypatch.setattr(prophets_search, "search", lambda problem, run: 1 // 0)
    assert run("solve")[0] == 4
    monkeypatch.setattr(
        prophets_search, "search", lambda _, run: run.ledger.at_least("lemma-3.2", "it", 1, 2)
    )
    code, _, err = run("solve")
    assert code == 4
    assert all(part in err for part in ("lemma-3.2", "1 >= 2", "steady offer"))


def test_a_certificate_can_be_piped():
    table = b"name,value\na,1\na,\nb,2\n"
    arguments = ["solve", "-", "--problem", "prophets", "--certificate", "-"]
    solved = subprocess.run([*COMMAND, *arguments], input=table, capture_output=True, check=True)
    assert b"skipped 1 row" in solved.stderr
    assert b"verified" in subprocess.check_output([*COMMAND, "verify", "-"], input=solved.stdout)


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_a_long_run_shows_progress_and_ctrl_c_ends_it_as_undecided(run):
    Path("hard.json").write_text(json.dumps(dump(near_copies(40))))
    with subprocess.Popen(
        [*COMMAND, "solve", "hard.json", "--json", "--certificate", "proof.json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b" s: " in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["details"]["stopped"]) == (3, "interrupted")
    assert run("verify proof.json")[0] == 0
