"""The grid of guesses: pruning must keep the guess of every order."""

from itertools import permutations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactstoch import Budget, Distribution, Pandora, Prophets, Rational, Run
from exactstoch.pandora import reference as pandora_reference
from exactstoch.pandora import scheme as pandora_scheme
from exactstoch.prophets import reference, scheme
from exactstoch.prophets.problem.stopping import StoppingPolicy
from tests.support import awkward_variables, close_variables

TINY = [Distribution({4: 1}), Distribution({0: "9/10", 40: "1/10"}), Distribution({0: "1/2", 7: "1/2"})]


def begins(guess, whole):
    size = len(guess.bases)
    return guess.bases == whole.bases[:size] and guess.deltas[:-1] == whole.deltas[: size - 1]


def value(problem, order):
    return problem.value(StoppingPolicy(tuple(order)))


@settings(max_examples=100)
@given(awkward_variables(negative=True), st.integers(2, 20), st.data())
def test_the_guess_of_any_order_is_in_the_grid(variables, inverse, data):
    problem, eps = Prophets(variables), Rational(1, inverse)
    order = data.draw(st.permutations(range(len(variables))))
    assume(value(problem, order) > 0)
    read = scheme.read_guess(scheme.partition(problem, order, eps), eps)
    assert read in scheme.guesses_at(problem, eps, read.estimate, lambda guess: begins(guess, read))


@given(awkward_variables(negative=True), st.integers(2, 20))
def test_the_estimate_of_the_optimum_is_among_the_estimates(variables, inverse):
    problem, eps = Prophets(variables), Rational(1, inverse)
    estimates = list(scheme.estimates(problem, eps))
    if optimum := reference.optimum(problem):
        assert scheme.read_estimate(optimum, eps) in estimates
    assert len(estimates) == len(set(estimates)) == (inverse + 1 if optimum else 0)


@pytest.mark.parametrize(
    "problem", [Prophets(TINY), Pandora(TINY, [1, 1, 0]).capped], ids=["prophets", "pandora"]
)
def test_the_guess_of_the_optimum_is_in_the_grid_and_the_stated_size_covers_it(problem):
    eps = Rational(1, 3)
    best = max(permutations(range(3)), key=lambda order: value(problem, order))
    grid = [guess for x in scheme.estimates(problem, eps) for guess in scheme.guesses_at(problem, eps, x)]
    assert scheme.read_guess(scheme.partition(problem, best, eps), eps) in grid
    # 4 estimates, 1 to 3 jumps, and 14 points for each of the two numbers of a bucket.
    assert len(grid) == len(set(grid)) < scheme.grid_size(problem, eps) == 4 * (14**6 + 14**10 + 14**14)


@pytest.mark.parametrize(
    ("problem", "approximate", "optimum"),
    [
        (Prophets(TINY[:2]), scheme.approximate, reference.optimum),
        (Pandora(TINY[:2], [1, 1]), pandora_scheme.approximate, pandora_reference.optimum),
    ],
    ids=["prophets", "pandora"],
)
def test_the_grid_of_a_tiny_instance_is_walked_to_its_end(problem, approximate, optimum):
    notices = []
    run = Run(epsilon=Rational(1, 10), guesses="exhaustive", budget=Budget(listener=notices.append))
    bracket = approximate(problem, run, scheme.Parameters("1/8"), whole_grid=True)
    assert (bracket.details.stopped, bracket.value) == ("no guess is left", optimum(problem))
    assert bracket.details.guesses_tried > 20
    assert any(bracket.details.grid_size in notice.activity for notice in notices if notice.notice)
    statements = run.ledger.statements("theorem-3.1")
    assert [tally.held for text, tally in statements.items() if "grid" in text] == [1, 1]


@settings(max_examples=8)
@given(awkward_variables(max_size=3))
def test_the_walk_tries_the_demands_of_the_optimum(variables):
    problem, parameters = Prophets(variables), scheme.Parameters("1/3")
    assume(reference.optimum(problem) > 0)
    best = max(permutations(range(len(variables))), key=lambda order: value(problem, order))
    read = scheme.read_guess(scheme.partition(problem, best, parameters.eps), parameters.eps)

    def demands(guess):
        return [(i % 2, guess.bases[i], delta) for i, delta in enumerate(guess.deltas) if delta]

    traces = scheme.exhaustive(problem, parameters, Run())
    assert any(trace is not None and demands(trace.guess) == demands(read) for trace in traces)


def test_a_limit_ends_the_walk_as_undecided_after_the_size_is_announced():
    def listen(progress):
        reports.append(progress)
        if progress.activity == "5 guesses tried":
            budget.interrupt()

    reports, budget = [], Budget(listener=listen)
    problem = Prophets(close_variables(8, seed=2))
    run = Run(epsilon=Rational(1, 10**4), guesses="exhaustive", budget=budget)
    bracket = scheme.approximate(problem, run)
    assert bracket.status(run.epsilon) == "undecided"
    assert (bracket.details.stopped, bracket.details.guesses_tried) == ("interrupted", 5)
    assert bracket.value <= reference.optimum(problem) <= bracket.bound
    activities = [report.activity for report in reports if "guesses" in report.activity]
    assert activities[0].startswith("the grid holds about 10^")
