import pytest

from exactstoch import Assignment, InputError, Job, Machine, Rational, SantaClaus, load
from exactstoch.errors import InfeasibleSolution
from exactstoch.santa.reference import feasible_assignments
from tests.support import certified

PROBLEM = SantaClaus(
    [Machine(1, [4, 0], "north"), Machine(None, [2, "1/2"])],
    [Job([[5, 9], [1, 1]], "a"), Job([[3, 0], [2, 0]]), Job([[0, 0], [0, "1/2"]])],
)


def test_loads_coverage_and_shares():
    solution = Assignment((1, 0, None))
    assert PROBLEM.loads(solution) == ((3, 0), (1, 1))
    assert PROBLEM.coverage(solution) == Rational(1, 2)
    assert PROBLEM.active == ((0, 0), (1, 0), (1, 1))
    assert PROBLEM.capacities == (1, 3)
    assert [PROBLEM.share(j, 0, 0) for j in range(3)] == [1, Rational(3, 4), 0]


def test_the_reference_lists_every_solution():
    assert list(feasible_assignments(PROBLEM)) == [Assignment((0, 1, 1))]
    halfway = {solution.assignment for solution in feasible_assignments(PROBLEM, Rational(1, 2))}
    assert halfway == {(0, 1, 1), (1, 0, 1), (1, 0, None)}


@pytest.mark.parametrize(
    ("assignment", "reason"),
    [
        ((0, 1), "2 entries for 3 jobs"),
        ((0, 1, 1, 1), "4 entries for 3 jobs"),
        ((0, 1, 2), "job 2 goes to machine 2"),
        ((0, -1, -1), "job 1 goes to machine -1"),
        ((0, 0, 1), "north gets 2 jobs, above its capacity of 1"),
        ((0, 1, None), "machine 1 gets a load of 0 in dimension 1"),
        ((1, 0, 1), "north gets a load of 3 in dimension 0, below its demand of 4"),
    ],
)
def test_a_broken_constraint_is_named(assignment, reason):
    with pytest.raises(InfeasibleSolution, match=reason):
        PROBLEM.require_feasible(Assignment(assignment))


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: Machine(-1, [1]), "capacity"),
        (lambda: Machine("3/2", [1]), "capacity"),
        (lambda: Machine(1, [-1]), "negative"),
        (lambda: Machine(1, [0.5]), "float"),
        (lambda: Machine(1, 5), "give a list"),
        (lambda: Machine(1, [5], 7), "give a string"),
        (lambda: Job([1, 2]), r"loads\[0\]"),
        (lambda: Job([[1, -2]]), "negative"),
        (lambda: SantaClaus([(1, [1])], []), "wrap it in Machine"),
        (lambda: SantaClaus([Machine(1, [1]), Machine(1, [1, 1])], []), r"machines\[1\].demand has 2"),
        (lambda: SantaClaus([Machine(1, [1])], [Job([])]), "one vector for each machine"),
        (lambda: SantaClaus([Machine(1, [1])], [Job([[1, 1]])]), r"jobs\[0\].loads\[0\] has 2"),
    ],
)
def test_bad_input_is_explained(build, reason):
    with pytest.raises(InputError, match=reason):
        build()


def test_an_instance_survives_its_file():
    assert load(certified(PROBLEM).certificate()["instance"]) == PROBLEM
