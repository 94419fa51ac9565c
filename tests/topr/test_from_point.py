"""The Top-r scheme on its own relaxation, and its traces."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import InputError, Rational, TopR, check_trace, solve
from exactstoch.topr import reference
from exactstoch.topr.scheme import driver
from tests.families import FAMILIES, family
from tests.support import awkward_variables, certified
from tests.topr.test_paper_large_r import FRACTIONAL

FIFTIETH = Rational(1, 50)
RARE = TopR(family("rare", 60), 15, 3)


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(driver, "search", lambda *_: pytest.fail("the search ran"))


def traced(problem, **options):
    traces = []
    result = certified(
        problem, **{"method": "scheme", "epsilon": FIFTIETH, "trace": traces.append, **options}
    )
    return result, json.loads(json.dumps(traces[0]))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_relaxation_proves_each_family(name, no_search):
    result, trace = traced(TopR(family(name, 60), 10, 3), guesses="relaxation")
    assert result.status != "undecided" and result.details.equals_reference is None
    assert check_trace(trace)


@settings(max_examples=60)
@given(
    awkward_variables(), st.integers(0, 6), st.sampled_from([0, 1, 2, 3, 10**6]), st.sampled_from([5, 1000])
)
def test_awkward_instances_end_within_epsilon(variables, k, r, inverse):
    problem, epsilon = TopR(variables, k, r), Rational(1, inverse)
    result = certified(problem, method="scheme", guesses="relaxation", epsilon=epsilon)
    assert result.status != "undecided" and result.value >= (1 - epsilon) * reference.optimum(problem)


def test_the_lp_and_the_coins_do_the_work(no_search):
    result, trace = traced(RARE, guesses="relaxation")
    assert result.details.delta >= Rational(1, 8) and result.details.fractional and result.details.coins
    assert result.claims["claim-2.4"].held and 0 <= result.details.miss_chance <= 1
    assert [j for j, i in enumerate(trace["santa"]["draws"][-1]) if i is not None] == list(
        result.solution.subset
    )


def test_exhaustive_does_not_start_with_the_search(no_search):
    assert (
        traced(TopR(family("longshot", 6), 3, 2), guesses="exhaustive", epsilon="1/10")[0].status
        != "undecided"
    )


@pytest.mark.parametrize("guesses", ["relaxation", "guided"])
def test_a_trace_is_valid_and_its_guess_gives_the_same_set(guesses):
    result, trace = traced(RARE, guesses=guesses)
    assert check_trace(trace)
    assert traced(RARE, guess=trace)[0].solution == result.solution
    bare = {"guess": trace["guess"], "parameters": trace["parameters"]}
    assert traced(RARE, guess=bare)[0].value >= Rational(9, 10) * result.value


def test_parameters_reach_the_trace():
    given = {"eps": "1/30", "violation": "1/20", "delta": "1/3"}
    assert traced(RARE, guesses="relaxation", epsilon="1/5", parameter=given)[1]["parameters"] == given
    for wrong in ({"large_r": 2}, {"large_r": True, "delta": "1/2"}, {"eps": "2/3"}, {"violation": 0}):
        with pytest.raises(InputError):
            solve(RARE, method="scheme", epsilon=FIFTIETH, parameter=wrong)


@pytest.mark.parametrize(
    ("step", "spoil"),
    [
        ("parameters", lambda trace: trace["parameters"].update(eps="2/3")),
        ("guess", lambda trace: trace["guess"].update(estimate="1000000")),
        ("guess", lambda trace: trace["guess"]["pool"]["tails"].update({"1/7": "1"})),
        ("santa.instance", lambda trace: trace["guess"]["pool"].update(excess="1")),
        ("solution", lambda trace: trace["solution"]["subset"].pop()),
    ],
)
def test_the_first_wrong_step_is_named(step, spoil):
    _, trace = traced(RARE, guesses="relaxation")
    spoil(trace)
    assert check_trace(trace).step == step


def test_large_r_says_what_did_the_work_and_has_a_trace(no_search):
    result, trace = traced(FRACTIONAL, guesses="relaxation", epsilon="1/2")
    assert (result.details.delta, result.details.fractional, result.details.coins) == (None, 2, 14)
    assert check_trace(trace) and trace["guess"] is None
    assert traced(FRACTIONAL, guess=trace, epsilon="1/2")[0].solution == result.solution
    idle = {"x": ["0"] * 24, "y": [["0"] * len(row) for row in trace["lp_solution"]["y"]]}
    for step, wrong in (("lp_solution", idle), ("draws", [list(range(24))]), ("solution", {"subset": [0]})):
        assert check_trace({**trace, step: wrong}).step == step
    for name in ("delta", "violation"):
        with pytest.raises(InputError, match="no delta or violation"):
            check_trace({**trace, "parameters": {**trace["parameters"], name: "1/2"}})


def test_a_level_that_is_spelled_twice_is_refused():
    _, trace = traced(RARE, guesses="relaxation")
    pool = trace["guess"]["pool"]
    level = Rational(next(iter(pool["tails"])))
    pool["tails"] = {f"{2 * level.numerator}/{2 * level.denominator}": "99", **pool["tails"]}
    with pytest.raises(InputError, match=r"guess\.pool\.tails: two keys"):
        check_trace(trace)
    with pytest.raises(InputError, match=r"guess\.pool\.tails: two keys"):
        traced(RARE, guess=trace)
