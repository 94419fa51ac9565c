"""The schemes for prophets and Pandora, from end to end and step by step."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Budget, Distribution, InputError, Pandora, Prophets, Rational, Run, Tally, solve
from exactstoch.pandora import reference as pandora_reference
from exactstoch.pandora import scheme as pandora_scheme
from exactstoch.prophets import reference, scheme
from exactstoch.prophets.lemmas import GUARANTEE
from exactstoch.prophets.problem.stopping import StoppingPolicy
from tests import families
from tests.support import awkward_variables, certified, close_variables

SECTION_3 = {"theorem-3.1", "lemma-3.2", "corollary-3.3", "claim-3.4", "claim-3.5"}
SECTION_6 = {"theorem-6.1", "claim-6.2", "claim-6.3"}
TENTH = Rational(1, 10)


def boxes_of(name):
    laws = families.family(name, 8)
    return Pandora(laws, [law.mean * Rational(j, 25) for j, law in enumerate(laws)])


def optimum(problem):
    return (pandora_reference if isinstance(problem, Pandora) else reference).optimum(problem)


def by_scheme(problem, guesses="optimum", **options):
    return certified(problem, method="scheme", guesses=guesses, **{"epsilon": TENTH, **options})


def held(result):
    return {claim for claim, tally in result.claims.items() if tally.held}


@pytest.mark.parametrize("family", families.FAMILIES)
@pytest.mark.parametrize("with_costs", [False, True], ids=["prophets", "pandora"])
def test_guesses_from_the_optimum_keep_the_promise_and_hold_every_claim(family, with_costs):
    boxes = boxes_of(family)
    problem = boxes if with_costs else Prophets(boxes.variables)
    result = by_scheme(problem)
    assert result.bound == optimum(problem)
    assert result.value >= (1 - TENTH) * result.bound
    assert (result.details.guesses_tried, result.details.stopped) == (1, "proved within epsilon")
    assert held(result) >= SECTION_3 | {"theorem-2.1", "lemma-2.2"} | (SECTION_6 if with_costs else set())


@given(awkward_variables(negative=True), st.sampled_from(["optimum", "guided"]), st.data())
def test_awkward_instances_are_within_epsilon(variables, guesses, data):
    costs = [data.draw(st.sampled_from([0, "1/2", 2, 200])) for _ in variables]
    for problem in (Prophets(variables), Pandora(variables, costs)):
        result = by_scheme(problem, guesses)
        assert result.status in ("optimal", "approximate")
        assert result.bound >= optimum(problem) >= result.value >= (1 - TENTH) * optimum(problem)


@pytest.mark.parametrize("guesses", ["optimum", "guided", "exhaustive"])
@pytest.mark.parametrize("variables", [[], [Distribution({0: 1})], [Distribution({-3: "1/2", 0: "1/2"})]])
def test_an_instance_that_is_worth_nothing_needs_no_guess(variables, guesses):
    result = by_scheme(Prophets(variables), guesses)
    assert (result.status, result.value) == ("optimal", 0)


def test_guided_guesses_prove_the_promise_beyond_the_reach_of_the_reference():
    variables = close_variables(40, seed=1)
    for problem in (Prophets(variables), Pandora(variables, [j % 4 for j in range(40)])):
        result = by_scheme(problem, "guided")
        assert result.status in ("optimal", "approximate")
        assert held(result) >= SECTION_3


def test_the_order_comes_from_the_guess_and_not_from_the_reference():
    # These two orders have the same guess: the long shots share a stable bucket.
    shots = [Distribution({0: "999/1000", prize: "1/1000"}) for prize in (300, 500)]
    problem = Prophets([*shots, Distribution({0: "1/2", 200: "1/2"})])
    one, other = (
        scheme.from_reference(problem, order, scheme.Parameters("1/10"), Run())
        for order in ((2, 0, 1), (2, 1, 0))
    )
    assert one.guess == other.guess
    assert one.buckets != other.buckets
    assert one.order == other.order


def test_the_steps_can_be_run_one_by_one():
    problem = Prophets([Distribution({0: "1/2", 100: "1/2"}), Distribution({1: 1}), Distribution({-1: 1})])
    buckets = scheme.partition(problem, (2, 0, 1), TENTH)
    assert buckets.members == ((1,), (0,), (2,))
    assert buckets.base_values == (0, 1, Rational(101, 2), Rational(101, 2))
    guess = scheme.read_guess(buckets, TENTH)
    assert (guess.estimate, guess.unit) == (48, Rational(12, 25))
    assert [x / guess.unit for x in guess.bases + guess.deltas] == [0, 2, 105, 2, 103, 0]
    instance = scheme.santa_instance(problem, guess)
    assert [machine.capacity for machine in instance.machines] == [None, 1, None]
    assert instance.jobs[0].loads[1] == ((100 - guess.bases[1]) / 2,)
    trace = scheme.from_guess(problem, guess, Run())
    assert (trace.buckets, trace.instance) == (None, instance)
    assert trace.placement == scheme.place(guess, trace.santa.assignment)
    assert sorted(trace.order) == [0, 1, 2]
    assert problem.value(StoppingPolicy(trace.order)) == Rational(101, 2)


def test_a_coarse_delta_makes_small_jobs_that_the_lp_may_exchange():
    shots = [Distribution({0: "9999/10000", 100 + j: "1/10000"}) for j in range(60)]
    problem, run = Prophets(shots), Run()
    trace = scheme.from_reference(problem, range(60), scheme.Parameters("1/2", delta="1/8"), run)
    assert trace.santa.types.parameters.delta == Rational(1, 8)
    assert any(quota.small_loads for quota in trace.santa.guess.values())
    assert trace.placement != trace.buckets.members
    assert run.ledger.tallies()["corollary-3.3"].held > 1


def test_a_guess_that_asks_too_much_gives_nothing():
    guess = scheme.Guess(TENTH, Rational(2), (Rational(0),) * 3, (Rational(0), Rational(2), Rational(0)))
    assert scheme.from_guess(Prophets([Distribution({1: 1})] * 5), guess, Run()) is None


@settings(max_examples=200)
@given(st.integers(1, 10**9), st.integers(1, 10**9), st.integers(2, 80))
def test_an_estimate_is_within_eps_below(numerator, denominator, inverse):
    value, eps = Rational(numerator, denominator), Rational(1, inverse)
    assert (1 - eps) * value < scheme.read_estimate(value, eps) <= value


@pytest.mark.parametrize(("epsilon", "eps"), [("1/10", 70), ("0.3", 24), (1, 7)])
def test_eps_is_the_coarsest_that_keeps_epsilon(epsilon, eps):
    assert scheme.Parameters.for_epsilon(epsilon) == scheme.Parameters(Rational(1, eps))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: scheme.Parameters("2/5"), "one of 1/2"),
        (lambda: scheme.Parameters(1), "one of 1/2"),
        (lambda: scheme.Parameters("-1/3"), "one of 1/2"),
        (lambda: scheme.approximate(Prophets([]), Run()), "above 0"),
        (lambda: scheme.Guess(TENTH, TENTH, (TENTH,) * 2, (TENTH,) * 2), "2K"),
        (lambda: scheme.Guess(TENTH, TENTH, (TENTH,), ()), "2K"),
        (lambda: scheme.partition(Prophets([]), (), TENTH), "worth 0"),
        (lambda: solve(Prophets([]), method="scheme"), "positive epsilon"),
    ],
)
def test_bad_arguments_say_what_to_give(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


@pytest.mark.parametrize("guesses", ["optimum", "guided", "exhaustive"])
def test_a_time_limit_of_zero_gives_a_true_interval(guesses):
    problem = boxes_of("rare")
    result = by_scheme(problem, guesses, time_limit=0)
    assert (result.status, result.details.stopped) == ("undecided", "time limit")
    assert result.value <= optimum(problem) <= result.bound


def test_the_instance_of_step_3_counts_against_the_memory_limit():
    problem, run = Prophets(close_variables(8, seed=0)), Run(epsilon=TENTH, budget=Budget(memory_mib=0))
    assert scheme.approximate(problem, run).details.stopped == "memory limit"


def test_the_same_seed_gives_the_same_certificate():
    first, again = (by_scheme(boxes_of("three-point"), "guided", seed=5).certificate() for _ in range(2))
    assert first == again


def test_pandora_takes_the_inner_parameters_of_prophets():
    problem, run = boxes_of("longshot"), Run(epsilon=TENTH, guesses="optimum")
    bracket = pandora_scheme.approximate(problem, run, scheme.Parameters("1/2"))
    assert bracket.value == problem.value(bracket.solution) > 0
    assert run.ledger.statements("theorem-3.1")[GUARANTEE] == Tally(vacuous=1)
