"""The scheme for Adaptive ProbeMax on its own relaxation and on its grid, and its traces."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import AdaptiveProbeMax, Distribution, InputError, Rational, Run, check_trace, solve
from exactstoch.adaptive import scheme
from exactstoch.adaptive.kind import KIND
from exactstoch.adaptive.proof.checker import CHECKER
from exactstoch.adaptive.reference import optimum
from exactstoch.adaptive.scheme import driver
from tests.adaptive.instances import KNOWN_GAP, shaped
from tests.families import FAMILIES
from tests.support import Polls, awkward_variables, certified

TENTH = Rational(1, 10)
RARE = shaped("rare", 40, 8)


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(driver, "search", lambda *_: pytest.fail("the search ran"))


def traced(problem, **options):
    traces = []
    result = certified(problem, **{"method": "scheme", "epsilon": TENTH, "trace": traces.append, **options})
    return result, json.loads(json.dumps(traces[0]))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_relaxation_proves_each_family(name, no_search):
    result, trace = traced(shaped(name, 40, 6), guesses="relaxation")
    assert result.status != "undecided" and result.details.equals_reference is None
    assert check_trace(trace)


@settings(max_examples=40)
@given(awkward_variables(max_size=5), st.integers(0, 6))
def test_awkward_instances_end_within_epsilon(variables, k):
    problem = AdaptiveProbeMax(variables, k)
    result = certified(problem, method="scheme", guesses="relaxation", epsilon=TENTH)
    assert result.status != "undecided" and result.value >= (1 - TENTH) * optimum(problem)


def test_the_lp_and_the_coins_do_the_work(no_search):
    result, _ = traced(RARE, guesses="relaxation")
    assert result.details.delta >= Rational(1, 8) and result.details.fractional and result.details.coins
    assert result.claims["claim-2.4"].held and 0 <= result.details.miss_chance <= 1


def test_finer_stages_branch_on_what_they_see(no_search):
    result, trace = traced(KNOWN_GAP, guesses="relaxation", epsilon="1/100")
    assert result.value == Rational(8, 5) and len(trace["guess"]["branches"]) == 3
    assert check_trace(trace)


def test_at_parameters_of_ones_own_an_epsilon_out_of_reach_ends_undecided(no_search):
    result, _ = traced(
        shaped("longshot", 110, 4), guesses="relaxation", epsilon="1/1000000", parameter={"phi": "1/9"}
    )
    assert (result.status, result.details.stopped) == ("undecided", "no guess is left")
    assert result.value >= Rational(49, 50) * result.bound


@pytest.mark.parametrize("polls", [0, 1, 30, 300, 1000])
def test_a_limit_anywhere_leaves_a_proved_interval(polls):
    run = Run(epsilon=Rational(1, 1000), guesses="relaxation", budget=Polls(polls))
    assert CHECKER.confirmed(RARE, KIND.scheme(RARE, run)).details.stopped == "time limit"


@pytest.mark.parametrize(("n", "k"), [(2, 1), (2, 2), (3, 2)])
def test_the_whole_grid_ends_with_many_levels_and_needs_no_search(n, k, no_search):
    laws = [
        Distribution({0: 9 * j + 1} | {7 * i + j + 1: 1 for i in range(4 * j + 4)}, normalize=True)
        for j in range(n)
    ]
    problem = AdaptiveProbeMax(laws, k)
    found = scheme.approximate(problem, Run(epsilon=TENTH, guesses="exhaustive"), whole_grid=True)
    assert found.details.stopped == "no guess is left" and found.value >= (1 - TENTH / 4) * optimum(problem)


@settings(max_examples=25)
@given(awkward_variables(max_size=3), st.integers(0, 3))
def test_the_pruned_grid_keeps_the_promise(variables, k):
    problem = AdaptiveProbeMax(variables, k)
    instance = scheme.discretise(problem, scheme.Parameters.for_epsilon(TENTH))
    traces = filter(
        None, (scheme.from_guess(instance, guess, Run()) for guess in scheme.grid_guesses(instance))
    )
    best = max(problem.value(trace.policy) for trace in traces)
    assert best >= instance.parameters.promise(optimum(problem), instance.estimate)


@pytest.mark.parametrize(("problem", "guesses"), [(RARE, "relaxation"), (KNOWN_GAP, "optimum")])
def test_a_trace_is_valid_and_its_guess_gives_the_same_policy(problem, guesses):
    result, trace = traced(problem, guesses=guesses)
    assert check_trace(trace)
    assert traced(problem, guess=trace)[0].solution == result.solution
    bare = {"guess": trace["guess"], "parameters": trace["parameters"]}
    assert traced(problem, guess=bare)[0].value >= (1 - TENTH) * result.value


def test_parameters_reach_the_trace():
    given = {
        "eps": "1/30",
        "theta": "0",
        "delta_squared": "1/5000",
        "phi": "1/9",
        "violation": "1/7",
        "delta": "1/3",
    }
    for guesses in ("relaxation", "optimum"):
        assert traced(KNOWN_GAP, guesses=guesses, parameter=given)[1]["parameters"] == given
    with pytest.raises(InputError, match="phi"):
        solve(KNOWN_GAP, method="scheme", epsilon=TENTH, parameter={"phi": 1})


@pytest.mark.parametrize(
    ("step", "spoil"),
    [
        ("parameters", lambda trace: trace["parameters"].update(eps="2/3")),
        ("guess", lambda trace: trace["guess"].update(step="1/2")),
        ("guess", lambda trace: trace["guess"]["levels"].append("1/7")),
        ("guess", lambda trace: trace["guess"]["configurations"][0].update(blocks=[0, 1])),
        ("santa.instance", lambda trace: trace["guess"]["configurations"][0].update(count=2)),
        ("santa.instance", lambda trace: trace["santa"]["instance"]["jobs"].reverse()),
        ("blocks", lambda trace: trace["blocks"].reverse()),
        ("solution", lambda trace: trace["solution"].update(policy=[{"probe": 0}])),
    ],
)
def test_the_first_wrong_step_is_named(step, spoil):
    _, trace = traced(KNOWN_GAP, guesses="optimum")
    spoil(trace)
    assert check_trace(trace).step == step
