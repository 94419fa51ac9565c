"""The ProbeMax scheme from end to end, with each source of guesses."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, ProbeMax, solve
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.probemax import reference, scheme
from exactstoch.probemax.problem import Subset
from tests.families import FAMILIES, family
from tests.support import DIE, awkward_variables, certified, close_variables

TENTH = Rational(1, 10)
CLAIMS = ("lemma-4.1", "lemma-4.2", "corollary-4.3")
JACKPOT = Distribution({0: "99999/100000", 400_000: "1/100000"})


def by_scheme(problem, guesses, **options):
    return certified(problem, method="scheme", guesses=guesses, epsilon=TENTH, **options)


def prepared(problem, eps):
    return scheme.preprocess(problem.variables, scheme.greedy_estimate(problem), scheme.Parameters(eps))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_guess_of_the_optimum_gives_a_set_within_epsilon(name):
    problem = ProbeMax(family(name, 8), 3)
    result = by_scheme(problem, "optimum")
    assert result.bound == reference.optimum(problem)
    assert result.value >= (1 - TENTH) * result.bound
    assert (result.details.guesses_tried, result.details.stopped) == (1, "proved within epsilon")
    assert all(result.claims[claim].held for claim in (*CLAIMS, "theorem-2.1", "lemma-2.2"))


@settings(max_examples=90)
@given(awkward_variables(), st.integers(0, 7), st.sampled_from(["optimum", "guided", "exhaustive"]))
def test_awkward_instances_are_within_epsilon(variables, k, guesses):
    problem = ProbeMax(variables, k)
    result = by_scheme(problem, guesses)
    assert result.status in ("optimal", "approximate")
    assert result.value >= (1 - TENTH) * reference.optimum(problem)


def test_every_statement_is_held_and_not_merely_vacuous():
    ledger = Ledger()
    scheme.approximate(ProbeMax([DIE, JACKPOT, DIE], 2), Run(epsilon=TENTH, guesses="optimum", ledger=ledger))
    statements = {text: tally for claim in CLAIMS for text, tally in ledger.statements(claim).items()}
    assert len(statements) == 19
    assert [text for text, tally in statements.items() if not tally.held or tally.skipped] == []


@pytest.mark.parametrize("name", FAMILIES)
def test_guided_proves_two_hundred_variables_within_epsilon(name):
    assert by_scheme(ProbeMax(family(name, 200), 10), "guided").status in ("optimal", "approximate")


def test_the_set_comes_from_the_guess_and_not_from_the_reference():
    problem = ProbeMax([DIE] * 6, 2)
    instance = prepared(problem, "1/100")
    first, last = (scheme.from_reference(problem, instance, Subset(s), Run()) for s in ((0, 1), (4, 5)))
    assert (first.guess, first.subset) == (last.guess, last.subset)
    assert first.santa.lp_solution and first.santa.types.problem == scheme.santa_instance(
        problem, instance, first.guess
    )


def test_a_guess_alone_is_enough():
    problem = ProbeMax(close_variables(7, seed=1), 3)
    instance, best = prepared(problem, "1/200"), solve(problem).solution
    trace = scheme.from_guess(problem, instance, scheme.read_guess(problem, instance, best), Run())
    assert problem.value(trace.subset) >= (1 - 16 * instance.eps) * problem.value(best)


def test_a_guess_that_no_set_meets_gives_nothing():
    problem = ProbeMax([DIE, DIE], 1)
    instance = prepared(problem, "1/10")
    guess = scheme.read_guess(ProbeMax([DIE, DIE], 2), instance, Subset((0, 1)))
    assert scheme.from_guess(problem, instance, guess, Run()) is None


@pytest.mark.parametrize("name", FAMILIES)
def test_exhaustive_needs_no_reference(name):
    problem = ProbeMax(family(name, 8, seed=1), 3)
    result = by_scheme(problem, "exhaustive")
    assert result.value >= (1 - TENTH) * reference.optimum(problem)
    assert result.details.grid_size.startswith("about 10^")


@pytest.mark.parametrize("eps", ["1/3", "1/24"])
def test_exhaustive_runs_to_its_end(eps):
    problem = ProbeMax(close_variables(5, seed=2), 2)
    run, parameters = Run(epsilon=TENTH, guesses="exhaustive"), scheme.Parameters(eps)
    bracket = scheme.approximate(problem, run, parameters, whole_grid=True)
    assert bracket.details.stopped == "no guess is left"
    assert bracket.details.guesses_tried > 1
    assert bracket.value > max(0, (1 - 16 * parameters.eps) * reference.optimum(problem))


def test_exhaustive_gives_the_size_first_and_ends_undecided_at_a_limit():
    notices = []

    def stop_at_the_notice(progress):
        if progress.notice:
            notices.append(progress.activity)
            budget.interrupt()

    budget = Budget(listener=stop_at_the_notice)
    run = Run(epsilon=TENTH, guesses="exhaustive", budget=budget)
    bracket = scheme.approximate(ProbeMax(family("plain", 8), 3), run)
    assert notices == [f"the grid holds {bracket.details.grid_size} guesses before pruning"]
    assert (bracket.status(TENTH), bracket.details.guesses_tried) == ("undecided", 0)


@pytest.mark.parametrize("guesses", ["optimum", "guided", "exhaustive"])
@pytest.mark.parametrize("limit", ["time", "memory"])
def test_a_limit_leaves_a_true_interval(guesses, limit):
    problem = ProbeMax(family("longshot", 8), 3)
    result = by_scheme(problem, guesses, **{f"{limit}_limit": 0})
    assert (result.status, result.details.stopped) == ("undecided", f"{limit} limit")
    assert result.value <= reference.optimum(problem) <= result.bound


def test_the_same_seed_gives_the_same_result():
    problem = ProbeMax(family("rare", 30), 4)
    assert by_scheme(problem, "guided", seed=3).to_json() == by_scheme(problem, "guided", seed=3).to_json()


def test_epsilon_zero_is_a_usage_error():
    with pytest.raises(InputError, match="epsilon"):
        solve(ProbeMax([DIE], 1), method="scheme")
    with pytest.raises(InputError, match="epsilon is 0"):
        scheme.approximate(ProbeMax([DIE], 1), Run())


def test_the_inner_parameters_follow_from_epsilon():
    parameters = scheme.Parameters.for_epsilon(TENTH)
    assert (parameters.eps, parameters.delta) == (Rational(1, 214), Rational(1, 6 * 214**3))


@pytest.mark.parametrize("eps", [0, 1, "2/5", "-1/2"])
def test_an_inner_eps_must_be_a_unit_fraction(eps):
    with pytest.raises(InputError, match="1/2, 1/3"):
        scheme.Parameters(eps)
