"""The Santa Claus scheme through `solve`: its relaxation, its details, its parameters and its traces."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import InputError, Job, Machine, Rational, SantaClaus, check_trace, solve
from exactstoch.santa.reference import is_feasible
from exactstoch.santa.scheme import driver
from tests.santa.test_from_point import TENTH, spread
from tests.support import certified

MANY, _ = spread(2, 120, 2, 2, 50)


def traced(problem, **options):
    traces = []
    result = certified(problem, **{"method": "scheme", "epsilon": TENTH, "trace": traces.append, **options})
    return result, json.loads(json.dumps(traces[0])) if traces else None


def test_the_lp_and_the_coins_do_the_work_with_no_search(monkeypatch):
    monkeypatch.setattr(driver, "search", None)
    result, _ = traced(MANY, guesses="relaxation")
    details = result.details
    assert result.status != "undecided" and details.equals_reference is None
    assert details.delta >= Rational(1, 8) and details.fractional and details.coins


def test_at_the_delta_of_the_proofs_the_output_is_the_reference():
    problem = SantaClaus([Machine(1, [7]), Machine(2, [9])], [Job([[x], [x]]) for x in (7, 5, 4, 1)])
    details = traced(problem, guesses="optimum")[0].details
    assert (details.fractional, details.coins, details.equals_reference) == (0, 0, True)


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.integers(0, 6), min_size=2, max_size=2), max_size=5),
    st.integers(0, 9),
    st.integers(0, 3),
)
def test_the_relaxation_decides_small_instances(loads, demand, capacity):
    problem = SantaClaus(
        [Machine(capacity, [demand]), Machine(None, [5])], [Job([[a], [b]]) for a, b in loads]
    )
    result, trace = traced(problem, guesses="relaxation")
    assert not is_feasible(problem) if result.status == "infeasible" else check_trace(trace)


@pytest.mark.parametrize("guesses", ["relaxation", "guided", "optimum", "exhaustive"])
def test_a_trace_is_valid_and_its_guess_gives_the_same_assignment(guesses):
    parameter = {"eps": "1/25", "delta": "1/3"}
    result, trace = traced(MANY, guesses=guesses, parameter=parameter)
    assert check_trace(trace) and trace["parameters"] == parameter
    assert traced(MANY, guess=trace)[0].solution == result.solution
    assert traced(MANY, guess={"guess": trace["guess"]}, parameter=parameter)[0].status != "undecided"


def test_a_poor_guess_or_a_coarse_eps_is_undecided():
    problem = SantaClaus([Machine(1, [10])], [Job([[8]]), Job([[10]])])
    for options, reason in (
        ({"guess": {"guess": []}}, "no draw met"),
        ({"guess": {"guess": [{"machine": 0, "class": 0, "lower": 2, "upper": 2}]}}, "breaks a capacity"),
        ({"guesses": "optimum", "parameter": {"eps": "1/2", "delta": "1/3"}}, "too coarse"),
    ):
        result, _ = traced(problem, **options)
        assert result.status == "undecided" and reason in result.details.stopped


def test_no_other_guess_stands_in_for_one_whose_steps_do_not_fit():
    _, trace = traced(MANY, guesses="relaxation")
    quotas = trace["guess"]

    def run_on(guess, **steps):
        return traced(
            MANY, guess={**trace, "guess": guess, "santa": {**trace["santa"], "guess": guess, **steps}}
        )

    assert "no draw met" in run_on([])[0].details.stopped
    assert "breaks a capacity" in run_on([{**quota, "upper": 999} for quota in quotas])[0].details.stopped
    assert run_on(quotas, lp_solution=[])[1]["guess"] == quotas
    with pytest.raises(InputError, match="machine 9"):
        run_on([{**quotas[0], "machine": 9}])


@pytest.mark.parametrize(
    "options",
    [{"parameter": {"eps": 1}}, {"guess": {"guess": [{"machine": 9, "class": 0, "lower": 0, "upper": 0}]}}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve(MANY, method="scheme", epsilon=TENTH, **options)


@pytest.mark.parametrize(
    ("step", "spoil"),
    [
        ("parameters", lambda trace: trace["parameters"].update(delta="2/3")),
        ("guess", lambda trace: trace["guess"].pop()),
        ("santa.lp_solution", lambda trace: trace["santa"]["lp_solution"][0].update(y="2")),
        ("solution", lambda trace: trace["solution"]["assignment"].reverse()),
    ],
)
def test_the_first_wrong_step_is_named(step, spoil):
    _, trace = traced(MANY, guesses="relaxation")
    spoil(trace)
    assert check_trace(trace).step == step
