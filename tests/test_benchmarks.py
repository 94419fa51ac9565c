"""The benchmarks say what they could not measure. Nothing is timed here."""

from importlib import import_module

import pytest

from tests.benchmarks import formal, overview
from tests.benchmarks.measure import Bench, Process, Solved


@pytest.fixture
def bench(tmp_path):
    return Bench(None, tmp_path, seed=0, jobs=1, peer_limit=1)


@pytest.mark.parametrize("name", ["laws", "formal"])
def test_rows_that_need_data_are_not_left_out_in_silence(name, bench, monkeypatch, capsys):
    monkeypatch.setattr(formal, "missing_tools", list)
    monkeypatch.setattr(formal, "covered", list)
    bench.each = lambda function, cases: []
    bench.generated = lambda *shape: "instance.json"
    getattr(import_module(f"tests.benchmarks.{name}"), name)(bench)
    assert f"Skipped the part of {name} on real data" in capsys.readouterr().out


def test_the_overview_shows_a_method_that_fails_at_once(bench, capsys):
    bench.solved = lambda path: Solved(Process(4, 1, 1, ""))
    bench.peer = lambda name, path, limit: (Process(0, 1, 1, ""), {"value": "1"})
    bench.plot = bench.scratch / "peers.png"
    overview.overview(bench)
    printed = capsys.readouterr().out
    assert "| rare | exactstoch | FAILED at 8 |" in printed
    assert "| rare | subset DP, Fraction | 18 | 1.0 | not compared |" in printed
    assert bench.plot.exists()
