import subprocess
import sys
from itertools import chain
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import AdaptiveProbeMax, Distribution, ProbeMax, Rational, check, solve
from exactstoch.adaptive.kind import KIND
from exactstoch.adaptive.proof.checker import CHECKER
from exactstoch.adaptive.proof.priced import WHOLE, Coarse, array
from exactstoch.adaptive.proof.relaxation import Game, all_values
from exactstoch.adaptive.proof.rules import AdaptiveProof, Prices, Sets, StatePrices, check_bound
from exactstoch.adaptive.reference import optimum
from exactstoch.adaptive.relaxation.descent import smoothed
from exactstoch.adaptive.relaxation.levels import grid_points
from exactstoch.adaptive.search import policies, stages
from exactstoch.adaptive.search.exact import ExactSearch
from exactstoch.adaptive.search.interval import Interval
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.probemax import reference as fixed_reference
from tests.adaptive.instances import KNOWN_GAP, shaped, small
from tests.families import FAMILIES
from tests.support import DIE, Polls, awkward_variables, certified, close_variables


def greedy_value(problem, probed=frozenset(), best=0):
    """Always probe the variable that raises the expected best most."""
    if len(probed) == problem.k:
        return best
    unused = (j for j in range(len(problem.variables)) if j not in probed)
    j = max(unused, key=lambda j: problem.variables[j].excess(best))
    return sum(p * greedy_value(problem, probed | {j}, max(best, x)) for x, p in problem.variables[j].atoms)


@pytest.mark.parametrize("tiny", [0, 10**6], ids=["cases", "enumeration"])
@given(awkward_variables(), st.integers(0, 7))
def test_the_search_agrees_with_the_reference(tiny, variables, k):
    problem = AdaptiveProbeMax(variables, k)
    with patch("exactstoch.adaptive.search.driver._TINY_CELLS", tiny):
        result = certified(problem)
    assert (result.status, result.value) == ("optimal", optimum(problem))
    assert result.details.fixed_value == fixed_reference.optimum(ProbeMax(variables, k)) <= result.value


@pytest.mark.parametrize("shape", FAMILIES)
@pytest.mark.parametrize("epsilon", [0, Rational(1, 500), Rational(1, 20)])
def test_every_shape_is_solved_within_epsilon(shape, epsilon):
    problem = shaped(shape, 8, 4)
    result, best = certified(problem, epsilon=epsilon), optimum(problem)
    assert (1 - epsilon) * result.bound <= result.value <= best <= result.bound


@given(awkward_variables(max_size=5), st.integers(1, 4), st.sampled_from(["1/3", 7]), st.data())
def test_scaling_and_relabelling_change_nothing(variables, k, factor, data):
    scaled = [Distribution((x * Rational(factor), p) for x, p in variable.atoms) for variable in variables]
    changed = AdaptiveProbeMax(data.draw(st.permutations(scaled)), k)
    assert solve(changed).value == Rational(factor) * solve(AdaptiveProbeMax(variables, k)).value


def test_the_known_gap():
    assert certified(KNOWN_GAP).value == Rational(8, 5)
    assert certified(ProbeMax(KNOWN_GAP.variables, 2)).value == Rational(3, 2)


def test_greed_is_not_optimal():
    """The constant has the greatest mean, but is best kept until the gamble has failed."""
    gamble, long_shot = Distribution({0: "1/2", 18: "1/2"}), Distribution({0: "9/10", 50: "1/10"})
    problem = AdaptiveProbeMax([Distribution({10: 1}), gamble, long_shot], 2)
    assert greedy_value(problem) == 14
    assert certified(problem).value == Rational(78, 5)
    assert check(problem, {"value": 14}).verdict == "wrong-value"


def test_copies_are_not_told_apart():
    result = certified(AdaptiveProbeMax([DIE] * 60 + [Distribution({0: "9/10", 30: "1/10"})] * 3, 12))
    assert result.status == "optimal"


def test_the_exact_search_can_be_stopped_and_resumed_anywhere():
    for seed in range(12):
        problem = AdaptiveProbeMax(close_variables(6, seed) + list(small(seed).variables[:2]), 3)
        exact, best = ExactSearch(problem, Game(problem, all_values(problem)), Budget()), optimum(problem)
        while True:
            exact.run(Rational(0), exact.work + 20)
            assert problem.value(exact.policy()) == exact.value <= best <= exact.bound
            check_bound(problem, exact.bound, AdaptiveProof(exact.proof()))
            if exact.value == exact.bound:
                break


@pytest.mark.parametrize("problem", [small(3), small(8), shaped("longshot", 8, 3), shaped("plain", 7, 3)])
@pytest.mark.parametrize("most_for_orders", [0, 40], ids=["timetable", "order"])
def test_every_stage_on_a_grid_keeps_the_interval_true(problem, most_for_orders, monkeypatch):
    monkeypatch.setattr(stages, "_STATE_PRICE_STAGES", 2)
    monkeypatch.setattr(stages, "_WIDTHS", (3, 100))
    monkeypatch.setattr(stages, "_MOST_FOR_ORDERS", most_for_orders)
    interval, best, checked = Interval(problem, Run()), optimum(problem), None
    for _ in chain(stages.on_a_grid(interval), [None]):
        if checked != (checked := (interval.value, interval.bound)):
            assert problem.value(interval.policy) == interval.value <= best <= interval.bound
            check_bound(problem, interval.bound, AdaptiveProof(interval.argument))
    assert interval.bound <= Rational(101, 100) * best
    assert interval.value >= Rational(99, 100) * best


@pytest.mark.parametrize(
    ("epsilon", "most_for_sets", "rule"),
    [("1/30", 6, Prices), ("1/100", 0, StatePrices), ("1/500", 6, Sets)],
)
def test_prices_prove_what_is_too_large_for_cases(epsilon, most_for_sets, rule, monkeypatch):
    monkeypatch.setattr(stages, "_MOST_FOR_SETS", most_for_sets)
    monkeypatch.setattr("exactstoch.adaptive.proof.relaxation.MAX_TABLE_STEPS", 0)
    problem = shaped("rare", 40, 6)
    outcome = CHECKER.confirmed(problem, KIND.search(problem, Run(epsilon=Rational(epsilon))))
    assert (outcome.status, type(outcome.proof.argument)) == ("approximate", rule)


def test_a_large_k_is_proved_in_blocks():
    result = certified(shaped("rare", 150, 50), epsilon="1/100")
    argument = result.certificate()["proof"]["argument"]
    assert (result.status, argument["rule"], sum(argument["blocks"])) == ("approximate", "state-prices", 50)
    assert len(argument["prices"]) < 20


def test_smoothing_solves_its_system():
    coins, knots = Coins(0), 8
    masses = array([WHOLE >> coins.below(12) for _ in range(knots)])
    gradient = array([coins.below(2 * WHOLE) - WHOLE for _ in range(knots)])
    x = [0, *smoothed(masses[:, None], gradient[:, None]).ravel().tolist(), 0]
    springs = [0, *((masses[:-1] + masses[1:]) * (knots - 1) ** 2 // 10).tolist(), 0]
    for t, (mass, wanted) in enumerate(zip(masses.tolist(), gradient.tolist(), strict=True)):
        force = mass * x[t + 1] + springs[t] * (x[t + 1] - x[t]) + springs[t + 1] * (x[t + 1] - x[t + 2])
        assert abs(force // (128 * WHOLE) - wanted) < WHOLE // 8


def test_a_timetable_gains_on_the_fixed_set_with_few_nodes():
    problem = shaped("longshot", 150, 41)
    interval = Interval(problem, Run())
    values = all_values(problem)
    grid = sorted(grid_points(problem, values, interval.fixed.solution.subset, 16))
    list(policies.by_timetable(interval, Coarse(problem, [values[i] for i in grid], Budget())))
    assert problem.value(interval.policy) == interval.value > Rational(101, 100) * interval.fixed.value
    assert len(interval.policy.policy) <= 41 * 16


def test_a_few_laws_with_thousands_of_values_are_enumerated():
    laws = [Distribution({4 * i * (j + 1) + j: 1 for i in range(500)}, normalize=True) for j in range(4)]
    result = certified(AdaptiveProbeMax(laws, 3))
    assert (result.status, result.certificate()["proof"]) == ("optimal", {"argument": {"rule": "enumerate"}})


def test_a_search_with_nothing_left_to_try_says_so(monkeypatch):
    monkeypatch.setattr("exactstoch.adaptive.proof.relaxation.MAX_TABLE_STEPS", 0)
    monkeypatch.setattr(stages, "_MOST_CELLS", 0)
    result = certified(shaped("rare", 8, 3))
    assert result.status == "undecided"
    assert "too large" in result.details.stopped


@pytest.mark.parametrize("polls", [0, 1, 30, 300, 3000, 9000])
def test_any_limit_leaves_a_proved_interval(polls):
    problem = shaped("plain", 30, 8)
    outcome = CHECKER.confirmed(problem, KIND.search(problem, Run(budget=Polls(polls))))
    assert (outcome.status, outcome.details.stopped) == ("undecided", "time limit")
    assert outcome.value > 0


def test_the_time_and_memory_limits_are_named():
    problem = shaped("longshot", 30, 8)
    assert certified(problem, time_limit=0).details.stopped == "time limit"
    assert certified(problem, memory_limit=1).details.stopped == "memory limit"


def test_progress_never_shows_a_false_bound():
    problem, reports = shaped("longshot", 9, 4), []
    result = solve(problem, progress=reports.append)
    assert reports
    assert all(report.value <= result.value <= report.bound for report in reports)


def test_the_same_instance_gives_the_same_certificate():
    first, second = (solve(shaped("longshot", 60, 8), epsilon="1/40").certificate() for _ in range(2))
    assert first == second


def test_a_small_instance_does_not_load_numpy():
    code = (
        "import sys; from exactstoch import AdaptiveProbeMax, Distribution, solve;"
        "solve(AdaptiveProbeMax([Distribution({0: j, j: 1}, normalize=True) for j in range(1, 7)], 3));"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
