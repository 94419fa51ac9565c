import random

import pytest

from exactstoch import InputError, Job, Machine, MaxMin, Rational, check, solve, verify
from exactstoch.core.run import Run
from exactstoch.errors import InvalidProof
from exactstoch.related.max_min import reference
from exactstoch.related.max_min.proof.rules import check_bound, exceeding
from exactstoch.related.max_min.search import search
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.reference import feasible_assignments
from tests.santa.instances import TINY, awkward

AWKWARD = [MaxMin(santa.machines, santa.jobs) for santa in map(awkward, range(120)) if santa.active]
UNEVEN = MaxMin([Machine(None, [1])] * 2, [Job([[size]] * 2) for size in (3, 3, 3, 5)])


def unrelated(n, m, seed):
    generator = random.Random(seed)
    jobs = [Job([[generator.randint(1, 100)] for _ in range(m)]) for _ in range(n)]
    return MaxMin([Machine(None, [1])] * m, jobs)


def test_the_search_agrees_with_brute_force_and_its_proof_shows_nothing_lower():
    for problem in AWKWARD:
        best, optimum = search(problem, Run()), reference.optimum(problem)
        assert best.value == best.bound == optimum
        check_bound(problem, optimum, best.proof)
        for proof in (best.proof, SantaProof()):
            with pytest.raises(InvalidProof):
                check_bound(problem, optimum - TINY**3, proof)
        rough = solve(problem, epsilon="1/4")
        assert rough.bound * 3 / 4 <= rough.value <= optimum <= rough.bound


def test_the_raised_demands_are_met_by_just_the_better_assignments():
    for problem in AWKWARD[:25]:
        values = {a: problem.value(a) for a in feasible_assignments(problem.santa, Rational(1))}
        for level in (Rational(0), max(values.values()) / 2, max(values.values())):
            better = {a for a, value in values.items() if value > level}
            assert set(feasible_assignments(exceeding(problem, level))) == better


def test_the_value_is_not_cut_off_at_1():
    result = solve(UNEVEN)
    assert (result.status, result.value) == ("optimal", 6)
    assert "load 6, demand 1, ratio 6" in str(result)
    assert check(UNEVEN, {"solution": {"assignment": [0, 0, 0, 1]}}).verdict == "suboptimal"
    assert check(UNEVEN, {"solution": {"assignment": [0, 0, 0, 1]}}, epsilon="1/6")
    assert check(UNEVEN, {"value": 7}).verdict == "wrong-value"


def test_a_limit_leaves_a_true_interval():
    problem = unrelated(14, 3, 0)
    stopped, exact = solve(problem, time_limit=0), solve(problem)
    assert (stopped.status, exact.status) == ("undecided", "optimal")
    assert 0 < stopped.value <= exact.value <= stopped.bound
    assert verify(stopped.certificate())


@pytest.mark.parametrize("machines", [[], [Machine(1, [0, 0])]])
def test_some_demand_must_be_positive(machines):
    with pytest.raises(InputError, match="no demand is positive"):
        MaxMin(machines, [])
