"""The Top-r scheme for small r, with each source of guesses."""

from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, TopR, solve
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.probemax.problem import Subset
from exactstoch.topr import reference, scheme
from proofs_check.errata.topr import union_of_parts
from tests.families import FAMILIES, family
from tests.probemax.test_scheme import JACKPOT, TENTH, by_scheme
from tests.support import DIE, awkward_variables, close_variables


def grid_of(problem, eps):
    return scheme.estimate_grid(problem, scheme.Parameters(eps))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_guess_of_the_optimum_gives_a_set_within_epsilon(name):
    problem = TopR(family(name, 8), 4, 2)
    result = by_scheme(problem, "optimum")
    assert result.bound == reference.optimum(problem)
    assert result.value >= (1 - TENTH) * result.bound
    assert (result.details.guesses_tried, result.details.stopped) == (1, "proved within epsilon")
    assert all(result.claims[claim].held for claim in ("lemma-6.4", "theorem-2.1", "lemma-2.2"))


@settings(max_examples=90)
@given(
    awkward_variables(max_size=5),
    st.integers(0, 6),
    st.sampled_from([0, 1, 2, 3, 7, 2000]),
    st.sampled_from(["optimum", "guided", "exhaustive"]),
)
def test_awkward_instances_are_within_epsilon(variables, k, r, guesses):
    problem = TopR(variables, k, r)
    result = by_scheme(problem, guesses)
    assert result.status in ("optimal", "approximate")
    assert result.value >= (1 - TENTH) * reference.optimum(problem)


def test_every_statement_is_held_and_not_merely_vacuous():
    ledger = Ledger()
    problem = TopR([DIE, JACKPOT, DIE, DIE], 3, 2)
    scheme.approximate(problem, Run(epsilon=TENTH, guesses="optimum", ledger=ledger))
    statements = ledger.statements("lemma-6.4")
    assert len(statements) == 11
    assert [text for text, tally in statements.items() if not tally.held or tally.skipped] == []


@pytest.mark.parametrize("name", FAMILIES)
def test_guided_proves_a_hundred_variables_within_epsilon(name):
    assert by_scheme(TopR(family(name, 100), 10, 3), "guided").status in ("optimal", "approximate")


def test_the_set_comes_from_the_guess_and_not_from_the_reference():
    problem = TopR([DIE] * 6, 2, 2)
    grid = grid_of(problem, "1/50")
    first, last = (scheme.from_reference(problem, grid, Subset(s), Run()) for s in ((0, 1), (4, 5)))
    assert (first.guess, first.subset) == (last.guess, last.subset)
    assert first.santa.types.problem == scheme.santa_instance(problem, grid, first.guess)


def test_a_guess_that_needs_one_variable_twice_gives_nothing():
    problem = TopR([DIE, Distribution({1: 1})], 2, 2)
    grid = grid_of(problem, "1/10")
    assert scheme.from_guess(problem, grid, scheme.read_guess(problem, grid, Subset((0,))) * 2, Run()) is None


def test_a_prize_above_the_support_is_not_lost():
    problem = TopR([Distribution({1: 1}), JACKPOT], 1, 1)
    grid = grid_of(problem, "1/10")
    (guessed,) = guess = scheme.read_guess(problem, grid, Subset((1,)))
    assert guessed.law.mean == 0 < guessed.excess
    assert scheme.from_guess(problem, grid, guess, Run()).subset == Subset((1,))


@pytest.mark.parametrize("eps", ["1/2", "1/3", "1/20"])
def test_the_grid_holds_the_guess_of_the_optimum_and_of_each_set_once(eps):
    problem = TopR([*close_variables(3, seed=0), DIE, DIE, JACKPOT], 3, 2)
    grid = grid_of(problem, eps)

    def multiset(guess):
        return frozenset(Counter(guess).items())

    listed = list(map(multiset, scheme.grid_guesses(problem, grid)))
    read = {multiset(scheme.read_guess(problem, grid, Subset(s))) for s in combinations(range(6), 3)}
    assert multiset(scheme.read_guess(problem, grid, solve(problem).solution)) in listed
    assert Counter(listed) == Counter(read)
    assert len(listed) <= scheme.profile_count(problem, grid) ** grid.k


@pytest.mark.parametrize("eps", ["1/3", "1/30"])
def test_exhaustive_runs_to_its_end(eps):
    problem = TopR(close_variables(5, seed=2), 3, 2)
    run, parameters = Run(epsilon=TENTH, guesses="exhaustive"), scheme.Parameters(eps)
    bracket = scheme.approximate(problem, run, parameters, whole_grid=True)
    assert (bracket.details.stopped, bracket.details.grid_size[-2:]) == ("no guess is left", "^3")
    assert bracket.details.guesses_tried > 1
    assert bracket.value > max(0, (1 - 6 * parameters.eps) * reference.optimum(problem))


@pytest.mark.parametrize("guesses", ["optimum", "guided", "exhaustive"])
@pytest.mark.parametrize(("limit", "r"), [("time", 2), ("memory", 2), ("time", 2000), ("memory", 2000)])
def test_a_limit_leaves_a_true_interval(guesses, limit, r):
    problem = TopR(family("longshot", 6), 3, r)
    result = by_scheme(problem, guesses, **{f"{limit}_limit": 0})
    assert (result.status, result.details.stopped) == ("undecided", f"{limit} limit")
    assert result.value <= reference.optimum(problem) <= result.bound


def test_the_regime_and_eps_follow_from_epsilon_and_r():
    assert scheme.Parameters.for_epsilon(TENTH, 1000) == scheme.Parameters("1/80")
    assert scheme.Parameters.for_epsilon(TENTH, 1001) == scheme.Parameters("1/20", large_r=True)
    with pytest.raises(InputError, match="epsilon is 0"):
        scheme.approximate(TopR([DIE], 1, 1), Run())


def test_case_one_as_printed_spends_an_equal_share_on_each_part():
    problem, parts = TopR(close_variables(30, seed=0), 8, 2), []

    def best(part):
        parts.append(part)
        return solve(part).solution

    union = union_of_parts(problem, Rational(1, 2), best)
    assert [part.k for part in parts] == [2] * 4
    assert Counter(x for part in parts for x in part.variables) == Counter(problem.variables)
    expected = [part.variables[j] for part in parts for j in solve(part).solution.subset]
    assert Counter(problem.variables[j] for j in union.subset) == Counter(expected)
