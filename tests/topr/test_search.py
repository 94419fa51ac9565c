"""Optima of ProbeTop-r. Limits and forged proofs are tested with ProbeMax, which shares the tree."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Rational, TopR
from exactstoch.probemax.greedy import greedy
from exactstoch.topr import reference
from tests.probemax.subsets import SHAPES, optimum, shaped
from tests.support import DIE, awkward_variables, certified


@given(awkward_variables(5), st.integers(0, 6), st.integers(0, 7))
def test_small_optima_match_the_reference(variables, k, r):
    problem = TopR(variables, k, r)
    result = certified(problem)
    assert (result.status, result.value) == ("optimal", reference.optimum(problem))


@given(awkward_variables(4), awkward_variables(4), st.integers(2, 6), st.integers(1, 4))
def test_optima_beyond_enumeration_match(first, second, k, r):
    problem = TopR([*first, *second, DIE, DIE, DIE], k, r)
    result = certified(problem)
    assert (result.status, result.value) == ("optimal", optimum(problem))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_solved(shape):
    for seed in range(3):
        problem = TopR(shaped(shape, 10, seed), 3 + 2 * seed, 2 + seed)
        assert certified(problem).bound == optimum(problem)
    problem = TopR(shaped(shape, 18 if shape == "likely" else 30, 0), 8, 3)
    result = certified(problem)
    assert result.status == "optimal" and result.value >= problem.value(greedy(problem))


@pytest.mark.parametrize("r", [20, 21, 10**17])
def test_when_every_value_is_kept_the_highest_means_are_best(r):
    variables = shaped("close", 100, 0)
    result = certified(TopR(variables, 20, r), time_limit=0)
    assert (result.status, result.value) == ("optimal", sum(sorted(x.mean for x in variables)[-20:]))


def test_a_large_r_is_certified():
    result = certified(TopR(shaped("likely", 300, 0), 80, 25), epsilon="1/100")
    assert result.value >= Rational(99, 100) * result.bound
