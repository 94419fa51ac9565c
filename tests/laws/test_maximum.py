"""Expected maxima and Taylor polynomials, against closed forms, exact sweeps and scipy's quadrature."""

from itertools import pairwise
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from exactstoch import Distribution, Prophets, Rational
from exactstoch.laws import (
    Affine,
    Beta,
    Exponential,
    Gumbel,
    Mixture,
    Normal,
    Pareto,
    Poisson,
    Uniform,
    formulas,
)
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.maximum import Maximum
from exactstoch.laws.series import Expansions, Shape
from proofs_check.engine.planting import Edit
from tests.laws.cases import MIX, MOVED, OwnUniform, continuous, discrete
from tests.support import awkward_variables

HARMONIC = sum(Rational(1, i) for i in range(1, 1001))
KNOWN = [
    ([Exponential(1)] * 1000, HARMONIC),
    ([Uniform(0, 1)] * 10**4, Rational(10**4, 10**4 + 1)),
    ([Pareto(1, "1.05")] * 2, Rational(441, 11)),
    ([Beta(3, 1), Beta("1/2", 1), Uniform(0, 1)], Rational(9, 11)),
    ([Affine(Exponential(1), 1000, -1)] * 4 + [Normal(0, 0)], None),
    ([Mixture(["1/2", "1/2"], [Uniform(0, 1), Affine(Uniform(-1, 0), 0, -1)])] * 2, Rational(2, 3)),
    ([Exponential("1e40"), Exponential("2e40")], Rational(7, 6 * 10**40)),
]


def narrowed(variables, share):
    return Maximum.of(variables).narrow(lambda known: known.high - known.low <= Rational(share) * known.low)


def holds(variables, value):
    low, high = narrowed(variables, "1e-20")
    # The least of four exponentials has the mean 1/4, and almost never passes 1,000.
    return low <= (value or Rational(3999, 4)) <= high <= low * (1 + Rational("1e-20"))


@pytest.mark.parametrize("variables, value", KNOWN)
def test_a_closed_form_is_enclosed_to_twenty_digits(variables, value):
    assert holds(variables, value)


@pytest.mark.parametrize(
    "function, old, new",
    [
        (Maximum._by_series, "wide[order] / (order + 1)", "arb(0)"),
        (Maximum._by_series, "rough *= _power(anywhere, count)", "pass"),
        (Maximum._by_means, "flat + most", "flat + least"),
        (Maximum._product, "others * move * count", "others * move"),
        (Shape.rise, "ball(radius / factor)", "ball(radius / abs(factor))"),
        (formulas.kinks, "return ends", "return ()"),
    ],
)
def test_closed_forms_catch_a_planted_fault(function, old, new):
    steps = Distribution.from_samples(Rational(i, 100) for i in range(100))
    cases = [
        *KNOWN,
        ([Uniform("1/3", "4/3")] * 2, Rational(1)),
        ([Uniform(0, 1), steps], Rational(26567, 40000)),
    ]
    assert all(holds(*case) for case in cases[-2:])
    with Edit(function, old, new).planted():
        assert not all(holds(*case) for case in cases)


@settings(max_examples=30)
@given(awkward_variables(4, negative=True), st.integers(1, 3))
def test_every_step_encloses_the_exact_value_on_finite_laws(variables, copies):
    exact, maximum = Prophets(variables * copies).prophet_value, Maximum.of(variables * copies)
    for _ in range(40):
        assert maximum.bounds.low <= exact <= maximum.bounds.high
        maximum.step()


@pytest.mark.parametrize("law, peer", MOVED)
def test_every_new_law_agrees_with_quadrature(law, peer):
    other, its_peer = MOVED[4]
    cuts = sorted(
        {0, *(max(x.isf(10.0**-i), 0) for x in (peer, its_peer) for i in (1e-9, 0.1, *range(1, 16)))}
    )
    pieces = [
        integrate.quad(lambda t: 1 - prod([peer.cdf(t) ** 3, its_peer.cdf(t)]), a, b, full_output=1)[0]
        for a, b in pairwise(cuts)
    ]
    assert float(narrowed([law] * 3 + [other], "1e-12").low) == pytest.approx(sum(pieces), rel=1e-6)


@settings(max_examples=25, deadline=None)
@given(continuous() | discrete() | st.sampled_from(MOVED))
def test_series_agree_with_the_bound_by_means_alone(pair):
    class Opaque:
        def excess_bounds(self, level, bits):
            return pair[0].excess_bounds(level, bits)

    fine, coarse = narrowed([pair[0]] * 5, "1e-9"), narrowed([Opaque()] * 5, "1e-4")
    assert coarse.low <= fine.high and fine.low <= coarse.high


def test_a_million_gumbel_laws_move_it_by_a_logarithm():
    assert float(narrowed([Gumbel(0, 1)] * 10**6, "1e-12").low) == pytest.approx(
        14.392726222865807, rel=1e-11
    )


def test_coarse_enclosures_end_the_narrowing():
    class Coarse(OwnUniform):
        def excess_bounds(self, level, bits):
            low, high = super().excess_bounds(level, bits)
            return low - Rational(1, 10**6), high + Rational(1, 10**6)

    low, high = narrowed([Coarse()] * 3, "1e-9")
    assert low <= Rational(3, 4) <= high < 1


@pytest.mark.parametrize("law", [*MIX[:2], MIX[4], Poisson(2), Beta(30, 20), *(law for law, _ in MOVED)])
def test_a_polynomial_encloses_the_excess(law):
    expansions, one, answered = Expansions(law, 128), 2**128, 0
    for step in range(200):
        level = one * 5 // 9 + step * one // 10**4
        if quick := expansions.excess(level):
            low, high = tail_and_excess(law, Rational(level, one), 200)[1]
            assert quick[0] <= low * one and high * one <= quick[0] + quick[1] and quick[1] < 10
            answered += 1
    assert answered > 100
