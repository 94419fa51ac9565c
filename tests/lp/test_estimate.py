from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch.core.budget import Budget
from exactstoch.lp.search.estimate import tableau
from exactstoch.lp.search.estimate.rough import estimate_basis
from exactstoch.lp.search.estimate.scaling import Scaled
from exactstoch.lp.search.simplex import Optimal, maximise
from tests.lp.programs import (
    conclusion,
    counted_steps,
    program,
    programs,
    reached,
    sparse_program,
    z3_optimum,
)
from tests.support import certified


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("magnitudes", [1, 4])
def test_the_estimate_leaves_the_exact_simplex_almost_nothing_to_do(seed, magnitudes):
    model = sparse_program(seed, 50, magnitudes).model
    ending, steps = counted_steps(model, estimate_basis(model, Budget()))
    assert isinstance(ending, Optimal)
    assert steps <= 2


@given(programs())
def test_an_estimate_that_misses_tiny_differences_does_no_harm(problem):
    if not (model := problem.model).has_crossed_bounds():
        assert reached(maximise(model, start=estimate_basis(model, Budget()))) == reached(maximise(model))


@pytest.mark.parametrize("seed", range(2))
def test_programs_beyond_64_bits_are_still_solved_exactly(seed):
    problem = sparse_program(seed, 25, magnitudes=30)
    assert certified(problem).value == maximise(problem.model).value


def test_an_estimated_program_may_be_infeasible_or_unbounded():
    columns, rows = [(1,)] * 30, [([0] * i + [1, -1], 1, None) for i in range(29)]
    for problem in (program("max", columns, rows), program("max", columns, [*rows, ([1], None, 28)])):
        assert conclusion(certified(problem)) == z3_optimum(problem) in ("infeasible", "unbounded")


def test_a_tableau_that_does_not_fit_is_not_built():
    n = 200
    model = program("max", [(1,)] * n, [([0] * i + [1], None, 1) for i in range(n)]).model
    assert estimate_basis(model, Budget(memory_mib=1)) is None


@given(st.integers(-(2**58), 2**58), st.integers(-(2**60), 2**60))
def test_products_do_not_overflow(left, right):
    assert abs(int(tableau._outer(np.array([left]), np.array([right]))[0, 0]) - (left * right >> 60)) <= 2


def test_rates_far_beyond_64_bits_keep_their_leading_digits():
    n = 12
    model = program("max", [(0,)] * (n + 1), [([0] * i + [1, -1000], 0, 0) for i in range(n)]).model
    scaled = Scaled(model)
    scaled.columns = [{j: 2**48, j - 1: -(2**58)} for j in range(n + 1)]
    del scaled.columns[0][-1], scaled.columns[n][n]
    table = tableau.Tableau(scaled)
    for k in reversed(range(n)):
        table.pivot(k, k)
        assert abs(table.rates).max() <= 2**60
    assert abs(Fraction(table.edge(n)[0], 2**58 * 1024**n) - 1) < Fraction(1, 10**6)
