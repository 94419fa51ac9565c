"""Each inference of a proof, against enumeration."""

import random
from functools import cache
from itertools import product

from exactstoch import Assignment, Job, Machine, Rational, SantaClaus
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rows import Rows, most_bits
from exactstoch.santa.reference import feasible_assignments
from exactstoch.santa.search.units import choose_units
from tests.santa.instances import awkward, identical_machines

SEEDS = range(400)


@cache
def solved(seed):
    problem = awkward(seed)
    return problem, list(feasible_assignments(problem))


def exact_rows(problem):
    return Rows(problem, choose_units(problem, most_bits(problem)))


def meets(rows, placement):
    totals = [0] * len(rows.needs)
    for entries, place in zip(rows.entries, placement, strict=True):
        for row, entry in enumerate(entries[place], rows.spans[place].start):
            totals[row] += entry
    return all(total >= need for total, need in zip(totals, rows.needs, strict=True))


def solutions(node):
    return {placement for placement in product(*node.places) if meets(node.rows, placement)}


def somewhere(seed):
    """A node some way down a tree, with options taken away at random."""
    generator, node = random.Random(seed), Node(exact_rows(solved(seed)[0]))
    for job in sorted(node.free):
        if generator.random() < 0.25:
            kept = generator.sample(node.places[job], generator.randint(1, len(node.places[job])))
            node.restrict(job, tuple(sorted(kept)))
    return generator, node


def state(node):
    return list(node.places), list(node.needs), set(node.free)


def test_feasible_assignments_meet_the_rows_in_any_units():
    for seed in SEEDS:
        generator, (problem, feasible) = random.Random(seed), solved(seed)
        units = [Rational(generator.randint(1, 9), generator.randint(1, 4)) for _ in problem.active]
        rows = Rows(problem, units)
        for solution in feasible:
            assert meets(rows, [rows.nobody if i is None else i for i in solution.assignment])
        assert solutions(Node(rows)) or not feasible


def test_exact_rows_on_the_places_worth_trying_are_the_instance():
    for seed in SEEDS:
        problem, feasible = solved(seed)
        rows = exact_rows(problem)
        found = [Assignment(tuple(None if i == rows.nobody else i for i in p)) for p in solutions(Node(rows))]
        assert set(found) <= set(feasible)
        assert bool(found) == bool(feasible)


def test_rows_as_documented():
    machines = [Machine(2, [7, 0]), Machine(None, [0, 0]), Machine(1, [0, 1])]
    jobs = [Job([[load, 9], [9, 9], [9, extra]]) for load, extra in ((3, 0), (20, 1), (0, 1))]
    rows = Rows(SantaClaus(machines, jobs), [Rational(2), Rational(1)])
    assert rows.needs == [4, 1, -2, 1, 1, -1]
    assert rows.count_rows == [(1, 2), (4, 5)]
    assert [entries[0] for entries in rows.entries] == [(2, 1, -1), (4, 1, -1), (0, 1, -1)]
    assert rows.places == [(0, 3), (0, 2), (2, 3)]


def test_a_job_may_idle_unless_it_surely_finds_room():
    assert exact_rows(identical_machines([1, 1, 1], [1, 1], 1)).places == [(0, 1, 2)] * 3
    assert exact_rows(identical_machines([1, 1, 1, 1], [1, 1], 2)).places == [(0, 1)] * 4
    assert exact_rows(identical_machines([1, 0], [1])).places == [(0,), (1,)]


def test_prices_lose_no_solution():
    refuted = shrunk = 0
    for seed in SEEDS:
        generator, node = somewhere(seed)
        before, mark = solutions(node), len(node.trail)
        for _ in range(8):
            if node.apply_prices([generator.choice((0, 0, 1, 1, 2, 5)) for _ in node.needs]):
                assert not before
                refuted += 1
            elif len(node.trail) > mark:
                assert solutions(node) == before
                shrunk += bool(before)
            node.undo(mark)
    assert refuted > 100 and shrunk > 100


def test_excluding_twins_loses_no_solution():
    twin_jobs = twin_places = 0
    for seed in SEEDS:
        _, node = somewhere(seed)
        before, mark = solutions(node), len(node.trail)
        for job, place in [(j, i) for j in node.free for i in node.places[j]]:
            if all(placement[job] != place for placement in before):
                options = len(node.places[job])
                if node.exclude(job, place):
                    assert not before
                    twin_places += 1
                else:
                    assert place not in node.places[job] and solutions(node) == before
                    twin_jobs += len(node.trail) > mark + 1
                    twin_places += len(node.places[job]) < options - 1
                node.undo(mark)
    assert twin_jobs > 20 and twin_places > 20


def test_undo_restores_the_node():
    for seed in SEEDS:
        generator, node = somewhere(seed)
        before, mark = state(node), len(node.trail)
        while node.free:
            job = generator.choice(sorted(node.free))
            node.restrict(job, node.places[job][1:])
        assert (max(node.needs, default=0) <= 0) == bool(solutions(node))
        node.undo(mark)
        assert state(node) == before


def test_places_with_different_needs_entries_or_options_are_not_twins():
    assert Node(exact_rows(identical_machines([1, 2, 3], [3, 3]))).exclude(0, 0)
    assert not Node(exact_rows(identical_machines([1, 2, 3], [3, 4]))).exclude(0, 0)
    unrelated = SantaClaus([Machine(None, [3])] * 2, [Job([[a], [b]]) for a, b in ((1, 1), (2, 3), (3, 2))])
    assert not Node(exact_rows(unrelated)).exclude(0, 0)
    node = Node(exact_rows(identical_machines([1, 2, 3], [3, 3, 3])))
    node.restrict(1, (1, 2))
    assert not node.exclude(0, 0)
    assert node.places[0] == (1, 2)


def test_jobs_with_different_entries_or_options_are_not_twins():
    node = Node(exact_rows(identical_machines([1, 1, 1, 2], [2, 3, 4])))
    node.restrict(2, (0, 1))
    assert not node.exclude(0, 0)
    assert node.places == [(1, 2), (1, 2), (0, 1), (0, 1, 2)]


def test_the_neediest_dimension_sets_the_fewest_jobs():
    rows = exact_rows(SantaClaus([Machine(None, [1, 3]), Machine(0, [1, 0])], [Job([[1, 1], [0, 0]])] * 4))
    assert [rows.needs[fewest] for fewest, _ in rows.count_rows] == [3, 5]
    assert rows.places == [(0,)] * 4
