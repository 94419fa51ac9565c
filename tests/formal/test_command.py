"""`python -m proofs_check.formal`, as a person runs it."""

import json
import os
import subprocess
import sys

import pytest

from exactstoch import load, solve
from tests.examples import EXAMPLES
from tests.formal.checking import needs_coq


def run(*arguments, text=None, **environment):
    command = [sys.executable, "-m", "proofs_check.formal", *map(str, arguments)]
    return subprocess.run(command, input=text, capture_output=True, text=True, env=os.environ | environment)


def certificate_of(name, **changes):
    certificate = solve(load(EXAMPLES[name])).certificate()
    return json.dumps(certificate | {"result": certificate["result"] | changes})


@needs_coq
def test_it_says_what_it_proved(tmp_path):
    (tmp_path / "lp.json").write_text(certificate_of("lp"), encoding="utf-8-sig")
    done = run(tmp_path / "lp.json")
    assert done.returncode == 0
    assert "Its value is 27/4.\nNo feasible point has a value above 27/4.\n" in done.stdout


@needs_coq
def test_it_says_what_the_instance_is_and_whether_it_is_yours(tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(EXAMPLES["probemax"]))
    certificate, mine = certificate_of("probemax", epsilon="0.999"), ("--instance", tmp_path / "mine.json")
    assert ", k = 2. Give --instance to confirm that it is yours." in run("-", text=certificate).stdout
    report = json.loads(run("-", *mine, "--json", text=certificate).stdout)
    assert (report["instance_confirmed"], report["epsilon"]) == (True, "999/1000")
    done = run("-", *mine, text=certificate_of("lp"))
    assert (done.returncode, done.stdout) == (1, "The certificate is invalid: it is for another instance\n")
    assert run("-", "--instance", tmp_path / "absent.json", text=certificate).returncode == 2


@needs_coq
def test_a_false_result_is_exit_1():
    done = run("-", "--json", text=certificate_of("lp", value="7", bound="7"))
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (1, "invalid")


@pytest.mark.parametrize("text", ["", "{", "[]", json.dumps(EXAMPLES["lp"])])
def test_what_is_no_certificate_is_exit_2(text):
    done = run("-", text=text)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: ")


def test_a_missing_file_is_exit_2(tmp_path):
    done = run(tmp_path / "absent.json", "--json")
    assert done.returncode == 2
    assert "absent.json" in json.loads(done.stdout)["reason"]


def test_another_problem_is_exit_3():
    done = run("-", "--json", text=certificate_of("lp").replace('"lp"', '"novelty"'))
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (3, "not-covered")


def test_without_coq_it_names_the_install_command(tmp_path):
    done = run("-", text=certificate_of("lp"), PATH=str(tmp_path), XDG_CACHE_HOME=str(tmp_path))
    assert done.returncode == 2
    assert "apt-get install coq libzarith-ocaml-dev" in done.stderr
