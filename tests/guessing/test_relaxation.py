"""`--guesses relaxation` and `exhaustive` stand alone, end honestly, and say what did the work."""

import re
import sys
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    Distribution,
    InputError,
    Pandora,
    ProbeMax,
    Prophets,
    Rational,
    Run,
    TopR,
    solve,
    verify,
)
from exactstoch.kinds import checker_of, kind_of
from exactstoch.pandora import reference as pandora
from exactstoch.probemax import reference as probemax
from exactstoch.probemax import scheme as probemax_scheme
from exactstoch.probemax.scheme.from_point import ProbeMaxSource
from exactstoch.prophets import reference as prophets
from exactstoch.prophets import scheme as prophets_scheme
from exactstoch.prophets.scheme.from_point import ProphetsSource
from exactstoch.topr import scheme as topr_scheme
from tests.families import family
from tests.support import Polls, awkward_variables, close_variables

OPTIMUM = {Prophets: prophets.optimum, Pandora: pandora.optimum, ProbeMax: probemax.optimum}
RARE = family("rare", 120)
LARGE = [Prophets(RARE), Pandora(RARE, [x.mean / 10 for x in RARE]), ProbeMax(close_variables(120, 0), 30)]
# A share of a likely prize is overrated, so the relaxation has a gap on these.
LIKELY = [Distribution({0: "1/100", 10 + j: "99/100"}) for j in range(3)]
GAPS = [ProbeMax([*LIKELY, *close_variables(5, 0)], 2), Prophets(close_variables(6, 1))]


def name(problem):
    return problem.problem_name


def relaxed(problem, epsilon, **options):
    return solve(problem, method="scheme", guesses="relaxation", epsilon=epsilon, **options)


@st.composite
def awkward_problems(draw):
    kind = draw(st.sampled_from(list(OPTIMUM)))
    variables = draw(awkward_variables(negative=kind is not ProbeMax))
    if kind is Pandora:
        return Pandora(variables, [draw(st.sampled_from([0, "1/2", 3])) for _ in variables])
    return Prophets(variables) if kind is Prophets else ProbeMax(variables, draw(st.integers(0, 7)))


@settings(max_examples=80)
@given(awkward_problems(), st.sampled_from(["9/10", "1/10", "1/1000", "1e-9"]))
def test_every_small_instance_ends_proved(problem, epsilon):
    result = relaxed(problem, epsilon)
    assert result.status != "undecided"
    assert result.value <= OPTIMUM[type(problem)](problem) <= result.bound
    assert result.details.equals_reference is None


@given(awkward_problems().filter(lambda problem: not isinstance(problem, Pandora)))
def test_no_point_is_worth_more_than_the_optimum_and_branching_ends_at_it(problem):
    run, optimum = Run(epsilon=Rational(1, 10)), OPTIMUM[type(problem)](problem)
    points = (ProphetsSource if isinstance(problem, Prophets) else ProbeMaxSource)(problem, run)
    while points.advance(Rational(0), run):
        assert points.best.worth <= optimum <= points.bound()
        checker_of(problem).check_bound(problem, points.bound(), points.proof())
    assert points.best.worth == points.bound() == optimum
    assert points.best.whole or optimum == 0


@pytest.mark.parametrize("problem", LARGE, ids=name)
def test_the_rounded_output_of_a_fractional_lp_is_returned(problem):
    traces = []
    result = relaxed(problem, "1/20", trace=traces.append)
    details, santa = result.details, traces[0]["santa"]
    assert verify(result) and result.status == "approximate"
    assert details.fractional == sum("/" in entry["y"] for entry in santa["lp_solution"]) > 0
    assert details.coins > 0
    assert traces[0]["solution"] == result.to_json()["solution"]
    assert f"At delta = {details.delta}, the LP solution had {details.fractional:,} fractional" in str(result)
    assert result.claims["claim-2.4"].held and 0 <= result.details.miss_chance <= 1
    assert relaxed(problem, "1/20").solution == result.solution
    assert any(relaxed(problem, "1/20", seed=seed).solution != result.solution for seed in range(1, 9))


@pytest.mark.parametrize(
    ("problem", "guesses"),
    [(p, "relaxation") for p in (*LARGE, *GAPS)]
    + [(p, "exhaustive") for p in (Prophets(LIKELY), ProbeMax(LIKELY, 2))],
)
def test_no_search_is_called(problem, guesses):
    solve(problem, method="scheme", guesses="relaxation", epsilon="1/2")  # Importing runs module code.
    called = set()
    sys.setprofile(lambda frame, event, _: called.add(frame.f_globals.get("__name__", "")))
    try:
        result = solve(problem, method="scheme", guesses=guesses, epsilon="1/20")
    finally:
        sys.setprofile(None)
    assert result.status != "undecided" and "exactstoch.santa.scheme.draws" in called
    forbidden = r"exactstoch\.(prophets|pandora|probemax)\.search"
    if guesses == "relaxation":
        forbidden += r"|exactstoch\.(santa\.search|probemax\.greedy)"
    assert [module for module in called if re.match(forbidden, module)] == []


def test_a_gap_is_closed_by_branching():
    steps = relaxed(GAPS[0], "1/1000").certificate()["proof"]["steps"]
    assert "branch" in [step["rule"] for step in steps]
    steps = relaxed(GAPS[1], "1e-9").certificate()["proof"]["argument"]["steps"]
    assert {"split", "drop"} & {step["rule"] for step in steps}


@pytest.mark.parametrize("problem", GAPS, ids=name)
def test_a_limit_at_any_moment_leaves_a_true_result(problem):
    for step in count():
        run = Run(epsilon=Rational(1, 1000), guesses="relaxation", budget=Polls(step**3))
        outcome = checker_of(problem).confirmed(problem, kind_of(problem).scheme(problem, run))
        if outcome.status != "undecided":
            break
        assert outcome.details.stopped == "time limit"
    assert step > 2


@pytest.mark.parametrize("guesses", ["relaxation", "guided", "optimum", "exhaustive"])
@pytest.mark.parametrize(
    "problem", [Prophets(LIKELY), Pandora(LIKELY, [1, 1, 1]), ProbeMax(LIKELY, 2)], ids=name
)
def test_every_source_takes_parameters_and_says_what_did_the_work(problem, guesses):
    traces, parameter = [], {"delta": "1/7", "eps": "1/9", "violation": "1/5"}
    result = solve(
        problem, method="scheme", guesses=guesses, epsilon="1/2", parameter=parameter, trace=traces.append
    )
    assert parameter.items() <= traces[0]["parameters"].items()
    details = result.to_json()["details"]
    assert details["delta"] == "1/7" and {"fractional", "coins"} <= details.keys()
    assert (
        ("equals_reference" in details)
        == ("reference solution" in str(result))
        == (guesses in ("guided", "optimum"))
    )


def test_equals_reference_compares_the_output_with_the_search():
    coin = Distribution({0: "1/2", 10: "1/2"})
    for problem, parameter, same in (
        (ProbeMax([coin, *LIKELY], 2), {}, True),
        (LARGE[2], {"delta": 1, "eps": "1/4", "violation": "1/4"}, False),
    ):
        result = solve(problem, method="scheme", guesses="optimum", epsilon="1/2", parameter=parameter)
        assert result.details.equals_reference == (result.solution == solve(problem).solution) == same


def test_parameters_too_coarse_for_epsilon_end_undecided_with_the_true_bound():
    problem = Prophets(close_variables(6, 1))
    result = relaxed(problem, "1e-9", parameter={"eps": "1/2", "delta": 1})
    assert (result.status, result.details.stopped) == ("undecided", "no guess is left")
    assert 0 < result.value < result.bound == prophets.optimum(problem)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parameter": {"gamma": 1}}, "no parameter 'gamma'; choose among eps, delta"),
        ({"parameter": {"delta": "2/3"}}, "give 1/k"),
        ({"parameter": {"delta": 0}}, "give 1/k"),
        ({"parameter": {"eps": "2/3"}}, "1/2, 1/3"),
        ({"parameter": {"eps": "small"}}, "the parameter eps"),
        ({"parameter": ["delta"]}, "names and values"),
        ({"trace": 3}, "give a path"),
        ({"guess": {"guess": {}}}, "leave one out"),
        ({"method": "search", "guesses": "guided", "parameter": {"delta": 1}}, "only a scheme"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(Prophets(LIKELY), **{"method": "scheme", "guesses": "relaxation", "epsilon": "1/2", **options})


@pytest.mark.parametrize(
    ("scheme", "problem"),
    [
        (prophets_scheme, Prophets(LIKELY[:2])),
        (probemax_scheme, ProbeMax(LIKELY, 2)),
        (topr_scheme, TopR(LIKELY, 2, 1)),
    ],
)
def test_with_inner_parameters_the_grid_needs_no_epsilon_but_the_relaxation_does(scheme, problem):
    found = scheme.approximate(problem, Run(guesses="exhaustive"), scheme.Parameters("1/3"))
    assert 0 < found.value <= found.bound == solve(problem).value
    with pytest.raises(InputError, match="positive epsilon"):
        scheme.approximate(problem, Run(guesses="relaxation"), scheme.Parameters("1/3"))
