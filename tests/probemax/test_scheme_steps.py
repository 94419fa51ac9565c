"""The steps of the ProbeMax scheme, one at a time."""

from itertools import combinations
from math import prod

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, ProbeMax, solve
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.errors import InfeasibleSolution
from exactstoch.probemax import lemmas, reference, scheme
from exactstoch.probemax.paper import demand, law_of_maximum, load, load_vector
from exactstoch.probemax.problem import Subset
from tests.probemax.test_scheme import JACKPOT, prepared
from tests.support import DIE, awkward_law, awkward_variables, close_variables

# Some sets have a light value, and others have none.
TINY_GRID = ProbeMax(
    [
        Distribution({6: 1}),
        Distribution({0: "1/8", 6: "7/8"}),
        Distribution({0: "1/2", 9: "1/2"}),
        Distribution({0: "3/4", 20: "1/4"}),
    ],
    3,
)


def every_set(problem):
    indices = range(len(problem.variables))
    return [Subset(subset) for size in range(problem.k + 1) for subset in combinations(indices, size)]


@settings(max_examples=40)
@given(awkward_variables(), st.integers(1, 3), st.integers(2, 30))
def test_preprocessing_meets_the_assumptions(variables, k, q):
    problem = ProbeMax(variables, k)
    assume(optimum := reference.optimum(problem))
    instance = prepared(problem, Rational(1, q))
    assert Rational(63, 100) * optimum <= instance.estimate <= optimum
    assert all(level % instance.step == 0 and level <= instance.top for level in instance.levels)
    assert all(variable.cdf(ZERO) >= instance.eps for variable in instance.variables)


def test_capping_keeps_the_expectation_of_large_values():
    capped = scheme.cap_large_values(JACKPOT, Rational(100))
    assert (capped.values, capped.mean) == ((0, 100), JACKPOT.mean)


@pytest.mark.parametrize(("estimate", "message"), [(0, "give a positive one"), (1, "give a larger estimate")])
def test_a_hopeless_estimate_is_refused(estimate, message):
    with pytest.raises(InputError, match=message):
        scheme.preprocess([JACKPOT], Rational(estimate), scheme.Parameters("1/2"))


@settings(max_examples=40)
@given(awkward_variables())
def test_the_cdf_of_the_maximum_is_the_product(variables):
    law = law_of_maximum(variables)
    for level in {ZERO, *(value for variable in variables for value in variable.values)}:
        assert law.cdf(level) == prod((variable.cdf(level) for variable in variables), start=ONE)


@pytest.mark.parametrize("probability", [Rational(1, 10**30), Rational(1, 3), 1 - Rational(1, 10**30), ONE])
@pytest.mark.parametrize("delta", [Rational(1, 48), Rational(1, 10**9)])
def test_loads_round_up_and_demands_down_by_little(probability, delta):
    low, high = log_bounds(1 / probability, 200)
    assert high <= load(probability, delta) <= (1 + delta / 8) * low
    assert high / (1 + delta / 8) <= demand(probability, delta) <= low


@settings(max_examples=30)
@given(awkward_law(), st.sets(st.integers(0, 9)))
def test_a_load_vector_has_the_load_of_each_level(law, levels):
    variable, delta = scheme.add_mass_at_zero(law, Rational(1, 2)), Rational(1, 48)
    levels = sorted(map(Rational, levels))
    assert load_vector(variable, levels, delta) == tuple(load(variable.cdf(v), delta) for v in levels)


def test_a_long_estimate_is_cut_short():
    problem = ProbeMax(close_variables(12, seed=0), 12)
    estimate, value = scheme.greedy_estimate(problem), solve(problem).value
    assert estimate.numerator.bit_length() <= 25 < value.numerator.bit_length()
    assert (1 - Rational(1, 2**23)) * value <= estimate <= value


@pytest.mark.parametrize("eps", ["1/2", "1/3", "1/4"])
def test_the_guess_of_the_optimum_and_of_every_other_set_is_in_the_grid(eps):
    instance = prepared(TINY_GRID, eps)
    grid = list(scheme.grid_guesses(TINY_GRID, instance))
    assert len(grid) == len({(g.light, *g.estimates.items()) for g in grid})
    assert len(grid) == scheme.grid_size(TINY_GRID, instance)
    chosen = [solve(TINY_GRID).solution, *every_set(TINY_GRID)]
    read = [scheme.read_guess(TINY_GRID, instance, subset) for subset in chosen]
    assert all(guess in grid for guess in read)
    assert {guess.light is None for guess in read} == {True, False}
    assert all(lemmas.describes(instance, g, instance.maximum(s)) for g, s in zip(read, chosen, strict=True))


@pytest.mark.parametrize("eps", ["1/2", "1/3", "1/4"])
def test_exhaustive_skips_only_infeasible_and_dominated_guesses(eps):
    instance = prepared(TINY_GRID, eps)
    outputs = [instance.maximum(t.subset) for t in scheme.exhaustive(TINY_GRID, instance, Run()) if t]
    laws = list(map(instance.maximum, every_set(TINY_GRID)))
    for guess in scheme.grid_guesses(TINY_GRID, instance):
        if any(all(law.cdf(v) <= p for v, p in guess.estimates.items()) for law in laws):
            assert any(lemmas.covers(instance.parameters.delta, guess, law) for law in outputs)


@pytest.mark.parametrize("seed", range(4))
def test_exhaustive_covers_the_guess_of_every_set_on_a_fine_grid(seed):
    problem = ProbeMax([*close_variables(3, seed), DIE, Distribution({9: 1})], 2)
    instance = prepared(problem, "1/12")
    outputs = [instance.maximum(t.subset) for t in scheme.exhaustive(problem, instance, Run()) if t]
    for subset in every_set(problem):
        guess = scheme.read_guess(problem, instance, subset)
        assert any(lemmas.covers(instance.parameters.delta, guess, law) for law in outputs)


def test_a_set_that_is_nearly_always_zero_has_no_critical_value():
    problem = ProbeMax([DIE, Distribution({0: "999/1000", 3: "1/1000"})], 1)
    trace = scheme.from_reference(problem, prepared(problem, "1/10"), Subset((1,)), Run())
    assert (trace.guess.light, trace.guess.heavy, trace.guess.dimensions) == (None, None, ())


def test_only_the_highest_value_of_each_estimate_is_a_dimension():
    half, most = Rational(1, 2), Rational(3, 4)
    guess = scheme.Guess({ZERO: half, ONE: half, Rational(2): most})
    assert (guess.dimensions, guess.heavy) == ((1, 2), 2)


def test_an_infeasible_reference_is_refused():
    with pytest.raises(InfeasibleSolution, match="k is 3"):
        scheme.read_guess(TINY_GRID, prepared(TINY_GRID, "1/3"), Subset((0, 1, 2, 3)))
