from fractions import Fraction

import pytest

from exactstoch import Draws, Edge, InputError, Rounding, check, load, solve
from exactstoch.rounding.proof import bias
from exactstoch.rounding.reference import roundings
from tests.support import accepted_tamperings, certified

MIXED = [
    Edge("a", "x", "1/3"),
    Edge("a", "y", "2/3"),
    Edge("b", "x", 1),
    Edge("b", "y", 0),
    Edge("b", "z", "1/5"),
]


def star(weights, draws):
    return Rounding([Edge("a", leaf, weight) for leaf, weight in enumerate(weights)], draws)


def judged(weights, counts):
    draws = tuple(chosen for chosen, count in counts.items() for _ in range(count))
    return check(star(weights, len(draws)), Draws(draws))


def test_our_draws_are_verified_accepted_and_seeded():
    problem = Rounding(MIXED, 2000)
    result = certified(problem, seed=3)
    assert result.status == "feasible"
    assert result.claims["p2"].held == 2000
    assert result.claims["p1"].held == 3
    assert result.claims["p3"].held
    assert check(problem, result)
    assert solve(problem, seed=3).solution == result.solution != solve(problem, seed=4).solution


def test_draws_by_digits_are_accepted():
    problem = Rounding([Edge(i % 9, i % 13, Fraction(1 + i % 6, 7)) for i in range(110)], 150)
    assert check(problem, certified(problem))


@pytest.mark.parametrize("problem", [Rounding([]), Rounding([], 3), Rounding(MIXED, 0)])
def test_empty_cases(problem):
    result = certified(problem)
    assert result.solution.draws == ((),) * problem.draws
    assert check(problem, result)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 1}])
def test_a_limit_leaves_a_true_undecided_result(limit):
    problem = Rounding(MIXED, 10**15)
    result = certified(problem, **limit)
    assert result.status == "undecided"
    assert check(problem, result).verdict == "undecided"


def test_tampered_certificates_verify_only_when_true():
    for changed in accepted_tamperings(solve(Rounding(MIXED, 2)).certificate()):
        problem, result = load(changed["instance"]), changed["result"]
        assert (result["status"], len(result["solution"]["draws"])) == ("feasible", problem.draws)
        assert all(tuple(sorted(draw)) in roundings(problem) for draw in result["solution"]["draws"])


@pytest.mark.parametrize(
    ("draws", "named"),
    [
        ([[0]], "has 1 draw, but the instance asks for 2"),
        ([[0], [0], [1]], "has 3 draws"),
        ([[0], [2]], "draw 1 names edge 2"),
        ([[-1], [0]], "draw 0 names edge -1"),
        ([[0], [1, 1]], "draw 1 repeats edge 1"),
        ([[0], []], "left vertex 'a' the degree 0"),
        ([[0], [0, 1]], "left vertex 'a' the degree 2"),
    ],
)
def test_a_broken_draw_is_named(draws, named):
    verdict = check(star(["1/2", "1/2"], 2), {"solution": {"draws": draws}})
    assert verdict.verdict == "infeasible-solution"
    assert named in verdict.reason


@pytest.mark.parametrize(
    ("weights", "counts", "named"),
    [
        (["9/10", "1/10"], {(0,): 2, (1,): 18}, "edge 0"),
        (["1/2", "1/2"], {(0,): 5350, (1,): 4650}, "edge 0"),
        (["1/20"] * 10, {(): 300} | {(i,): 70 for i in range(10)}, "degree 1"),
        (["1/2"] * 4, {(0, 1): 20, (2, 3): 20}, "positively correlated"),
        (["1/2"] * 4, {(0, 1): 310, (2, 3): 310, (0, 2): 190, (1, 3): 190}, "edges 0 and 1"),
        (["1/10", "9/10"] * 2, {(0, 1): 300, (2, 3): 300, (1, 3): 2400}, "only the first"),
    ],
)
def test_bias_is_found(weights, counts, named):
    verdict = judged(weights, counts)
    assert verdict.verdict == "biased"
    assert named in verdict.reason


def test_one_choice_of_a_weightless_edge_is_bias():
    problem = Rounding([Edge("a", "x", 0), Edge("a", "x", "1/2")])
    assert check(problem, Draws(((0,),))).verdict == "biased"


def test_bad_luck_and_zero_correlation_are_not_bias():
    assert judged(["1/2", "1/2"], {(0,): 5290, (1,): 4710})
    assert judged(["1/2"] * 4, {(0, 1): 500, (2, 3): 500, (0, 2): 500, (1, 3): 500})


def test_the_false_alarm_rate_on_a_fair_coin_is_within_its_promise():
    rejected = [n for n in range(1, 45) if not judged(["1/2"], {(0,): n})]
    assert 2 * Fraction(1, 2 ** rejected[0]) <= Fraction(1, 10**9) < Fraction(1, 2 ** (rejected[0] - 3))


def test_the_verdict_says_when_only_some_pairs_were_tested(monkeypatch):
    monkeypatch.setattr(bias, "MOST_PAIRS", 20)
    assert "17 of 45 pairs" in judged(["1/10"] * 10, {(0,): 1}).reason


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ({"status": "infeasible"}, "wrong-status"),
        ({"status": "feasible"}, "malformed"),
        ({"status": "undecided"}, "undecided"),
        ({"solution": {"draws": [[0]]}, "value": 1}, "wrong-value"),
        ({"solution": {"draws": [0]}}, "malformed"),
    ],
)
def test_other_answers(answer, verdict):
    assert check(star([1], 1), answer).verdict == verdict


def test_bad_input_gives_the_place_and_the_fix():
    edge = {"left": "a", "right": 7, "weight": "3/2"}
    with pytest.raises(InputError, match=r"edges\[0\]: the weight is 3/2.*from 0 to 1"):
        load({"format": 1, "problem": "rounding", "edges": [edge]})
    with pytest.raises(InputError, match="cannot name a vertex"):
        Edge(None, "x", 1)
    with pytest.raises(InputError, match=r"Edge\(left, right, weight\)"):
        Rounding([("a", "x", 1)])
    with pytest.raises(InputError, match="draws"):
        Rounding([], -1)
