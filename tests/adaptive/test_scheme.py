from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    AdaptivePolicy,
    AdaptiveProbeMax,
    ClaimViolation,
    Distribution,
    InputError,
    Ledger,
    PolicyNode,
    Rational,
    Run,
    solve,
)
from exactstoch.adaptive import lemmas, scheme
from exactstoch.adaptive.kind import KIND
from exactstoch.adaptive.proof.checker import CHECKER
from exactstoch.adaptive.reference import optimum
from exactstoch.adaptive.scheme import BlockPolicy, Parameters, Structure
from tests.adaptive.instances import KNOWN_GAP, any_graph, shaped, small, value_by_paths
from tests.families import FAMILIES
from tests.support import Polls, awkward_variables, certified

TENTH = Rational(1, 10)
COARSE = Parameters(eps=Rational(1, 2), theta=Rational(1, 4), delta_squared=Rational(1, 4), phi=TENTH)
FINE = Parameters.for_epsilon(TENTH)
CLAIMS = ("lemma-5.1", "lemma-5.2", "corollary-5.3")
TINY = AdaptiveProbeMax(
    [Distribution({0: "1/2", 4: "1/2"}), Distribution({3: 1}), Distribution({0: "3/4", 6: "1/4"})], 2
)


def traced(problem, parameters=FINE, run=None):
    return scheme.from_reference(
        scheme.discretise(problem, parameters), solve(problem).solution, run or Run()
    )


def overfull():
    """At k = 41 the counts are guessed in steps of 6, so two blocks of 20 and 21 may get 24 each."""
    parameters = replace(COARSE, eps=Rational(1, 8), delta_squared=Rational(1, 1000), phi=Rational(2, 3))
    instance = scheme.discretise(
        AdaptiveProbeMax([Distribution({0: "99/100", 1: "1/100"})] * 60, 41), parameters
    )
    structure = Structure(((1, None), (None, None)))
    return instance, BlockPolicy(structure, (tuple(range(20)), tuple(range(20, 41))))


@pytest.mark.parametrize("shape", FAMILIES)
def test_guesses_from_the_optimum_come_within_epsilon_on_every_shape(shape):
    problem = shaped(shape, 8, 3)
    result = certified(problem, method="scheme", guesses="optimum", epsilon=TENTH)
    assert (1 - TENTH) * result.bound <= result.value <= optimum(problem) == result.bound
    assert (result.details.guesses_tried, result.details.stopped) == (1, "proved within epsilon")
    assert all(result.claims[claim].held for claim in CLAIMS)


@settings(max_examples=40)
@given(awkward_variables(max_size=5), st.integers(0, 6), st.sampled_from(["optimum", "guided"]))
def test_awkward_instances_come_within_epsilon(variables, k, guesses):
    problem = AdaptiveProbeMax(variables, k)
    result = certified(problem, method="scheme", guesses=guesses, epsilon=TENTH)
    assert result.status != "undecided"
    assert result.value >= (1 - TENTH) * optimum(problem)


def test_every_statement_is_held_somewhere():
    ledger = Ledger()
    for problem in (KNOWN_GAP, shaped("longshot", 8, 3), shaped("rare", 8, 3)):
        traced(problem, run=Run(ledger=ledger))
    statements = {name: tally for claim in CLAIMS for name, tally in ledger.statements(claim).items()}
    assert len(statements) >= 15
    assert [name for name, tally in statements.items() if not tally.held or tally.skipped] == []


def test_any_feasible_reference_keeps_the_promise():
    ledger = Ledger()
    for seed in range(60):
        problem = small(seed)
        reference = any_graph(problem, seed)
        if (worth := value_by_paths(problem, reference)) is not None:
            instance = scheme.discretise(problem, FINE)
            assert instance.estimate <= optimum(problem) <= 3 * instance.estimate
            trace = scheme.from_reference(instance, reference, Run(ledger=ledger))
            assert value_by_paths(problem, trace.policy) >= FINE.promise(worth, instance.estimate)
    assert ledger.statements("lemma-5.1")["the output keeps the promise"].held >= 15


def test_a_reference_may_branch_on_ranges():
    instance, ends = scheme.discretise(KNOWN_GAP, FINE), [PolicyNode(1), PolicyNode(2)]
    listed, ranged = (
        scheme.from_reference(instance, AdaptivePolicy([first, *ends]), Run()).policy
        for first in (PolicyNode(0, {0: 1, 2: 2}), PolicyNode(0, ranges={0: 1, 1: 2}))
    )
    assert ranged == listed and KNOWN_GAP.value(ranged) == Rational(8, 5)


def test_the_output_comes_from_the_guess_and_not_from_the_reference():
    """Two references that differ by a copy give one guess, and so one policy."""
    instance = scheme.discretise(AdaptiveProbeMax([Distribution({0: "1/2", 4: "1/2"})] * 2, 1), FINE)
    first, second = (scheme.from_reference(instance, AdaptivePolicy((PolicyNode(j),)), Run()) for j in (0, 1))
    assert first.guess == second.guess
    assert first.policy == second.policy


def test_the_trace_holds_each_step():
    trace = traced(KNOWN_GAP)
    assert sorted(trace.blocking.monotone.blocks) == [(0,), (1,), (2,)]
    assert trace.guess == scheme.read_guess(trace.instance, trace.blocking.monotone)
    assert trace.santa.types.problem == scheme.santa_instance(trace.instance, trace.guess)
    assert trace.assigned == scheme.to_blocks(trace.guess, trace.santa.assignment)
    assert trace.policy == scheme.expand(trace.instance, trace.assigned)
    assert KNOWN_GAP.value(trace.policy) == Rational(8, 5)


def test_rare_variables_are_merged_into_few_blocks():
    blocking = traced(shaped("rare", 14, 6), replace(FINE, theta=Rational(1, 2))).blocking
    assert max(map(len, blocking.monotone.blocks)) > 1
    assert len(blocking.monotone.blocks) < len(blocking.single.blocks)


def test_a_value_above_the_cap_keeps_its_expectation():
    problem = AdaptiveProbeMax(
        [Distribution({0: 10**6 - 1, 10**6: 1}, normalize=True), Distribution({1: 1})], 2
    )
    trace = traced(problem)
    assert trace.instance.levels[-1] == trace.instance.estimate / FINE.eps < 10**6
    assert problem.value(trace.policy) == optimum(problem)


def test_the_whole_grid_is_run_and_holds_the_guess_of_the_optimum():
    instance = scheme.discretise(TINY, COARSE)
    grid = list(scheme.grid_guesses(instance))
    assert traced(TINY, COARSE).guess in grid
    run = Run(epsilon=TENTH, guesses="exhaustive")
    found = scheme.approximate(TINY, run, COARSE, whole_grid=True)
    assert (found.details.stopped, found.details.guesses_tried) == ("no guess is left", len(grid))
    assert TINY.value(found.solution) == found.value >= (1 - TENTH) * optimum(TINY)
    CHECKER.check_bound(TINY, found.bound, found.proof)


def test_the_grid_holds_the_guess_of_a_branching_policy():
    guess = traced(KNOWN_GAP).guess
    assert len(guess.structure.branches) == 3
    assert guess in scheme.grid_guesses(scheme.discretise(KNOWN_GAP, FINE))


def test_an_exhaustive_run_gives_the_size_of_the_grid_first_and_ends_undecided():
    problem, reports = shaped("longshot", 7, 4), []
    run = Run(epsilon=Rational(1, 1000), guesses="exhaustive", budget=Polls(3000, reports.append))
    outcome = CHECKER.confirmed(problem, KIND.scheme(problem, run))
    assert (outcome.status, outcome.details.stopped) == ("undecided", "time limit")
    assert outcome.details.guesses_tried > 0
    assert any(report.notice and outcome.details.grid_size in report.activity for report in reports)


def test_a_limit_of_zero_leaves_a_proved_interval():
    assert certified(KNOWN_GAP, method="scheme", epsilon=TENTH, time_limit=0).status == "undecided"


def test_an_overfull_policy_is_sparsified_until_it_is_feasible():
    instance, reference = overfull()
    assert [quota.count for quota in scheme.read_guess(instance, reference).quotas.values()] == [24, 24]
    assigned = replace(reference, blocks=(tuple(range(24)), tuple(range(24, 48))))
    *rejected, accepted = scheme.sparsify(instance, assigned, Run(seed=1))
    assert instance.problem.value(scheme.expand(instance, accepted)) >= assigned.value(instance) / 9
    assert scheme.sparsify(instance, assigned, Run(seed=1)) == [*rejected, accepted]
    assert scheme.sparsify(instance, reference, Run()) == []


def test_inexact_counts_go_through_the_whole_reduction():
    instance, reference = overfull()
    trace = scheme.from_guess(instance, scheme.read_guess(instance, reference), Run())
    assert instance.problem.value(trace.policy) > 0


def test_the_predicates_refuse_what_is_false_and_skip_what_does_not_apply():
    trace, ledger = traced(KNOWN_GAP), Ledger()
    instance, guess, reference = trace.instance, trace.guess, trace.blocking.monotone
    worse = replace(reference, blocks=((0,), (1,), ()))
    with pytest.raises(ClaimViolation, match="CDF"):
        lemmas.corollary_5_3(ledger, instance, guess, worse)
    with pytest.raises(ClaimViolation, match="repeats"):
        lemmas.feasible_on_every_path(ledger, instance, replace(reference, blocks=((0,), (0,), (2,))))
    with pytest.raises(ClaimViolation, match="longer than k"):
        lemmas.feasible_on_every_path(ledger, instance, replace(reference, blocks=((0,), (1, 2), ())))
    with pytest.raises(ClaimViolation, match="meets each demand"):
        assignment = scheme.to_assignment(instance, guess, worse)
        lemmas.lemma_5_2(ledger, instance, guess, reference, trace.santa.types.problem, assignment)
    lemmas.lemma_5_1(ledger, instance, guess, reference, worse)
    assert ledger.tallies()["lemma-5.1"].skipped == 1


@pytest.mark.parametrize(
    "change",
    [{"eps": Rational(2, 5)}, {"delta_squared": Rational(1, 2)}, {"theta": -TENTH}, {"phi": Rational(1)}],
)
def test_bad_parameters_are_refused(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(COARSE, **change)


def test_bad_epsilons_and_structures_are_refused():
    with pytest.raises(InputError, match="positive epsilon"):
        solve(KNOWN_GAP, method="scheme")
    with pytest.raises(InputError, match="epsilon"):
        Parameters.for_epsilon(Rational(2))
    with pytest.raises(InputError, match="not later"):
        Structure(((0, None),))
