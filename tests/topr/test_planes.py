"""Planes are sound at any precision. With 8 bits, a rounding to the wrong side is large enough to see."""

from itertools import combinations, pairwise
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, Rational, TopR
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.errors import InvalidProof
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import WHOLE, Band, Strips
from exactstoch.topr import relaxation as finder
from exactstoch.topr.proof import tangent
from exactstoch.topr.proof.bands import HAZARD_ONE, CheckedBand, checked_bands
from exactstoch.topr.proof.counts import NodeCounts, binomial, taken_counts, with_trials
from exactstoch.topr.proof.tangent import Tangents
from exactstoch.topr.relaxation import _contenders, band_for, find_bands, tangents
from tests.probemax.subsets import assert_above_every_set, digest, nodes, plane_at, points, seeded_planes
from tests.support import DIE, awkward_variables

BITS = st.sampled_from([8, 16, 64])
NODES = nodes(st.integers(1, 4), max_size=7)


def count_law(chances, r):
    law = [Rational(1)] + [Rational(0)] * (r - 1)
    for p in chances:
        law = [p * rise + (1 - p) * stay for rise, stay in pairwise([0, *law])]
    return law


@given(st.integers(1, 60), st.integers(0, 255), st.integers(1, 40), BITS)
def test_a_binomial_law_is_low_by_less_than_two(trials, chance, r, bits):
    p, law = Rational(chance, 256), binomial(trials, chance << bits - 8, r, bits)
    assert len(law) == min(r, trials + 1)
    for i, entry in enumerate(law):
        assert 0 <= comb(trials, i) * p**i * (1 - p) ** (trials - i) * 2**bits - entry < 2


@given(st.lists(st.integers(0, 256), min_size=1, max_size=8), st.integers(1, 5))
def test_each_trial_loses_less_than_one(chances, r):
    exact = count_law([Rational(p, 256) for p in chances], r)
    rounded = with_trials([256] + [0] * (r - 1), chances, 8)
    assert all(0 <= 256 * p - entry < len(chances) for p, entry in zip(exact, rounded, strict=True))


@given(NODES, BITS)
def test_the_taken_count_is_integrated_over_each_strip(case, bits):
    problem, node = case
    fixed = FixedPoint(problem, bits)
    cuts, taken = Strips(fixed, node).cuts, [problem.variables[j] for j in node.taken]

    def law_at(level):
        tails = [sum((p for v, p in x.atoms if fixed.level(v) >= level), Rational(0)) for x in taken]
        return [int(p * fixed.one) for p in count_law(tails, fixed.r)]

    strips = reversed(list(pairwise(cuts)))
    for (low, high), (foot, area) in zip(strips, taken_counts(fixed, node.taken, cuts), strict=True):
        inside = {level for x in taken for level in map(fixed.level, x.values) if low < level < high}
        pieces = [[(b - a) * p for p in law_at(b)] for a, b in pairwise(sorted({low, high, *inside}))]
        assert (foot, area) == (law_at(low + 1), [sum(column) for column in zip(*pieces, strict=True)])


@given(
    st.lists(st.integers(1, 256), min_size=2, max_size=6), st.lists(st.integers(0, 8), max_size=3), st.data()
)
def test_a_hazard_holds_for_all_but_any_two_variables(tails, eighths, data):
    r, taken = data.draw(st.integers(1, 4)), [Rational(p, 8) for p in eighths]
    fixed = FixedPoint(TopR([DIE] * 9, 9, r), 8)
    band = band_for(fixed, 0, sorted(tails, reverse=True), [int(256 * p) for p in count_law(taken, r)])
    assert 0 < band.hazard <= HAZARD_ONE and 0 <= band.cap < 1
    for others in combinations(tails, len(tails) - 2):
        for cap in (0, band.cap * 256):
            law = count_law([*taken, *(Rational(max(p, cap), 256) for p in others)], r)
            assert law[-1] * HAZARD_ONE <= band.hazard * sum(law)


def test_bands_start_wherever_the_hazard_falls():
    problem = TopR([Distribution.from_samples(range(j, j + 9)) for j in range(8)], 6, 3)
    fixed, node = FixedPoint(problem, 64), Node.root(problem)
    bands = find_bands(NodeCounts(fixed, node))
    assert bands[0].start == 0 and len(bands) > 4
    assert all(low.start < high.start and low.hazard > high.hazard for low, high in pairwise(bands))


@given(NODES, BITS, st.data())
def test_a_plane_at_any_point_is_above_every_set(case, bits, data):
    problem, node = case
    plane = tangents(FixedPoint(problem, bits), node).plane(data.draw(points(node)))
    assert_above_every_set(problem, node, plane)


@given(NODES, BITS, st.data())
def test_any_bands_that_pass_give_a_plane_above_every_set(case, bits, data):
    problem, node = case
    counts = NodeCounts(FixedPoint(problem, bits), node)
    starts = sorted({0, *data.draw(st.lists(st.integers(0, counts.strips.count - 1), max_size=3))})
    bands = []
    for start in starts:
        cap = Rational(data.draw(st.integers(0, 15)), 16)
        # The least hazard that passes, by bisection.
        low, high = 0, HAZARD_ONE
        while high - low > 1:
            middle = (low + high) // 2
            try:
                checked_bands(counts, [*bands[:1], Band(start, cap, middle)])
                high = middle
            except InvalidProof:
                low = middle
        bands.append(Band(start, cap, high))
    assert_above_every_set(problem, node, Tangents(counts, tuple(bands)).plane(data.draw(points(node))))


@pytest.mark.parametrize(
    "bands, fault",
    [
        ([(0, "1/2", 1)], "too low"),
        ([(1, "1/2", 1024)], "start at strip 0"),
        ([(0, "1/2", 1024), (0, "1/2", 1024)], "rise"),
        ([(0, "1/2", 1024), (6, "1/2", 1024)], "rise"),
        ([(0, "1", 1024)], "cap"),
        ([(0, "-1/2", 1024)], "cap"),
        ([(0, "1/2", 0)], "from 1 to"),
        ([(0, "1/2", 1025)], "from 1 to"),
        ([(s, "1/2", 1024) for s in range(33)], "at most 32"),
    ],
)
def test_false_bands_are_refused(bands, fault):
    problem = TopR([DIE] * 6, 5, 2)
    counts = NodeCounts(FixedPoint(problem, 64), Node.root(problem))
    with pytest.raises(InvalidProof, match=fault):
        checked_bands(counts, [Band(start, Rational(cap), hazard) for start, cap, hazard in bands])


@pytest.mark.parametrize("bits", [8, 64])
def test_planes_are_above_every_set_of_every_shape(bits):
    for case in seeded_planes(tangents, 4, bits, 48):
        assert_above_every_set(*case)


@pytest.mark.parametrize("r", [1, 2, 3, 4])
@pytest.mark.parametrize(
    "tenths", [(1, 1, 9, 9, 5, 5), (9, 9, 9, 9, 1, 1), (2, 3, 4, 5, 6, 7), (1, 2, 2, 2, 2, 10)]
)
def test_one_strip_with_unequal_tails_is_bounded(r, tenths):
    """On a single strip, no other strip's slack can hide a line that is too high."""
    variables = [Distribution({0: 10 - p, 1: p}, normalize=True) for p in tenths]
    for node in (Node((), tuple(range(6)), 5), Node((), tuple(range(6)), 4), Node((0, 1), (2, 3, 4, 5), 3)):
        problem = TopR(variables, len(node.taken) + node.slots, r)
        relaxation = tangents(FixedPoint(problem, 64), node)
        for chosen in combinations(node.free, node.slots):
            assert_above_every_set(
                problem, node, relaxation.plane([WHOLE * (j in chosen) for j in node.free])
            )


@pytest.mark.parametrize("taken", [0, 2])
@pytest.mark.parametrize("law", [DIE, Distribution({0: "2/3", 5: "1/3"}), Distribution({4: 1})])
def test_the_plane_touches_a_set_of_copies(law, taken):
    problem, node = (
        TopR([DIE] * taken + [law] * 6, taken + 5, 3),
        Node((0, 1)[:taken], tuple(range(taken, taken + 6)), 5),
    )
    plane = tangents(FixedPoint(problem, 64), node).plane([WHOLE] * 5 + [0])
    chosen = node.free[:5]
    assert 0 <= plane_at(plane, node, chosen) - problem.value(node.completed(chosen)) < Rational(1, 10**14)


def test_jensen_alone_is_sound(monkeypatch):
    monkeypatch.setattr(finder, "_MOST_HAZARD_WORK", 0)
    for case in seeded_planes(tangents, 4, 64, 16):
        assert_above_every_set(*case)


def test_planes_never_change():
    """Stored certificates name no plane in full, so a change in the last place could void them."""
    assert digest(seeded_planes(tangents, 4, 64, 96)) == "7b28ad0654afa2e7"


def test_the_common_tail_has_at_least_the_logarithm_credited_to_it():
    fixed = FixedPoint(TopR([DIE] * 2, 2, 1), 16)
    for cap in range(1, fixed.one, 61):
        t, q, _ = tangent._common_tail(fixed, CheckedBand(0, 2, cap, HAZARD_ONE), 100 * fixed.one)
        assert q <= cap and Rational(t, fixed.one) <= log_bounds(Rational(fixed.one, fixed.one - q))[0]


def test_no_shortfall_is_claimed_where_the_taken_variables_suffice():
    problem = TopR([Distribution({6: 1}), DIE, DIE], 3, 1)
    relaxation = tangents(FixedPoint(problem, 64), Node((0,), (1, 2), 2))
    assert relaxation._binomial_line(3, 2**64)[0] == 0


@given(awkward_variables(max_size=9), st.integers(1, 5))
def test_the_contenders_hold_the_highest_tails_of_every_strip(variables, slots):
    problem = TopR(variables, slots, 2)
    strips = Strips(FixedPoint(problem, 64), Node.root(problem))
    every_span = [span for own in strips.tails for span in own]
    for s in range(strips.count):
        kept, whole = (
            sorted((tail for start, end, tail in spans if start <= s < end), reverse=True)[:slots]
            for spans in (_contenders(strips, slots), every_span)
        )
        assert kept == whole
