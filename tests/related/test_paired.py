import json
import random
from itertools import combinations, product
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    Budget,
    InputError,
    PairedProbeMax,
    PairedVariable,
    Rational,
    Run,
    Subset,
    check,
    dump,
    load,
    solve,
    verify,
)
from exactstoch.errors import InvalidProof
from exactstoch.related.probemax_paired.proof.checker import CHECKER
from exactstoch.related.probemax_paired.proof.rules import Branch, Close, Drop, PairedProof, check_bound
from exactstoch.related.probemax_paired.reference import optimum
from exactstoch.related.probemax_paired.search import search
from exactstoch.testing import Shape, strategies

SMALL = Shape(max_size=5, max_values=4, extreme=False)


def unrelated(seed, n, scenarios, k, draw=lambda rng: rng.randrange(1000)):
    rng = random.Random(seed)
    return PairedProbeMax([[draw(rng) for _ in range(scenarios)] for _ in range(n)], k)


@settings(max_examples=150)
@given(strategies.probemax_paired(Shape(max_size=9, max_values=12)))
def test_the_search_agrees_with_the_reference(problem):
    result = solve(problem)
    assert (result.status, result.value) == ("optimal", optimum(problem))
    assert verify(json.loads(json.dumps(result.certificate())))


DRAWS = {
    "whole": lambda rng: rng.randrange(1000),
    "covers": lambda rng: int(rng.random() < 0.2),
    "long": lambda rng: Rational(rng.randrange(10**30), 10**30),
    "long ties": lambda rng: rng.randrange(3) * 10**25 + rng.randrange(2),
}


@pytest.mark.parametrize("draw", DRAWS)
def test_dropping_and_branching_lose_no_better_set(draw):
    rules = set()
    for seed in range(4):
        problem = unrelated(seed, 14, 30, 3 + seed % 2, DRAWS[draw])
        best = optimum(problem)
        for epsilon in (0, Rational(1, 100)):
            result = solve(problem, epsilon=epsilon)
            assert result.status in ("optimal", "approximate")
            assert (1 - epsilon) * best <= result.value <= best <= result.bound
            rules |= {step["rule"] for step in result.certificate()["proof"]["steps"]}
    assert rules == {"close", "drop", "branch"}


@given(strategies.probemax(Shape(max_size=4, max_values=3, extreme=False)))
def test_scenarios_that_list_a_product_law_equal_probemax(problem):
    outcomes = [*product(*(x.atoms for x in problem.variables))]
    rows = [[outcome[j][0] for outcome in outcomes] for j in range(len(problem.variables))]
    weights = [prod(mass for _, mass in outcome) for outcome in outcomes]
    assert solve(PairedProbeMax(rows, problem.k, weights)).value == solve(problem).value


@settings(max_examples=300)
@given(strategies.probemax_paired(SMALL), st.data())
def test_no_proof_shows_less_than_the_optimum(problem, data):
    values = st.sampled_from([Rational(-1, 3), *(v for x in problem.variables for v in x.values)])
    levels = st.just(()) | st.tuples(*[values] * len(problem.weights))
    variable = st.integers(0, max(len(problem.variables) - 1, 0))
    drops = st.builds(lambda j, u: [Drop((j,), u)], variable, levels) | st.just([])
    trees = st.recursive(
        st.builds(lambda drop, u: [*drop, Close(u)], drops, levels),
        lambda inner: st.builds(
            lambda drop, j, a, b: [*drop, Branch(j), *a, *b], drops, variable, inner, inner
        ),
        max_leaves=4,
    )
    with pytest.raises(InvalidProof):
        check_bound(problem, optimum(problem) - Rational(1, 10**40), PairedProof(tuple(data.draw(trees))))


def test_each_step_of_a_real_proof_is_needed():
    problem = unrelated(1, 14, 30, 4)
    found = search(problem, Run())
    steps = found.proof.steps
    check_bound(problem, found.bound, found.proof)
    for place, step in enumerate(steps):
        if not isinstance(step, Drop):
            with pytest.raises(InvalidProof):
                check_bound(problem, found.bound, PairedProof(steps[:place] + steps[place + 1 :]))
    for j in found.solution.subset:
        with pytest.raises(InvalidProof, match="step 0: it proves only"):
            check_bound(
                problem, found.bound - Rational(1, 60), PairedProof((Drop((j,), steps[0].levels), *steps))
            )


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([], "still open"),
        ([Close(), Close()], "no node is left open"),
        ([Close((Rational(1),))], "one level for each scenario"),
        ([Branch(2)], "free variables"),
        ([Drop((-1,))], "free variables"),
        ([Branch(0), Branch(1)], "no slot"),
    ],
)
def test_a_proof_of_the_wrong_shape_is_refused(steps, reason):
    with pytest.raises(InvalidProof, match=reason):
        check_bound(PairedProbeMax([[1, 0], [0, 1]], 1), Rational(9), PairedProof(tuple(steps)))


def test_a_height_counts_only_up_to_the_last_whole_grain():
    problem = PairedProbeMax([[6, 0], [0, 6]], 1)
    check_bound(problem, Rational(3), PairedProof((Close((Rational(5), Rational(5))),)))
    with pytest.raises(InvalidProof, match="proves only 6"):
        check_bound(problem, Rational(5), PairedProof((Close((Rational(6), Rational(6))),)))


class AfterPolls(Budget):
    def __init__(self, polls):
        super().__init__()
        self.polls = polls

    def expired(self):
        self.polls -= 1
        self.interrupted = self.polls < 0
        return super().expired()


def test_a_limit_at_any_point_leaves_a_true_interval():
    problem = unrelated(2, 16, 40, 4)
    best, bounds = optimum(problem), set()
    for polls in (0, 1, 7, *range(20, 1200, 61)):
        found = search(problem, Run(budget=AfterPolls(polls)))
        CHECKER.confirm(problem, found.outcome(Rational(0)))
        assert found.value <= best <= found.bound
        assert found.details.stopped == (None if found.value == found.bound else "interrupted")
        bounds.add(found.bound)
    assert len(bounds) > 3
    assert search(problem, Run(budget=Budget(memory_mib=0))).details.stopped == "memory limit"


def test_every_set_is_judged_by_its_exact_value():
    problem = unrelated(3, 7, 9, 3)
    best = optimum(problem)
    for subset in map(Subset, combinations(range(7), 3)):
        assert bool(check(problem, subset, epsilon="1/20")) == (20 * problem.value(subset) >= 19 * best)


def test_variables_are_given_by_name_as_lists_or_as_floats():
    problem = PairedProbeMax({"A": [10, 0], "B": ["2", "3"]}, 1, ["1/4", "75%"])
    assert problem == PairedProbeMax(
        [PairedVariable([10, 0], name="A"), PairedVariable([2, 3], name="B")], 1, problem.weights
    )
    assert (
        problem
        == PairedProbeMax.from_floats({"A": [10.0, 0], "B": [2.0, 3.0]}, 1, [0.25, 0.75])
        == load(dump(problem))
    )
    assert PairedProbeMax.from_floats([[1, 2, 3]], 1, [1 / 3] * 3) == PairedProbeMax([[1, 2, 3]], 1)
    assert load(dump(problem) | {"weights": [1, 3]}, normalize=True) == problem
    assert PairedProbeMax.from_floats([[-0.5]], 1, sense="min") == PairedProbeMax([["-1/2"]], 1, sense="min")
    assert "B: mean 2.75" in str(solve(problem))


@pytest.mark.parametrize(
    ("variables", "weights", "fault"),
    [
        ([[1, 2], [3]], None, r"variables\[1\]: 1 value for 2 scenarios"),
        ([[1, 2]], [1], "2 values for 1 scenario"),
        ([[]], None, "no scenario"),
        ({"A": [1, -2]}, None, "'A'.*-2 is negative"),
        ([[0.5]], None, "float"),
        ([1, 2], None, "give a list"),
        ("ab", None, "list of lists"),
        ([[1, 2]], [2, -1], "weights: -1 is negative"),
        ([[1, 2]], [1, 1], "sum to 2, not 1"),
    ],
)
def test_bad_input_is_refused(variables, weights, fault):
    with pytest.raises(InputError, match=fault):
        PairedProbeMax(variables, 1, weights)
