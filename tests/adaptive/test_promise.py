"""What the guess and the loads of a run promise, and that every run ends with its guarantee."""

import pytest

from exactstoch import AdaptiveProbeMax, Distribution, Ledger, Rational, Run, check_trace, solve
from exactstoch.adaptive import lemmas, reference, scheme
from exactstoch.claims import NO_REFERENCE
from exactstoch.santa.problem import Assignment
from tests.adaptive.instances import KNOWN_GAP, prizes, shaped
from tests.adaptive.test_from_point import RARE, traced
from tests.families import FAMILIES
from tests.support import certified

COIN, HAIR = Distribution({0: "1/2", 4: "1/2"}), Rational(1, 1000)
FOUR_PRIZES = AdaptiveProbeMax(
    [
        Distribution({0: odds - 1, prize: 1}, normalize=True)
        for prize, odds in ((20, 2), (800, 100), (24, 2), (90, 10))
    ],
    3,
)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_run_and_its_trace_promise_most_of_the_bound(name):
    result, trace = traced(shaped(name, 40, 6), guesses="relaxation")
    assert result.bound / 2 <= result.details.promised <= result.value
    assert result.claims["lemma-5.1"].held and result.claims["corollary-5.3"].held
    assert check_trace(trace).details.promised == result.details.promised


@pytest.mark.parametrize("guesses", ["relaxation", "exhaustive", "guided"])
def test_the_printed_bound_counts_as_skipped_without_a_reference(guesses):
    details = traced(KNOWN_GAP, guesses=guesses)[0].details
    skipped = {entry.claim for entry in details.unchecked if entry.reason == NO_REFERENCE}
    assert ({"lemma-5.1", "lemma-5.2"} <= skipped) == (guesses != "guided") and details.promised > 0


def test_at_the_proofs_parameters_the_promise_is_at_least_the_printed_one():
    instance = scheme.discretise(KNOWN_GAP, scheme.Parameters.for_epsilon("1/10"))
    trace = scheme.from_reference(instance, solve(KNOWN_GAP).solution, Run())
    assert trace.promise.value >= instance.parameters.promise(Rational(8, 5), instance.estimate)


@pytest.mark.parametrize(("places", "wanted"), [((0, 0, None), 3), ((0, None, None), 2), ((0, None, 0), 3)])
def test_a_missed_demand_lowers_the_promise_and_a_surplus_adds_nothing(places, wanted):
    problem = AdaptiveProbeMax([COIN, COIN, Distribution({4: 1})], 2)
    instance = scheme.discretise(problem, scheme.Parameters.for_epsilon("1/10"))
    guess = scheme.read_guess(instance, scheme.BlockPolicy(scheme.Structure(((None, None),)), ((0, 1),)))
    program, policy = scheme.santa_instance(instance, guess), scheme.to_blocks(guess, Assignment(places))
    assert wanted - HAIR < lemmas.keeps_promise(Ledger(), instance, guess, program, policy).value <= wanted


def test_a_trace_that_drops_variables_is_promised_less():
    result, trace = traced(RARE, guesses="relaxation")
    trace.update(blocks=[[] for _ in trace["blocks"]], solution={"policy": []})
    assert check_trace(trace).details.promised == 0 < result.details.promised


def test_where_the_relaxation_gives_out_the_run_turns_to_a_reference_and_says_so():
    result, trace = traced(FOUR_PRIZES, guesses="relaxation", epsilon="1/50")
    assert (result.value, result.details.last_resort) == (Rational(14251, 500), "guided")
    assert check_trace(trace).details.promised == result.details.promised >= Rational(49, 50) * result.bound
    assert traced(FOUR_PRIZES, guesses="relaxation")[0].details.last_resort is None


def test_small_instances_all_end_within_epsilon():
    resorts = set()
    for seed in range(60):
        problem, epsilon = prizes(seed), Rational(1, (50, 500)[seed % 2])
        result = certified(problem, method="scheme", guesses="relaxation", epsilon=epsilon)
        assert result.status != "undecided" and result.value >= (1 - epsilon) * reference.optimum(problem)
        resorts.add(result.details.last_resort)
    assert resorts == {None, "guided"}
