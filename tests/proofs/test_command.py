import json
import runpy
import sys

import pytest

from exactstoch.cli import supervisor
from exactstoch.pandora.paper import to_box_policy
from proofs_check import command
from proofs_check.command import main
from proofs_check.engine.planting import Edit

PANDORA = ["--module", "pandora", "--budget", "1/5"]


def test_json_gives_the_counts_of_the_selected_claim(capsys):
    assert main(["claim-6.3", "--json", *PANDORA]) == 0
    report = json.loads(capsys.readouterr().out)
    assert list(report["claims"]) == ["claim-6.3"]
    assert report["claims"]["claim-6.3"]["held"] > 0
    assert report["claims"]["claim-6.3"]["faults_caught"] > 0
    assert [erratum["outcome"] for erratum in report["errata"]] == ["confirmed"]


def test_two_processes_print_the_same_table_as_one(capsys):
    tables = []
    for jobs in "12":
        assert main([*PANDORA, "--only", "attacks", "--seed", "3", "--jobs", jobs]) == 0
        tables.append(capsys.readouterr().out)
    assert tables[0] == tables[1]
    assert tables[0].split()[:7] == ["claim", "statement", "method", "held", "vacuous", "skipped", "slack"]


def test_a_violation_exits_1_and_shows_the_case(capsys):
    with Edit(to_box_policy, "bisect_left(values, threshold)", "0").planted():
        assert main(["claim-6.3", "--module", "pandora", "--only", "attacks"]) == 1
    output = capsys.readouterr().out
    assert "VIOLATED" in output
    assert "Distribution(" in output


def test_a_claim_that_nothing_attacks_exits_1(capsys, monkeypatch):
    monkeypatch.setattr(command, "entries", lambda *_: [])
    assert main(["p1"]) == 1
    assert "Never held: p1" in capsys.readouterr().out


def test_a_broken_check_exits_4(capsys):
    with Edit(to_box_policy, "order, thresholds = [], []", "raise KeyError").planted():
        assert main(["--module", "pandora", "--only", "errata"]) == 4
    assert "KeyError" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lemma-9.9"], "lemma-2.2"),
        (["--budget", "0"], "not positive"),
        (["--budget", "lots"], "--budget"),
        (["--module", "pandoras"], "choose from"),
        (["p1", "--module", "pandora"], "no check matches"),
        (["--module", "pandora", "--jobs", "0"], "--jobs"),
    ],
)
def test_bad_usage_exits_2_and_says_why(capsys, arguments, message):
    assert main(arguments) == 2
    assert message in capsys.readouterr().err


def test_a_missing_extra_names_the_install_command(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "crosshair", None)
    with pytest.raises(SystemExit, match="2"):
        runpy.run_module("proofs_check", run_name="__main__")
    assert 'pip install "exactstoch[proofs]"' in capsys.readouterr().err
    # Otherwise the next command that this process calls would fork it.
    assert not supervisor._is_program
