"""Planes are sound at any precision. With 8 bits, a rounding to the wrong side is large enough to see."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import ProbeMax, Rational
from exactstoch.arithmetic.enclosures import exp_bounds, log_bounds
from exactstoch.probemax.proof.fixed import PRECISIONS, FixedPoint, minus_log
from exactstoch.probemax.proof.planes import WHOLE, Plane
from exactstoch.probemax.proof.tangent import Tangents
from exactstoch.probemax.relaxation.bound import project
from tests.probemax.subsets import assert_above_every_set, digest, nodes, plane_at, points, seeded_planes
from tests.support import DIE, awkward_variables

BITS = st.sampled_from([8, 16, 64, 192])


@given(awkward_variables(), BITS)
def test_levels_and_tails_are_rounded_up(variables, bits):
    fixed = FixedPoint(ProbeMax(variables, 1), bits)
    for variable, steps in zip(variables, fixed.steps, strict=True):
        for value, (level, tail) in zip(filter(None, variable.values), steps, strict=True):
            assert 0 <= level - value / fixed.top * fixed.one < 1
            assert 0 <= tail - variable.tail(value) * fixed.one < 1
            assert level <= fixed.one


@pytest.mark.parametrize("bits", [16, *PRECISIONS])
@pytest.mark.parametrize("y", [0, Rational(1, 10**6), Rational(1, 3), 1, Rational(100, 7), 300, 10**9])
def test_decay_is_rounded_down(bits, y):
    fixed = FixedPoint(ProbeMax([DIE], 1), bits)
    t, factor = fixed.decay(int(y * fixed.one))
    assert 0 <= min(y, bits) - Rational(t, fixed.one) < Rational(2, 2 ** min(bits // 2, 128))
    assert 0 <= exp_bounds(-Rational(t, fixed.one), 2 * bits)[0] * fixed.one - factor < 20


@given(st.integers(1, 1000), BITS)
def test_logarithms_are_enclosed(numerator, bits):
    low, high = log_bounds(Rational(1000, numerator), 2 * bits)
    below, above = minus_log(numerator, 1000, bits)
    assert below <= low * 2**bits <= high * 2**bits <= above <= below + 1


@given(nodes(), BITS, st.data())
def test_a_plane_at_any_point_is_above_every_set(case, bits, data):
    problem, node = case
    plane = Tangents(FixedPoint(problem, bits), node).plane(data.draw(points(node)))
    assert_above_every_set(problem, node, plane)


@pytest.mark.parametrize("bits", [8, 64])
def test_planes_are_above_every_set_of_every_shape(bits):
    for case in seeded_planes(Tangents, None, bits, 48):
        assert_above_every_set(*case)


@given(nodes())
def test_a_plane_at_a_set_touches_it(case):
    problem, node = case
    chosen, fixed = node.free[: node.slots], FixedPoint(problem, 128)
    plane = Tangents(fixed, node).plane([WHOLE * (j in chosen) for j in node.free])
    assert 0 <= plane_at(plane, node, chosen) - problem.value(node.completed(chosen)) < fixed.top / 2**100


def test_planes_never_change():
    """Stored certificates name only the point, so a change in the last place could void them."""
    assert PRECISIONS == (64, 96, 128, 192, 256, 384, 512, 768, 1024, 2048)
    assert digest(seeded_planes(Tangents, None, 64, 48)) == "fb1aa5dfcdcec23c"


@given(st.lists(st.integers(0, 9), min_size=1, max_size=6), st.data())
def test_heights_are_maxima_over_sets(gains, data):
    plane = Plane(-3, gains, data.draw(st.integers(1, len(gains))), Rational(1))
    sets = [s for size in range(plane.slots + 1) for s in combinations(range(len(gains)), size)]
    height = {s: sum(gains[i] for i in s) - 3 for s in sets}
    assert plane.height == max(height.values())
    for i in range(len(gains)):
        assert plane.height_with(i) == max(height[s] for s in sets if i in s)
        assert plane.height_without(i) == max(height[s] for s in sets if i not in s)


@given(st.lists(st.integers(-3 * WHOLE, 3 * WHOLE) | st.sampled_from([0, WHOLE]), min_size=1), st.data())
def test_a_projection_fills_the_slots_exactly_and_keeps_the_order(shares, data):
    slots = data.draw(st.integers(1, len(shares)))
    point = project(shares, slots)
    assert sum(point) == slots * WHOLE and all(0 <= share <= WHOLE for share in point)
    assert all(
        p <= q
        for s, p in zip(shares, point, strict=True)
        for t, q in zip(shares, point, strict=True)
        if s < t
    )
