from math import comb

import pytest

from exactstoch import ClaimViolation, Ledger, Rational, Tally
from exactstoch.rounding import lemmas
from exactstoch.rounding.problem.graph import Graph
from exactstoch.rounding.search.dependent import DependentRounding

HALF, ONE = Rational(1, 2), Rational(1)
STAR = Graph([("a", leaf, HALF) for leaf in range(16)])
FIRST_HALF = dict.fromkeys(range(8), ONE)
IN_BLOCKS = {tuple(range(8)): HALF, tuple(range(8, 16)): HALF}


def test_blocks_keep_marginals_and_degrees_but_not_concentration():
    ledger = Ledger()
    lemmas.p1(ledger, STAR, IN_BLOCKS)
    lemmas.p2(ledger, STAR, range(8))
    assert ledger.tallies() == {"p1": Tally(held=16), "p2": Tally(held=1)}
    with pytest.raises(ClaimViolation, match="all chosen"):
        lemmas.negative_correlation(ledger, STAR, IN_BLOCKS)
    with pytest.raises(ClaimViolation, match="exp"):
        lemmas.p3(ledger, STAR, IN_BLOCKS, FIRST_HALF, Rational(4), Rational(9, 10))


def test_our_law_meets_the_tail_bound():
    ledger = Ledger()
    lemmas.p3(ledger, STAR, DependentRounding(STAR).outcomes(), FIRST_HALF, Rational(4), Rational(9, 10))
    assert ledger.tallies() == {"p3": Tally(held=1)}


@pytest.mark.parametrize(
    ("coefficients", "mean", "eta"),
    [
        ({0: 2 * ONE}, HALF, HALF),
        ({0: ONE}, ONE, HALF),
        ({0: ONE}, HALF, ONE),
        ({0: ONE, 1: ONE}, HALF, HALF),
    ],
)
def test_the_tail_bound_is_skipped_outside_its_hypothesis(coefficients, mean, eta):
    ledger, apart = Ledger(), Graph([("a", "x", HALF), ("b", "y", HALF)])
    lemmas.p3(ledger, apart, {(0,): HALF, (1,): HALF}, coefficients, mean, eta)
    assert ledger.tallies() == {"p3": Tally(skipped=1)}


def test_reversed_marginals_violate_p1():
    graph = Graph([("a", "x", Rational(9, 10)), ("a", "y", Rational(1, 10))])
    with pytest.raises(ClaimViolation, match="p1"):
        lemmas.p1(Ledger(), graph, {(0,): Rational(1, 10), (1,): Rational(9, 10)})


@pytest.mark.parametrize("size", [0, 7, 9])
def test_a_wrong_degree_violates_p2(size):
    with pytest.raises(ClaimViolation, match="p2"):
        lemmas.p2(Ledger(), STAR, range(size))


PAIR = Graph([("a", "x", HALF), ("a", "y", HALF)])
ON_LAWS = [
    lemmas.p1,
    lemmas.negative_correlation,
    lambda ledger, graph, law: lemmas.p3(ledger, graph, law, {0: ONE}, HALF, HALF),
]


@pytest.mark.parametrize("predicate", ON_LAWS)
@pytest.mark.parametrize(
    "law",
    [
        {},
        {(0, 1): HALF},
        {(0,): ONE, (1,): ONE, (0, 1): -HALF, (): -HALF},
        {(0, 7): HALF, (1,): HALF},
        {(0, 0): HALF, (1,): HALF},
    ],
)
def test_what_is_no_law_on_the_graph_is_a_violation(predicate, law):
    with pytest.raises(ClaimViolation, match="sum to 1"):
        predicate(Ledger(), PAIR, law)


@pytest.mark.parametrize("predicate", ON_LAWS[1:])
def test_p3_says_nothing_of_a_law_with_other_marginals(predicate):
    ledger = Ledger()
    predicate(ledger, PAIR, {(0,): ONE})
    assert ledger.tallies() == {"p3": Tally(skipped=1)}


@pytest.mark.parametrize("chosen", [(-1,), (2,), (0, 0)])
def test_a_draw_must_list_distinct_edges(chosen):
    with pytest.raises(ClaimViolation, match="distinct edges"):
        lemmas.p2(Ledger(), Graph([("a", "x", ONE)] * 2), chosen)


@pytest.mark.parametrize("y", [Rational(1, 20), Rational(1, 2), Rational(19, 20)])
def test_the_bound_at_hand_is_true_and_close_for_a_binomial_sum(y):
    """Taking one edge of each of 400 pairs, independently, has P1 to P3. The first of a pair counts."""
    by_weight = {y: [Rational(1)] * 400}
    by_weight.setdefault(1 - y, []).extend([Rational(0)] * 400)
    edges, masses = (
        lemmas.EdgeSum(by_weight),
        [comb(400, k) * y**k * (1 - y) ** (400 - k) for k in range(401)],
    )
    assert edges.greatest_fall == 400 * y
    for gap in range(0, min(int(400 * y), 40), 3):
        true, bound = sum(masses[: int(400 * y) - gap]), edges.chance_of_fall(Rational(gap))
        assert true <= bound and bound**4 <= 3 * true
    assert edges.chance_of_fall(400 * y) == 0


def test_what_all_coefficients_share_cannot_fall_if_the_degree_is_whole():
    half = Rational(1, 2)
    plain, raised = (lemmas.EdgeSum({half: [Rational(c), Rational(c + 1)] * 50}) for c in (0, 9))
    assert plain.chance_of_fall(Rational(10)) == raised.chance_of_fall(Rational(10)) < Rational(1, 10)
    assert lemmas.EdgeSum({half: [Rational(9)] * 3}).greatest_fall == Rational(9, 2)
