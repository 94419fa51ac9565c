"""On planes and policies that no search chose, the proved checker accepts the exact figure and no other."""

from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import ArrivalPolicy, IndexPolicy, TopR, solve
from exactstoch.core.records import write_record
from exactstoch.errors import InfeasibleSolution
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Anchors
from exactstoch.probemax.proof.rules import Branch, SubsetProof, Tangent, children
from exactstoch.topr.proof.rules import named_plane
from exactstoch.topr.relaxation import tangents
from tests.adaptive.instances import any_graph, small
from tests.formal.checking import INVALID, PROVED, judged, needs_coq
from tests.formal.instances import AWKWARD
from tests.formal.test_agreement import THOROUGH
from tests.probemax.subsets import SHAPES, points, shaped
from tests.related.test_copies import hardness
from tests.support import TINY
from tests.topr.test_anchors import SLOPES, TAILS

pytestmark = needs_coq
MANY = settings(max_examples=300 if THOROUGH else 20)
NUMBERS = st.sampled_from([-1, 0, 1, "3/2", 2, 3, 5, 100])


def verdict(certificate, **changes):
    result = (
        certificate["result"] | {"status": "undecided"} | {key: write_record(x) for key, x in changes.items()}
    )
    return judged(certificate | {"result": result})[0]


@MANY
@given(st.sampled_from(SHAPES), st.integers(0, 99), st.integers(3, 6), st.integers(1, 4), st.data())
def test_a_plane_of_top_r_reaches_just_the_height_that_it_has_in_python(shape, seed, k, r, data):
    problem, branch = TopR(shaped(shape, 7, seed), k, r), Branch(0)
    fixed, steps, heights = FixedPoint(problem, 64), [branch], []
    for node in children(Node.root(problem), branch):
        lines = tangents(fixed, node)
        start = data.draw(st.integers(0, lines.counts.strips.count - 1))
        slopes = data.draw(st.lists(st.tuples(SLOPES, SLOPES), max_size=lines.counts.strips.count - start))
        anchors = (
            (Anchors(start, *sorted(data.draw(st.tuples(TAILS, TAILS))), tuple(slopes)),) if slopes else ()
        )
        steps.append(Tangent(64, tuple(data.draw(points(node))), lines.bands, anchors))
        plane = named_plane(fixed, node, steps[-1])
        heights.append((plane.height * plane.unit, plane.unit))
    certificate = solve(problem, time_limit=0).certificate() | {
        "proof": write_record(SubsetProof(tuple(steps)))
    }
    height, unit = max(heights)
    assert [verdict(certificate, bound=bound) for bound in (height, height - unit / 2)] == [PROVED, INVALID]


def assert_valued(problem, policy):
    certificate = solve(problem, time_limit=0).certificate()
    try:
        value = problem.value(policy)
    except InfeasibleSolution:
        certificate["result"]["solution"] = write_record(policy)
        assert judged(certificate)[1]["reason"] == "the solution is not feasible"
    else:
        assert verdict(certificate, solution=policy, value=value) == PROVED
        assert verdict(certificate, solution=policy, value=value + TINY) == INVALID


@MANY
@given(st.integers(0, 10**6))
def test_any_graph_is_valued_or_found_infeasible(seed):
    assert_valued(small(seed), any_graph(small(seed), seed))


@MANY
@given(AWKWARD["pandora-recall"], st.data())
def test_any_indices_are_valued(problem, data):
    assert_valued(problem, IndexPolicy([data.draw(NUMBERS) for _ in problem.variables]))


@MANY
@given(AWKWARD["prophets-random"], st.data())
def test_any_thresholds_are_valued_in_a_random_order(problem, data):
    assert_valued(problem, ArrivalPolicy([data.draw(NUMBERS | st.none()) for _ in problem.variables]))


def test_a_rounded_table_proves_a_least_value_and_says_so():
    result = solve(hardness(20_000), epsilon="1e-7", time_limit=None)
    certificate = result.certificate()
    del certificate["result"]["details"]
    code, report = judged(certificate)
    assert code == PROVED and "Its value is at least " in report["reason"]
    far = 2 * (result.bound - result.value)
    assert verdict(certificate, value=result.bound, bound=result.bound + far) == INVALID
    assert verdict(certificate, value=result.value - far, bound=result.value) == INVALID
