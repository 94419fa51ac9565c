"""The scheme at a working delta, from a fractional point."""

import random
from itertools import islice

import pytest

from exactstoch import Budget, InputError, Job, Machine, Rational, Run, SantaClaus
from exactstoch.santa import scheme
from exactstoch.santa.scheme import program
from exactstoch.santa.scheme.counts import CountTree

TENTH = Rational(1, 10)


def spread(seed, n, m, d, capacity):
    """An instance whose demands are the loads of a dense fractional point, and that point."""
    rng = random.Random(seed)
    sizes = [rng.choice([1, 1, 1, 1, 20]) for _ in range(n)]
    loads = [[[size * rng.randint(0, 9) for _ in range(d)] for _ in range(m)] for size in sizes]
    most = min(Rational(1, m), Rational(capacity, n))
    point = {(i, j): most * rng.randint(0, 7) / 7 for i in range(m) for j in range(n)}
    demands = [[sum(point[i, j] * loads[j][i][e] for j in range(n)) for e in range(d)] for i in range(m)]
    return SantaClaus([Machine(capacity, demand) for demand in demands], map(Job, loads)), point


@pytest.mark.parametrize("seed", range(30))
def test_every_leaf_rounds_each_count_within_the_classes_and_capacities(seed):
    problem, point = spread(seed, 3 + seed, 1 + seed % 3, 2, 1 + seed % 5)
    types = scheme.classify(problem, Rational(1), delta=Rational(1, 1 + seed % 4))
    before = types.portions(point)
    for leaf in islice(CountTree(types, point, Budget()).leaves(), 6):
        after = {vertex: portion.count for vertex, portion in types.portions(leaf).items()}
        assert all(count.denominator == 1 for count in after.values()) and set(after) <= set(before)
        assert all(abs(after.get(vertex, 0) - portion.count) <= 1 for vertex, portion in before.items())
        for j in range(len(problem.jobs)):
            assert sum(x for (_, job), x in leaf.items() if job == j) <= 1
        for i, capacity in enumerate(problem.capacities):
            assert sum(count for (machine, _), count in after.items() if machine == i) <= capacity


def test_the_tree_ends_and_starts_with_the_better_job():
    problem = SantaClaus([Machine(1, [10])], [Job([[4]]), Job([[9]])])
    half = dict.fromkeys([(0, 0), (0, 1)], Rational(1, 2))
    traces = scheme.from_relaxation(problem, TENTH, TENTH, Run(), point=half, branches=99)
    assert [trace.assignment.assignment for trace in traces] == [(None, 0), (0, None)]


@pytest.mark.parametrize("guided", [True, False])
def test_small_jobs_go_through_the_lp_and_the_coins(guided):
    problem, point = spread(1, 400, 2, 2, 150)
    run = Run()
    traces = scheme.from_relaxation(problem, TENTH, Rational(1, 4), run, point=point if guided else None)
    trace = next(trace for trace in traces if problem.coverage(trace.assignment) >= 1 - TENTH)
    assert trace.delta == Rational(1, 4) and trace.fractional > 100 and trace.coins > 100
    claim = run.ledger.tallies()["claim-2.4"]
    assert claim.held and 0 < trace.miss_chance < 1 and not trace.stood_in


def test_the_jobs_that_whole_counts_placed_are_counted():
    """The point splits two large jobs, of which one is then taken. The small ones are left to the LP."""
    problem = SantaClaus([Machine(6, [100])], [Job([[40]]), Job([[90]]), *[Job([[2]]), Job([[3]])] * 5])
    half = {(0, j): Rational(1, 2) for j in range(12)}
    trace = next(scheme.from_relaxation(problem, TENTH, TENTH, Run(), point=half))
    assert (trace.settled, trace.fractional, trace.stood_in) == (2, 10, 0)
    whole = {(0, j): Rational(1) for j in range(1, 7)}
    assert next(scheme.from_relaxation(problem, TENTH, TENTH, Run(), point=whole)).settled == 0


def test_weights_that_stand_in_for_the_simplex_are_counted(monkeypatch):
    monkeypatch.setattr(program, "_MOST_ENTRIES", 0)
    problem = SantaClaus([Machine(6, [100])], [Job([[90]]), *[Job([[2]]), Job([[3]])] * 5])
    point = {(0, 0): Rational(1)} | {(0, j): Rational(1 + 2 * (j % 2), 4) for j in range(1, 11)}
    trace = next(scheme.from_relaxation(problem, TENTH, TENTH, Run(), point=point))
    assert trace.stood_in == 10 and trace.lp_solution == point


def test_an_infeasible_relaxation_gives_nothing():
    for jobs in ([], [Job([[4]]), Job([[9]])]):
        assert not list(scheme.from_relaxation(SantaClaus([Machine(1, [10])], jobs), TENTH, TENTH, Run()))


@pytest.mark.parametrize("point", [{(0, 0): 1, (0, 1): 1}, {(0, 2): 1}, {(0, 0): -1}, {(0, 0): 2}])
def test_a_point_must_be_a_fractional_assignment(point):
    problem = SantaClaus([Machine(1, [10])], [Job([[4]]), Job([[9]])])
    weights = {pair: Rational(x) for pair, x in point.items()}
    with pytest.raises(InputError, match="the point"):
        next(scheme.from_relaxation(problem, TENTH, TENTH, Run(), point=weights))
