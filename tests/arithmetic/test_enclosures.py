import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Rational
from exactstoch.arithmetic.enclosures import exp_bounds, log_bounds
from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.parsing import exact


def symbolic(number):
    return sympy.Rational(int(number.numerator), int(number.denominator))


@given(st.fractions(min_value=0, max_denominator=10**6).filter(bool))
def test_the_logarithm_is_enclosed(x):
    low, high = log_bounds(exact(x))
    assert symbolic(low) <= sympy.log(symbolic(x)).evalf(80) <= symbolic(high)
    assert high - low <= Rational(1, 2**64)


@given(st.fractions(min_value=-100, max_value=30, max_denominator=10**6))
def test_the_exponential_is_enclosed(x):
    low, high = exp_bounds(exact(x))
    assert symbolic(low) <= sympy.exp(symbolic(x)).evalf(80) <= symbolic(high)
    assert high - low <= Rational(1, 2**64)


def test_a_logarithm_near_zero_keeps_its_relative_precision():
    low, high = log_bounds(1 + Rational(1, 10**300))
    assert 0 < high - low <= low / 2**64


def test_the_logarithm_of_zero_is_an_error_not_a_nan():
    with pytest.raises(ValueError, match="positive"):
        log_bounds(Rational(0))


@given(st.fractions(), st.fractions(min_value=0).filter(bool))
def test_grid_rounding_gives_the_two_neighbours(value, step):
    value, step = exact(value), exact(step)
    low, high = round_down(value, step), round_up(value, step)
    assert value - step < low <= value <= high < value + step
    assert low % step == high % step == 0
