import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import exp, log, sqrt

from exactstoch.arithmetic.rational import Rational
from proofs_check.engine.inequality import NotProved
from proofs_check.engine.provers import at_least, at_most, identical, positive_symbols, tends_to, term

x, y = positive_symbols("x y")
UNIT = {x: (0, 1)}
SQUARE = {x: (0, 1), y: (0, 1)}
TINY = term(Rational(1, 10**30))


@pytest.mark.parametrize(
    ("left", "right", "ranges", "method"),
    [
        (x * (1 - x), term(1) / 4, UNIT, "factors"),
        (x, x, UNIT, "factors"),
        (1, 1 / x, UNIT, "factors"),
        (2 * x * y, x**2 + y**2, SQUARE, "factors"),
        (x * y, x**2 + y**2 - x + 1, SQUARE, "factors"),
        (x * x, y, {x: (0, y), y: (0, 1)}, "factors"),
        (x, x**2, {x: (1, None)}, "factors"),
        (Rational(3, 5), 1 - exp(-1), None, "Arb"),
        (exp(x * y), 3, SQUARE, "Arb"),
        (log(1 + x), x, {x: (0, None)}, "derivative"),
        (1 - x, exp(-x), UNIT, "derivative"),
        (exp(-x), 1 - x + x**2 / 2, UNIT, "derivative"),
    ],
)
def test_true_inequalities_are_proved(left, right, ranges, method):
    assert method in at_most(left, right, ranges).method


@pytest.mark.parametrize(
    ("left", "right", "ranges"),
    [
        (x * (1 - x), term(1) / 4 - TINY, UNIT),
        (TINY, x, UNIT),
        (0, 1 / (x - term(1) / 3), UNIT),
        (0, -((x - term(1) / 3) ** 2), UNIT),
        (2 * x * y + TINY, x**2 + y**2, SQUARE),
        (x, y, SQUARE),
        (x, 10**30, {x: (0, None)}),
        (Rational(2, 3), 1 - exp(-1), None),
        (log(1 + x) + TINY, x, UNIT),
        (exp(-x), 1 - x, UNIT),
        (0, log(x - 2) ** 2 + 1, UNIT),
        (0, sqrt(x - 2) + 1, UNIT),
        # It starts at 3 and its derivative is positive, but it falls through a pole.
        (0, exp(x) + 1 / (term(1) / 2 - x), UNIT),
        (x, 1, {}),
        (x * x, y, {y: (0, 1), x: (0, y)}),
        (0, sqrt(x**2), {x: (-1, 1)}),
        (x * 0.5, 1, UNIT),
    ],
)
def test_false_or_ill_posed_inequalities_are_not_proved(left, right, ranges):
    with pytest.raises(NotProved):
        at_most(left, right, ranges)


@settings(max_examples=25, derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(-3, 6), min_size=6, max_size=6))
def test_a_proved_polynomial_is_not_negative_on_a_grid(coefficients):
    def polynomial(u, v):
        return sum(c * m for c, m in zip(coefficients, (1, u, v, u * v, u * u, v * v), strict=True))

    grid = [Rational(i, 6) for i in range(7)]
    least = min(polynomial(u, v) for u in grid for v in grid)
    try:
        at_least(polynomial(x, y), 0, SQUARE)
    except NotProved:
        assert least < 1
    else:
        assert least >= 0


def test_identities_and_limits_can_fail():
    assert identical((x + y) ** 2, x**2 + 2 * x * y + y**2).method == "sympy: identity"
    assert tends_to(x**x, x, 0, 1).method == "sympy: limit"
    with pytest.raises(NotProved):
        identical((x + y) ** 2, x**2 + y**2)
    with pytest.raises(NotProved):
        tends_to(x**x, x, 0, 0)


def test_our_rationals_reach_sympy_exactly():
    assert term(Rational(1, 3)) == sympy.Rational(1, 3)
