"""A suspect that is given MPS gets exactly the program on which it is judged."""

import json
import sys
from pathlib import Path

import pytest

from exactstoch import Column, InputError, LinearProgram, dump, load, solve
from exactstoch.testing import fuzz, replay

# It takes every program for unbounded.
STREAMING = (
    "import sys\n"
    "for line in sys.stdin:\n"
    "    if line.startswith('ENDATA'): print('{\"status\": \"unbounded\"}', flush=True)"
)


@pytest.fixture
def read(tmp_path):
    def reader(text):
        (tmp_path / "case.mps").write_text(text)
        return load(tmp_path / "case.mps", notify=lambda notice: None)

    return reader


def test_a_right_solver_of_mps_passes_with_every_feature_and_on_variations(read):
    own = LinearProgram("max", [Column("a", "0.1", -2, 7), Column("b", -1)], [], offset=3)
    for options in ({}, {"from_": own}):
        report = fuzz("lp", lambda text: solve(read(text)), as_="mps", seed=0, cases=120, **options)
        assert report.accepted == 120, report


def test_a_failure_is_saved_with_its_text_and_replayed_in_its_form(run, read):
    suspect = [sys.executable, "-c", STREAMING]
    code, out, _ = run("fuzz lp --as mps --stream --seed 1 --save saved", suspect)
    assert (code, "--as mps" in out) == (1, True)
    saved, text = (path.read_text() for path in sorted(Path("saved").iterdir()))
    assert (json.loads(saved)["as"], dump(read(text))) == ("mps", dump(load(json.loads(saved))))
    assert run("replay saved --stream", suspect)[1].startswith("wrong-status")
    assert replay("saved", lambda text: solve(read(text)))
    assert replay("saved", solve, as_="json")


def test_what_mps_cannot_hold_is_refused():
    with pytest.raises(InputError, match="only linear programs"):
        fuzz("santa", solve, as_="mps")
    with pytest.raises(InputError, match=r"from_\[0\]: column 'a'.*1/3"):
        fuzz("lp", solve, as_="mps", from_=LinearProgram("max", [Column("a", "1/3")], []))
    with pytest.raises(InputError, match="both JSON and mps"):
        fuzz("lp", solve, as_="mps", takes_json=True)
