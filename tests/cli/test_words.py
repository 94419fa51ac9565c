"""Words and `--json` give the same result, and words never cost one."""

import json
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, Prophets, Rational, dump, verify
from exactstoch.laws import Beta, Gamma, Geometric, LogNormal, Mixture, Normal, Pareto, Poisson, Uniform
from exactstoch.testing import strategies
from tests.cli.running import run, saved
from tests.examples import EXAMPLES
from tests.support import awkward_law

INSTANCES = Path(__file__).with_name("instances")
AWKWARD = st.sampled_from(
    [
        Beta(501, 9501),
        Beta("1/100", "1/100"),
        Pareto(1, "1.1"),
        Pareto("1e-9", 30),
        Normal(-40, 1),
        Normal("1e12", "1e-3"),
        LogNormal(0, 3),
        Gamma("1/50", 1),
        Poisson(900),
        Geometric("1/1000"),
        Uniform(-3, 0),
        Mixture(["999/1000", "1/1000"], [Distribution({0: 1}), Uniform(0, 10**6)]),
    ]
)


def solved_both_ways(path, *options):
    """The result, which the two runs and their certificates must agree on."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "words.json"), Path(folder, "json.json")
        code, words = run("solve", path, "--certificate", files[0], *options)
        again, data = run("solve", path, "--certificate", files[1], "--json", *options)
        assert code == again != 2
        assert files[0].read_bytes() == files[1].read_bytes()
        assert json.loads(files[0].read_text())["result"] == json.loads(data)
        assert words.startswith(verify(files[0]).reason) and "could not be put in words" not in words
    return json.loads(data)


@pytest.mark.parametrize("name", EXAMPLES)
@settings(max_examples=8)
@given(data=st.data())
def test_words_and_json_agree(name, data):
    instance = dump(data.draw(strategies.instances(name)))
    if "variables" in instance and "paired" not in name and data.draw(st.integers(0, 3)):
        laws = data.draw(st.lists(AWKWARD | awkward_law(), min_size=1, max_size=3))
        costs = st.sampled_from([{"cost": cost} for cost in ("0", "1e-30", "1/10", "1e9")])
        instance["variables"] = [
            x | (data.draw(costs) if "pandora" in name else {}) for x in dump(Prophets(laws))["variables"]
        ]
    with tempfile.TemporaryDirectory() as folder:
        solved_both_ways(saved(Path(folder), "instance", instance), "--epsilon", "1/20", "--time-limit", 500)


@pytest.mark.parametrize(
    ("name", "options", "low", "high"),
    [
        ("heavy-prophets", [], 0, 10**9),
        ("four-betas", [], 0, 1),
        ("far-index", ["--epsilon", "1e-2"], 9999, 9999),
    ],
)
def test_results_that_words_once_lost(name, options, low, high):
    result = solved_both_ways(INSTANCES / f"{name}.json", *options)
    assert result["status"] != "undecided"
    assert Rational(result["value"]) <= high and low <= Rational(result["bound"])
