"""Proofs that need no finite laws, the first solution, and the prophet's bounds on any laws."""

import copy
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    AdaptiveProbeMax,
    Distribution,
    FixedOrderProphets,
    Pandora,
    PandoraWithRecall,
    ProbeMax,
    Prophets,
    RandomOrderProphets,
    Rational,
    Run,
    TopR,
    load_result,
    solve,
    verify,
)
from exactstoch.infinite.proof.probing import full_sets
from exactstoch.kinds import checker_of, kind_of
from exactstoch.laws import Beta, Exponential, Mixture, Normal, Pareto, Uniform
from tests.laws.cases import MIX, assert_encloses
from tests.support import awkward_variables

ARMS = [Beta(5001, 95001), Beta(5101, 94901), Beta(4951, 95051)]
BELLS = [Normal(100 + j, 10 + j % 3) for j in range(13)]
BUILDS = [
    Prophets,
    FixedOrderProphets,
    RandomOrderProphets,
    lambda laws: Pandora(laws, [j % 3 for j in range(len(laws))]),
    lambda laws: PandoraWithRecall(laws, [j % 3 for j in range(len(laws))]),
    lambda laws: ProbeMax(laws, 2),
    lambda laws: TopR(laws, 3, 2),
    lambda laws: AdaptiveProbeMax(laws, 2),
]


def started(problem):
    return checker_of(problem).confirmed(problem, kind_of(problem).trivial(problem, Run()))


def refusal(certificate, part, **changes):
    forged = copy.deepcopy(certificate)
    forged[part].update(changes)
    verification = verify(forged)
    assert not verification
    return verification.reason


@given(st.lists(st.integers(1, 3), max_size=4), st.integers(0, 9))
def test_the_full_sets_are_all_sets_up_to_copies(sizes, k):
    groups = [[g] * size for g, size in enumerate(sizes)]
    members = [g for group in groups for g in group]
    listed = [tuple(g for group, count in chosen for g in group[:count]) for chosen in full_sets(groups, k)]
    assert sorted(listed) == sorted(set(combinations(members, min(k, len(members)))))


def test_everyday_sets_are_solved_to_many_digits():
    # scipy's quadrature gives 0.05108734775448.
    result = assert_encloses(
        ProbeMax(ARMS, 2), Rational("0.0510873477544"), Rational("0.0510873477545"), epsilon="1e-12"
    )
    assert result.solution.subset == (0, 1)
    assert_encloses(ProbeMax([Pareto(1, "1.05")] * 2, 2), Rational(441, 11))
    assert_encloses(ProbeMax([Uniform(0, 1)] * 10**4, 9999), Rational(9999, 10**4), epsilon="1e-9")


@pytest.mark.parametrize("r", [1, 2])
def test_laws_that_are_left_coarse_do_not_cost_the_optimum(r):
    laws = [Exponential(1 + Rational(j, 10)) for j in range(40)]
    result, few = (solve(TopR(some, 4, r), epsilon="1e-4", time_limit=None) for some in (laws, laws[:4]))
    assert result.status == "approximate" and result.value <= few.bound and few.value <= result.bound
    best, *_, worst = (len(upper["values"]) for upper in result.certificate()["proof"]["upper"])
    assert 4 * worst < best


@pytest.mark.parametrize("problem", [ProbeMax(MIX, 2), RandomOrderProphets(MIX)])
def test_a_forged_direct_proof_is_refused(problem):
    certificate = solve(problem).certificate()
    value, bound = (certificate["result"][key] for key in ("value", "bound"))
    assert certificate["proof"]["finite"] is None and load_result(certificate).value == Rational(value)
    assert "the bound" in refusal(certificate, "result", bound=value)
    assert "worth only" in refusal(certificate, "result", value=bound)
    assert "need their proof" in refusal(certificate, "proof", finite_bound="1")


def test_a_direct_proof_must_try_the_sets_that_were_not_chosen():
    certificate = solve(ProbeMax(MIX, 2)).certificate()
    certificate["instance"]["variables"].append({"values": [100], "probabilities": [1]})
    assert "a set is worth" in verify(certificate).reason


def test_only_some_problems_have_a_direct_proof():
    direct = {"upper": [], "finite": None, "finite_bound": None, "width": "1/100"}
    assert "one value to keep" in refusal(
        solve(TopR(MIX, 2, 2), epsilon="1/10").certificate(), "proof", **direct
    )
    assert "finite laws or a level" in refusal(solve(Prophets(MIX)).certificate(), "proof", **direct)


@pytest.mark.parametrize("build", BUILDS)
def test_the_first_solution_is_good_and_its_level_is_checked(build):
    outcome = started(build(BELLS))
    assert outcome.value >= Rational(4, 5) * outcome.bound
    certificate = solve(build(BELLS), time_limit=0).certificate()
    assert "the level gives" in refusal(certificate, "result", bound=certificate["result"]["value"])
    assert "not be negative" in refusal(certificate, "proof", level="-1")


@settings(max_examples=60, deadline=None)
@given(awkward_variables(4).filter(bool), st.sampled_from(BUILDS))
def test_the_first_solution_and_its_bound_hold_the_optimum(variables, build):
    outcome = started(build([Mixture([1], [x]) for x in variables]))
    assert outcome.value <= solve(build(variables)).value <= outcome.bound


def test_thirteen_laws_in_a_random_order_are_solved():
    problem = RandomOrderProphets(BELLS)
    result = solve(problem, time_limit=None)
    assert result.status == "approximate" and started(problem).value < result.value


@pytest.mark.parametrize(
    "problem",
    [
        RandomOrderProphets([Normal(100 + j, 10) for j in range(20)]),
        RandomOrderProphets([Distribution({0: "1/2", 10 + j: "1/2"}) for j in range(14)]),
        Prophets(BELLS),
    ],
)
def test_progress_never_reports_a_value_above_the_optimum(problem):
    reports = []
    bound = solve(problem, progress=reports.append, time_limit=None).bound
    assert max(report.value for report in reports if report.value is not None) <= bound


@pytest.mark.parametrize("build", BUILDS[:3])
def test_the_prophet_is_enclosed_for_many_laws_and_checked(build):
    result = solve(build([Uniform(0, 1)] * 19))
    low, high = result.details.prophet_bounds
    assert low <= Rational(19, 20) <= high <= low + Rational(1, 10**6) and result.details.prophet is None
    assert "The ratio of the value to the prophet's is " in str(result)
    for false in (["0.951", "0.96"], ["0.9", "0.9499999"], ["0.96", "0.94"]):
        assert "the prophet gets" in refusal(
            result.certificate(), "result", details={"prophet_bounds": false}
        )


def test_a_problem_with_no_prophet_states_none():
    certificate = solve(Pandora([Uniform(0, 1)], [0])).certificate()
    assert "not proved for this problem" in refusal(certificate, "result", details={"prophet_bounds": [0, 1]})
