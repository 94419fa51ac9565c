import random
from collections import Counter

import pytest

from exactstoch import Job, Machine, Rational, SantaClaus, solve
from exactstoch.santa.reference import is_feasible
from exactstoch.santa.search import decision
from exactstoch.santa.search.units import unit_choices
from tests.santa.instances import NO_EVEN_SPLIT, TINY, awkward, identical_machines, planted
from tests.support import certified

METHODS = [{}] + [
    {"method": "scheme", "epsilon": "1/10", "guesses": source}
    for source in ("guided", "optimum", "exhaustive")
]


def test_agreement_with_enumeration():
    seen = Counter()
    for seed in range(400):
        problem = awkward(seed, most_jobs=6)
        status = certified(problem, seed=seed).status
        assert status == ("feasible" if is_feasible(problem) else "infeasible")
        seen[status] += 1
    assert min(seen["feasible"], seen["infeasible"]) > 100


def test_the_tree_alone_agrees_with_enumeration(monkeypatch):
    monkeypatch.setattr(decision.Restarts, "improve", lambda *_: ())
    for seed in range(40):
        problem, _ = planted(6, seed, Rational(6, 5), m=2)
        assert (certified(problem).status == "feasible") == is_feasible(problem)


def test_a_positive_epsilon_gives_a_true_answer_on_either_side():
    for seed in range(100):
        problem = awkward(seed)
        result = certified(problem, epsilon="1/4")
        if result.status == "infeasible":
            assert not is_feasible(problem)
        else:
            assert problem.coverage(result.solution) >= Rational(3, 4)


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize(
    ("problem", "status"),
    [
        (SantaClaus([], []), "feasible"),
        (SantaClaus([], [Job([])]), "feasible"),
        (SantaClaus([Machine(1, [])], [Job([[]])]), "feasible"),
        (identical_machines([], [0, 0]), "feasible"),
        (identical_machines([], [0, 1]), "infeasible"),
        (identical_machines([1, 2], [0, 0], 0), "feasible"),
        (identical_machines([1, 2], [1], 0), "infeasible"),
        (identical_machines([0, 0], [1]), "infeasible"),
        (identical_machines([5], [0, 5], 10**17), "feasible"),
    ],
)
def test_zero_demands_zero_capacities_and_no_jobs(problem, status, options):
    assert certified(problem, **options).status == status


@pytest.mark.parametrize("n", [30, 60, 300])
def test_planted_instances_are_feasible(n):
    assert {certified(planted(n, seed)[0]).status for seed in range(3)} == {"feasible"}


def test_tight_instances_are_decided_and_some_proofs_branch():
    results = [certified(planted(30, seed, Rational(5, 4))[0]) for seed in range(40)]
    assert {result.status for result in results} == {"feasible", "infeasible"}
    steps = [step for result in results for step in result.certificate()["proof"].get("steps", ())]
    assert {step["rule"] for step in steps} == {"branch", "farkas"}


@pytest.mark.parametrize(
    "problem",
    [
        identical_machines([2] * 41, [41, 41]),
        identical_machines([1] * 29, [1] * 30),
        identical_machines([3] * 7 + [5] * 7, [7] * 8),
        identical_machines(range(1, 41), [79] + [1] * 39, 1),
    ],
    ids=["parity", "pigeons", "twins", "room"],
)
def test_counting_and_symmetry_keep_proofs_short(problem):
    result = certified(problem)
    assert result.status == "infeasible"
    assert len(result.certificate()["proof"]["steps"]) < 100


def test_exact_units_take_over_when_rounded_rows_mislead():
    problem = identical_machines([1 - TINY, 1, 1, 1], [2, 2])
    assert len(list(unit_choices(problem, Rational(0)))) == 2
    result = certified(problem)
    assert result.status == "infeasible"
    assert result.certificate()["proof"]["units"] == [str(TINY)] * 2


def test_long_denominators_are_rounded_when_that_is_enough():
    generator = random.Random(0)
    loads = [Rational(generator.randint(1, 10**6), generator.randint(10**5, 10**6)) for _ in range(100)]
    result = certified(identical_machines(loads, [sum(loads) * Rational(101, 200)] * 2))
    assert result.status == "infeasible"
    assert Rational(result.certificate()["proof"]["units"][0]) > Rational(1, 2**40)


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("limit", ["time", "memory"])
def test_a_limit_of_zero_is_undecided(limit, options):
    result = certified(NO_EVEN_SPLIT, **options, **{f"{limit}_limit": 0})
    assert (result.status, result.solution) == ("undecided", None)
    assert result.to_json()["details"]["stopped"] == f"{limit} limit"


def test_a_seed_fixes_the_certificate_and_progress_is_reported():
    problem, reports = planted(30, 1, Rational(4, 3))[0], []
    assert solve(problem, seed=5).certificate() == solve(problem, seed=5).certificate()
    solve(NO_EVEN_SPLIT, progress=reports.append)
    assert any("nodes" in report.activity for report in reports)
