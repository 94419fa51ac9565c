"""Anchored planes are sound for any anchors and slopes, and they close the gap on variables of two kinds."""

from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from exactstoch import Distribution, ProbeMax, Rational, TopR
from exactstoch.arithmetic.coins import Coins
from exactstoch.errors import InvalidProof
from exactstoch.probemax.proof import rules as probemax
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import WHOLE, Anchors
from exactstoch.probemax.proof.rules import SubsetProof, Tangent
from exactstoch.topr import reference
from exactstoch.topr.proof import anchors as checker
from exactstoch.topr.proof.anchors import AnchoredPlanes, Stretch, anchored_plane
from exactstoch.topr.proof.counts import NodeCounts
from exactstoch.topr.proof.rules import check_bound
from exactstoch.topr.relaxation import tangents
from exactstoch.topr.search.exchanges import Filled
from exactstoch.topr.search.slopes import AnchoredRelaxation
from tests.probemax.subsets import assert_above_every_set, digest, nodes, optimum, plane_at, points
from tests.support import DIE, certified
from tests.topr.test_planes import count_law

NODES = nodes(st.integers(1, 4), max_size=7)
TAILS = st.integers(0, 12).map(lambda twelfths: Rational(twelfths, 12))
SLOPES = st.sampled_from([0, WHOLE]) | st.integers(0, WHOLE)
HALF = Rational(1, 2)


def two_kinds(n, seed, rarity=20):
    """Small prizes that are nearly certain, and large ones that come about once in `rarity`."""
    coins = Coins(seed, "two kinds")
    likely = [{0: 1 + coins.below(9), 95 + coins.below(10): 99} for _ in range(n // 2)]
    unlikely = [{0: 10 * rarity, 400 + coins.below(200): 8 + coins.below(5)} for _ in range(n - n // 2)]
    return [Distribution(law, normalize=True) for law in likely + unlikely]


def everywhere(problem, node, bits, low, middle):
    """The search's planes, with one stretch over all the strips."""
    lines = tangents(FixedPoint(problem, bits), node)
    stretch = Stretch(lines.counts, range(lines.counts.strips.count), low, middle)
    return lines, AnchoredRelaxation(AnchoredPlanes(lines, [stretch]))


def anchored_steps(result):
    return [step for step in result.certificate()["proof"]["steps"] if "anchors" in step]


@given(NODES, st.sampled_from([8, 64]), st.data())
def test_any_anchors_and_slopes_give_a_plane_above_every_set(case, bits, data):
    problem, node = case
    lines = tangents(FixedPoint(problem, bits), node)
    edges = sorted(data.draw(st.sets(st.integers(0, lines.counts.strips.count), min_size=2, max_size=4)))
    anchors = []
    for start, end in pairwise(edges):
        slopes = tuple(data.draw(st.tuples(SLOPES, SLOPES)) for _ in range(start, end))
        anchors.append(Anchors(start, *sorted(data.draw(st.tuples(TAILS, TAILS))), slopes))
    assert_above_every_set(problem, node, anchored_plane(lines, data.draw(points(node)), anchors))


@given(NODES, st.sampled_from([8, 64]), st.tuples(TAILS, TAILS), st.data())
def test_the_checker_arrives_at_the_planes_of_the_search(case, bits, tails, data):
    problem, node = case
    lines, relaxation = everywhere(problem, node, bits, *sorted(tails))
    first, second = (relaxation.touch(data.draw(points(node))) for _ in range(2))
    for touch in (first, relaxation.between(first, second)):
        assert anchored_plane(lines, touch.point, touch.anchors) == touch.plane
        assert_above_every_set(problem, node, touch.plane)


@pytest.mark.parametrize("r", [1, 2, 3])
@pytest.mark.parametrize("low, middle", [(0, 1), (1, 2), (2, 2), (3, 8), (1, 10)])
def test_one_strip_is_bounded_as_the_reference_values_it(r, low, middle):
    """On a single strip, no other strip's slack can hide a line that is too high."""
    variables = [Distribution({0: 10 - p, 1: p}, normalize=True) for p in (0, 1, 2, 2, 5, 9, 9)]
    for node in (Node((), tuple(range(7)), 4), Node((4,), (0, 1, 2, 3, 5, 6), 3)):
        _, relaxation = everywhere(TopR(variables, 4, r), node, 64, Rational(low, 10), Rational(middle, 10))
        sets = list(combinations(node.free, node.slots))
        planes = [relaxation.plane([WHOLE * (j in chosen) for j in node.free]) for chosen in sets]
        for chosen in sets:
            worth = reference.optimum(TopR([variables[j] for j in node.taken + chosen], 4, r))
            assert all(plane_at(plane, node, chosen) >= worth for plane in planes)


@pytest.mark.parametrize("lower, upper", [(0, 0), (64, 0), (64, 1), (16, 16), (64, 64)])
def test_a_table_that_ends_early_still_bounds_every_count(lower, upper):
    """With 8 bits, the shortfall of a few likely variables rounds to 0. Slopes are in 64ths."""
    slots, r, middle, top = 16, 3, Rational(1, 2), Rational(7, 8)
    problem = TopR([Distribution({0: 1 - top, 1: top})] * slots, slots, r)
    stretch = Stretch(NodeCounts(FixedPoint(problem, 8), Node.root(problem)), range(1), Rational(0), middle)
    [(law, table)] = stretch.tables.items()
    assert len(table) <= slots
    intercept = Rational(stretch.intercept(law, lower * WHOLE // 64, upper * WHOLE // 64), 256)
    for a in range(slots + 1):
        for b in range(slots + 1 - a):
            shortfall = sum((r - i) * p for i, p in enumerate(count_law([top] * a + [middle] * b, r)))
            assert intercept <= shortfall + ((a + b) * lower * middle + a * upper * (top - middle)) / 64


def test_the_plane_touches_a_set_of_two_laws():
    likely, unlikely = Distribution({0: "1/16", 1: "15/16"}), Distribution({0: "7/8", 1: "1/8"})
    problem = TopR([likely] * 8 + [unlikely] * 8, 8, 3)
    node, chosen = Node.root(problem), (0, 1, *range(8, 14))
    _, relaxation = everywhere(problem, node, 64, Rational(1, 8), Rational(1, 8))
    plane = relaxation.plane([WHOLE * (j in chosen) for j in node.free])
    assert 0 <= plane_at(plane, node, chosen) - problem.value(node.completed(chosen)) < Rational(1, 10**5)


def test_anchored_planes_never_change():
    """Stored certificates name no plane in full, so a change in the last place could void them."""
    problem, node = TopR(two_kinds(12, 0), 7, 3), Node((0, 6), (1, 2, 3, 4, 5, 7, 8, 9, 10, 11), 5)
    anchors = [Anchors(0, Rational(1, 30), Rational(1, 15), ((123_456, 345_678), (7, 999_999)))]
    plane = anchored_plane(tangents(FixedPoint(problem, 64), node), [WHOLE // 2] * 10, anchors)
    assert digest([(problem, node, plane)]) == "79386069e87b8433"


@pytest.mark.parametrize(
    "anchors, fault",
    [
        ([Anchors(-1, HALF, HALF, ((0, 0),))], "cover strips"),
        ([Anchors(5, HALF, HALF, ((0, 0),) * 2)], "cover strips"),
        ([Anchors(0, HALF, HALF, ())], "cover strips"),
        ([Anchors(0, HALF, HALF, ((0, 0),) * 2), Anchors(1, HALF, HALF, ((0, 0),))], "each once"),
        ([Anchors(0, -HALF, HALF, ((0, 0),))], "low <= middle"),
        ([Anchors(0, HALF, HALF / 2, ((0, 0),))], "low <= middle"),
        ([Anchors(0, HALF, 3 * HALF, ((0, 0),))], "low <= middle"),
        ([Anchors(0, HALF, HALF, ((-1, 0),))], "slopes must"),
        ([Anchors(0, HALF, HALF, ((0, WHOLE + 1),))], "slopes must"),
        ([Anchors(s, HALF, HALF, ((0, 0),)) for s in range(33)], "at most 32"),
    ],
)
def test_anchors_out_of_range_are_refused(anchors, fault):
    proof = SubsetProof((Tangent(64, (0,) * 6, (), tuple(anchors)),))
    with pytest.raises(InvalidProof, match=fault):
        check_bound(TopR([DIE] * 6, 5, 2), Rational(100), proof)


def test_anchors_are_refused_for_probemax_and_when_too_large(monkeypatch):
    step = Tangent(64, (0,) * 6, anchors=(Anchors(0, HALF, HALF, ((0, 0),)),))
    check_bound(TopR([DIE] * 6, 5, 2), Rational(100), SubsetProof((step,)))
    probemax.check_bound(ProbeMax([DIE] * 6, 5), Rational(100), SubsetProof((replace(step, anchors=()),)))
    with pytest.raises(InvalidProof, match="only the planes of ProbeTop-r have anchors"):
        probemax.check_bound(ProbeMax([DIE] * 6, 5), Rational(100), SubsetProof((step,)))
    monkeypatch.setattr(checker, "MAX_TABLE_BYTES", 1000)
    with pytest.raises(InvalidProof, match="too much memory"):
        check_bound(TopR([DIE] * 6, 5, 2), Rational(100), SubsetProof((step,)))


def test_exchanges_find_the_mixture_from_either_kind_alone():
    problem = TopR(two_kinds(60, 0), 20, 5)
    node = Node.root(problem)
    counts = NodeCounts(FixedPoint(problem, 64), node)
    best = certified(problem).value
    for start in (range(20), range(40, 60)):
        chosen = Filled(counts, start).improved().chosen
        assert len(chosen) == 20
        assert problem.value(node.completed(start)) < best * Rational(9, 10)
        assert problem.value(node.completed(chosen)) > best * Rational(99, 100)


def test_optima_of_two_kinds_match_enumeration():
    results = [certified(TopR(two_kinds(12, seed, 6), 7, 3)) for seed in range(4)]
    assert any(map(anchored_steps, results))
    for seed, result in enumerate(results):
        assert (result.status, result.value) == ("optimal", optimum(TopR(two_kinds(12, seed, 6), 7, 3)))


def test_one_anchored_plane_proves_a_close_gap():
    result = certified(TopR(two_kinds(300, 0), 60, 12), epsilon=Rational(1, 300))
    assert result.status == "approximate"
    assert len(anchored_steps(result)) == len(result.certificate()["proof"]["steps"]) == 1
