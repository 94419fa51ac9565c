"""Systematic sampling keeps the degree and the marginals at one vertex, but correlates its edges."""

import json
import os
from itertools import accumulate, pairwise

import pytest

from exactstoch import Edge, InputError, Rounding, check, dump, load, solve
from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import Rational
from exactstoch.testing import Shape, assert_accepted, fuzz, replay
from tests.cli.running import both_ways, saved
from tests.examples import EXAMPLES

STAR = Rounding([Edge("hub", leaf, "1/2") for leaf in "abcd"], 200)


def systematic(problem, reach=1):
    """Lay the weights end to end, and take those that hold start, start + 1, ... for one random start."""
    coins = Coins(0, "systematic")
    ends = list(accumulate((edge.weight for edge in problem.edges), initial=0))
    draws = []
    for _ in range(problem.draws):
        start = Rational(coins.below(2**60), 2**60) * reach
        draws.append([i for i, (a, b) in enumerate(pairwise(ends)) if (start - a) // 1 > (start - b) // 1])
    return {"solution": {"draws": draws}}


def test_only_the_correlations_are_waived():
    assert "positively correlated" in check(STAR, systematic(STAR)).reason
    assert "4 marginals, and of no pairs" in check(STAR, systematic(STAR), no_correlation=True).reason
    assert_accepted(STAR, systematic(STAR), no_correlation=True)
    assert (
        "the marginal is wrong" in check(STAR, systematic(STAR, Rational(1, 2)), no_correlation=True).reason
    )
    assert (
        check(STAR, {"solution": {"draws": [[0]] * 200}}, no_correlation=True).verdict
        == "infeasible-solution"
    )


def on_stars(problem):
    """Systematic sampling where it applies, which is where all edges share a vertex."""
    is_star = any(len({getattr(edge, side) for edge in problem.edges}) == 1 for side in ("left", "right"))
    return systematic(problem) if is_star else solve(problem)


def test_fuzz_passes_a_systematic_sampler_without_correlation():
    options = {"cases": 40, "seed": 0, "shape": Shape(max_draws=200, extreme=False)}
    assert fuzz("rounding", on_stars, no_correlation=True, **options)


def test_a_saved_failure_records_the_option(tmp_path):
    fuzz("rounding", lambda _: {"status": "infeasible"}, no_correlation=True, seed=0, save=tmp_path)
    [path] = tmp_path.iterdir()
    path.write_text(json.dumps({**json.loads(path.read_text()), "instance": dump(STAR)}))
    assert replay(path, systematic)
    assert not replay(path, systematic, no_correlation=False)


@pytest.mark.skipif(os.name != "posix", reason="a suspect's command needs POSIX")
def test_the_commands_take_the_option(tmp_path):
    case = saved(tmp_path, "case", {"format": 1, "instance": dump(STAR)})
    answer = saved(tmp_path, "answer", systematic(STAR))
    for options, code in (([], 1), (["--no-correlation"], 0)):
        assert both_ways("check", case, answer, *options)[0] == code
        assert both_ways("replay", case, *options, "--", "cat", answer)[0] == code
    options = ["--seed", 0, "--max-size", 1, "--save", tmp_path / "failures", "--no-correlation"]
    assert both_ways("fuzz", "rounding", *options, "--", "false")[2]["failures"][0]["no_correlation"] is True


def test_the_option_is_refused_for_another_problem():
    with pytest.raises(InputError, match="is for rounding"):
        check(load(EXAMPLES["lp"]), {"value": 1}, no_correlation=True)
    with pytest.raises(InputError, match="is for rounding"):
        fuzz("lp", solve, no_correlation=True)
