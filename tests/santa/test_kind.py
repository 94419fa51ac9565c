import pytest

from exactstoch import Job, Machine, SantaClaus, check, solve
from exactstoch.core.run import Run
from exactstoch.santa.kind import KIND
from exactstoch.santa.reference import is_feasible
from tests.santa.instances import NO_EVEN_SPLIT, awkward, identical_machines

EVEN = identical_machines([3, 4, 2, 5], [7, 7], 2)


def given(*assignment, **rest):
    return {"solution": {"assignment": list(assignment)}, **rest}


@pytest.mark.parametrize(
    ("problem", "answer", "epsilon", "verdict"),
    [
        (EVEN, given(0, 0, 1, 1), 0, "accepted"),
        (EVEN, given(0, 0, 1, 1, status="optimal"), 0, "accepted"),
        (EVEN, given(1, 0, 0, 1), 0, "infeasible-solution"),
        (EVEN, given(1, 0, 0, 1), "1/8", "infeasible-solution"),
        (EVEN, given(1, 0, 0, 1), "1/7", "accepted"),
        (EVEN, given(1, 0, 0, 1, status="feasible"), "1/7", "wrong-status"),
        (EVEN, given(1, 0, 0, 1, status="optimal"), "1/7", "wrong-status"),
        (EVEN, given(0, 0, 0, 1), "1/2", "infeasible-solution"),
        (EVEN, given(0, 0, 1, 2), 0, "infeasible-solution"),
        (EVEN, given(0, 0, 1), 0, "infeasible-solution"),
        (EVEN, given(0, 0, 1, "one"), 0, "malformed"),
        (EVEN, {"value": 3}, 0, "malformed"),
        (EVEN, {"status": "feasible"}, 0, "accepted"),
        (EVEN, {"status": "infeasible"}, 0, "wrong-status"),
        (EVEN, given(0, 0, 1, 1, status="infeasible"), 0, "wrong-status"),
        (EVEN, {"status": "unbounded"}, 0, "wrong-status"),
        (EVEN, {"status": "undecided"}, 0, "undecided"),
        (NO_EVEN_SPLIT, {"status": "infeasible"}, 0, "accepted"),
        (NO_EVEN_SPLIT, {"status": "infeasible"}, "1/2", "accepted"),
        (NO_EVEN_SPLIT, {"status": "feasible"}, "1/2", "wrong-status"),
        (NO_EVEN_SPLIT, {"status": "approximate"}, "1/7", "accepted"),
        (NO_EVEN_SPLIT, {"status": "approximate"}, "1/8", "wrong-status"),
    ],
)
def test_verdicts(problem, answer, epsilon, verdict):
    assert check(problem, answer, epsilon=epsilon).verdict == verdict


def test_a_false_claim_of_infeasibility_is_shown_an_assignment():
    assert EVEN.coverage(check(EVEN, {"status": "infeasible"}).best_solution) == 1


def test_only_a_bare_status_needs_time():
    assert check(EVEN, {"status": "infeasible"}, time_limit=0).verdict == "undecided"
    assert check(EVEN, given(0, 0, 1, 1), time_limit=0)


def test_our_results_are_accepted_and_statuses_agree_with_enumeration():
    for seed in range(50):
        problem = awkward(seed)
        assert check(problem, solve(problem))
        assert bool(check(problem, {"status": "feasible"})) == is_feasible(problem)


def test_an_assignment_in_words():
    problem = SantaClaus([Machine(1, [4, 0], "north")], [Job([[5, 1]], "sled"), Job([[1, 1]])])
    assert KIND.summarise(problem) == "2 jobs, 1 machine, 2 dimensions"
    assert KIND.describe(problem, KIND.search(problem, Run())) == [
        "north gets 1 job (capacity 1): sled",
        "  dimension 0: load 5, demand 4",
        "No machine gets 1 job: job 1",
    ]
