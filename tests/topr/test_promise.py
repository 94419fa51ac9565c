"""What the guess and the loads of a run promise, and one whole chain at the proofs' own delta."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, Rational, Run, Subset, TopR, check_trace
from exactstoch.claims import NO_REFERENCE
from exactstoch.santa.problem import Assignment
from exactstoch.topr import lemmas, lemmas_large_r, scheme
from exactstoch.topr.paper_large_r import Relaxation
from exactstoch.topr.poisson import value_by_means
from exactstoch.topr.problem import expected_top_sum
from exactstoch.topr.scheme import Grid, Pool, Profile
from tests.families import FAMILIES, family
from tests.support import awkward_variables
from tests.topr.test_from_point import traced
from tests.topr.test_paper_large_r import FRACTIONAL

ZERO, TENTH = Rational(0), Rational(1, 10)
COIN = Distribution({0: "1/2", 4: "1/2"})


def promised(problem, grid, guess, pool, places):
    program = scheme.santa_instance(problem, grid, guess, pool=pool)
    return lemmas.promise(grid, guess, pool, program.loads(Assignment(places))).value


@pytest.mark.parametrize("name", FAMILIES)
def test_a_run_and_its_trace_promise_most_of_the_bound(name):
    result, trace = traced(TopR(family(name, 60), 10, 3), guesses="relaxation")
    assert result.bound / 2 <= result.details.promised <= result.value
    assert check_trace(trace).details.promised == result.details.promised


@pytest.mark.parametrize("guesses", ["relaxation", "exhaustive", "guided"])
def test_the_printed_bound_counts_as_skipped_without_a_reference(guesses):
    details = traced(TopR(family("longshot", 6), 3, 2), guesses=guesses, epsilon=TENTH)[0].details
    skipped = {entry.claim for entry in details.unchecked if entry.reason == NO_REFERENCE}
    assert ("lemma-6.4" in skipped) == (guesses != "guided") and details.promised > 0


@pytest.mark.parametrize(
    ("places", "wanted"), [((0, None, None), 2), ((None, 0, None), 1), ((None, None, 0), 2)]
)
def test_a_missed_demand_lowers_the_promise_and_a_surplus_adds_nothing(places, wanted):
    problem = TopR([COIN, Distribution({0: "3/4", 4: "1/4"}), Distribution({4: 1})], 1, 1)
    grid = Grid.of(problem, Rational(4), TENTH)
    assert promised(problem, grid, [grid.profile(COIN)], None, places) == wanted


def test_the_promise_needs_no_good_estimate():
    problem = TopR([Distribution({1000: 1})] * 2, 2, 1)
    grid = Grid.of(problem, Rational(1), TENTH)
    guess = scheme.read_guess(problem, grid, Subset((0, 1)))
    assert promised(problem, grid, guess, None, (0, 1)) == Rational(10 + 1980, 1 + 198)


def test_where_poisson_counts_would_take_too_long_the_means_promise_nearly_as_much(monkeypatch):
    problem = TopR([COIN] * 200, 200, 100)
    arguments = problem, Grid.of(problem, Rational(400), TENTH), [], Pool({Rational(4): Rational(100)}, ZERO)
    exact = promised(*arguments, (0,) * 200)
    monkeypatch.setattr(lemmas, "_MOST_WORK", 0)
    assert promised(*arguments, (0,) * 200) == 380 < exact < 385


@settings(max_examples=60)
@given(awkward_variables(), st.integers(0, 6))
def test_the_means_never_promise_more_than_the_value(variables, r):
    assert value_by_means(Pool.of(Profile(x, ZERO) for x in variables), r) <= expected_top_sum(variables, r)


def test_large_r_is_promised_what_its_draw_has_of_the_lp_solution():
    result, trace = traced(FRACTIONAL, epsilon="1/2")
    assert result.value / 2 < result.details.promised < result.value
    checked = check_trace(trace).details
    assert (checked.promised, checked.unchecked) == (result.details.promised, ())
    empty = check_trace({**trace, "draws": [[]], "solution": {"subset": []}}).details
    assert empty.promised == 0 and "falls short" in empty.unchecked[0].reason
    run = Run()
    scheme.by_rounding(FRACTIONAL, Rational(1, 4), run)
    assert run.ledger.statements("lemma-6.5")["M(S) >= what its sums of tails promise"].held


def test_a_whole_chain_at_the_proofs_delta_with_a_fractional_lp_skips_nothing():
    """The tiny variables are small jobs even at that delta, so the LP and the coins choose among them."""
    tiny = Distribution({0: 3_999_999, 8: 1}, normalize=True)
    problem = TopR([Distribution({0: "9/10", 8: "1/10"}), *[tiny] * 14_000], 13_001, 1)
    grid = Grid.of(problem, Rational(4, 5), scheme.Parameters.for_epsilon("9/10", 1).eps)
    run = Run()
    trace = scheme.from_reference(problem, grid, Subset(range(13_001)), run, pooled=True)
    assert trace.santa.types.calibrated and trace.santa.fractional == 14_000 and trace.santa.coins
    tallies = run.ledger.tallies()
    assert not run.ledger.unchecked()
    assert all(
        tallies[claim].held for claim in ("theorem-2.1", "lemma-2.2", "lemma-2.3", "claim-2.4", "lemma-6.4")
    )
    assert trace.promise.value >= (1 - 6 * grid.eps) * grid.estimate > 0


def test_with_large_r_a_load_beyond_its_demand_is_promised_nothing():
    problem = TopR([Distribution({10: 1})] * 4, 4, 4)
    half = Relaxation((Rational(1, 2),) * 4, ((Rational(1, 2),),) * 4, Rational(20))
    values = [lemmas_large_r.promise(problem, half, Subset(range(size))).value for size in (1, 2, 4)]
    assert values[0] < values[1] == values[2] <= 20
