"""The rule of covers and the tree that uses it, against enumeration."""

import random
from collections import Counter
from itertools import compress, product

import pytest

from exactstoch import Job, Machine, Rational, SantaClaus, verify
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.errors import InvalidProof
from exactstoch.santa.proof.covers import CheapCovers, refutes
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.proof.rules import Branch, Covers, SantaProof, check_infeasible
from exactstoch.santa.reference import is_feasible
from exactstoch.santa.search import decision
from exactstoch.santa.search.covers import sizes
from exactstoch.santa.search.covers.greedy import Greedy
from exactstoch.santa.search.covers.pricing import Pricing
from exactstoch.santa.search.covers.tree import CoverTree
from exactstoch.santa.search.goal import Goal
from tests.santa.instances import NO_EVEN_SPLIT, awkward, identical_machines, planted
from tests.santa.test_rules import exact_rows, solutions, somewhere
from tests.support import certified


def cheapest_cover(node, machine, costs):
    """By enumeration, or `None` if there is no cover."""
    jobs = [job for job in node.free if machine in node.places[job]]
    needs = node.needs[node.rows.spans[machine]]
    sets = (list(compress(jobs, taken)) for taken in product((0, 1), repeat=len(jobs)))
    covers = (
        chosen
        for chosen in sets
        if all(sum(node.rows.entries[j][machine][k] for j in chosen) >= need for k, need in enumerate(needs))
    )
    return min((sum(costs[job] for job in cover) for cover in covers), default=None)


def crowded(seed):
    """A node with more jobs than `somewhere` has, and such small loads that many sets leave equal needs."""
    generator = random.Random(seed)
    dimensions = range(generator.randint(1, 2))
    machines = [
        Machine(generator.choice((None, 3, 4)), [generator.randint(1, 9) for _ in dimensions]) for _ in "ab"
    ]
    jobs = [Job([[generator.randint(0, 4) for _ in dimensions] for _ in machines]) for _ in range(8)]
    node = Node(exact_rows(SantaClaus(machines, jobs)))
    for job in sorted(node.free)[: generator.randint(0, 2)]:
        node.restrict(job, (generator.choice(node.places[job]),))
    return generator, node


@pytest.mark.parametrize("scale", [1, 2**54, 2**70])
@pytest.mark.parametrize("nodes", [somewhere, crowded])
def test_the_cheapest_cover_is_exact_at_any_prices(nodes, scale):
    for seed in range(100):
        generator, node = nodes(seed)
        costs = [generator.randint(0, 9) * scale for _ in node.places]
        prices = [generator.choice((0, 0, 1, 2, 5)) * scale for _ in node.needs]
        for machine in range(node.rows.nobody):
            least = cheapest_cover(node, machine, costs)
            if least is None:
                assert not CheapCovers(node, machine, costs, prices, sum(costs) + 1).exist()
            else:
                assert not CheapCovers(node, machine, costs, prices, least).exist()
                assert CheapCovers(node, machine, costs, prices, least + 1).exist()


def test_a_refuted_node_has_no_solution():
    seen = Counter()
    for seed in range(400):
        generator, node = somewhere(seed)
        costs = [generator.randint(0, 3) for _ in node.places]
        least = [(cheapest_cover(node, i, costs) or 0) + (seed % 3 == i) for i in range(node.rows.nobody)]
        refuted = refutes(node, costs, least, [generator.randint(0, 2) for _ in node.needs])
        assert not (refuted and solutions(node))
        seen[refuted] += 1
    assert min(seen[True], seen[False]) > 20


@pytest.mark.parametrize("width", [1, 3, 1000])
def test_pricing_finds_covers_and_never_overstates_the_least_cost(width):
    for seed in range(100):
        generator, node = crowded(seed)
        costs = [generator.randint(1, 99) * (job in node.free) for job in range(len(node.places))]
        found = Pricing(node, 0, Coins(seed), Budget()).covers(costs, 150, width)
        least = cheapest_cover(node, 0, costs)
        truth = 150 if least is None else min(least, 150)
        assert found.least == truth if width == 1000 else found.least <= truth
        for members in found.members:
            assert sum(compress(costs, members)) < 150
            taken = [entries[0] for entries in compress(node.rows.entries, members)]
            assert all(sum(row) >= need for *row, need in zip(*taken, node.rows.needs, strict=False))


def test_one_step_refutes_what_fractions_of_jobs_cannot():
    step = Covers((1, 1, 1, 2), (3, 3), (0,) * 6)
    check_infeasible(NO_EVEN_SPLIT, SantaProof((Rational(1),) * 2, (step,)))


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (Covers((1, 1, 1, 2), (3, 2), (0,) * 6), "do not refute"),
        (Covers((1, 1, 1, 2), (2, 4), (0,) * 6), "do not refute"),
        (Covers((1, 1, 1, 1), (3, 3), (10**30,) * 6), "do not refute"),
        (Covers((1, 1, 1), (3, 3), (0,) * 6), "a cost, 0 or more, for each of 4 jobs"),
        (Covers((1, 1, -9, 2), (0, 0), (0,) * 6), "a cost, 0 or more"),
        (Covers((1, 1, 1, 2), (3, 3, 0), (0,) * 6), "for each of 2 machines"),
        (Covers((1, 1, 1, 2), (3, 3), (0,) * 5), "for each of 6 rows"),
        (Covers((1, 1, 1, 2), (3, 3), (-1,) * 6), "a price, 0 or more"),
    ],
)
def test_a_wrong_step_is_refused(step, message):
    with pytest.raises(InvalidProof, match=message):
        check_infeasible(NO_EVEN_SPLIT, SantaProof((Rational(1),) * 2, (step,)))


def test_a_step_closes_only_its_own_branch():
    problem = identical_machines([3, 3, 3, 5], [9, 5])
    steps = (Branch(3, 0), Covers((1, 1, 1, 0), (2, 2), (0,) * 6))
    with pytest.raises(InvalidProof, match="not yet refuted"):
        check_infeasible(problem, SantaProof((Rational(1),) * 2, steps))


@pytest.fixture
def covers_alone(monkeypatch):
    monkeypatch.setattr(decision, "_WORK_BEFORE_COVERS", -(10**12))
    monkeypatch.setattr(decision.Restarts, "improve", lambda *_: ())


def rules_of(result):
    return {step["rule"] for step in result.certificate()["proof"].get("steps", ())}


@pytest.mark.usefixtures("covers_alone")
@pytest.mark.parametrize("widths", [sizes._WIDTHS, (1,)], ids=["wide", "too narrow"])
@pytest.mark.parametrize("greedy", [False, True])
def test_the_tree_of_covers_agrees_with_enumeration(greedy, widths, monkeypatch):
    if not greedy:
        monkeypatch.setattr(Greedy, "attempts", lambda _: ())
    monkeypatch.setattr(sizes, "_WIDTHS", widths)
    rules = set()
    for seed in range(100 * greedy, 100 * greedy + 100):
        problem = awkward(seed, most_jobs=6) if seed % 5 else planted(6, seed, Rational(6, 5), m=2)[0]
        result = certified(problem, seed=seed)
        assert result.status == ("feasible" if is_feasible(problem) else "infeasible")
        rules |= rules_of(result)
    assert "covers" in rules


def even_shares(seed, n, m, dimensions):
    """Identical machines that must share the whole load to within a thousandth."""
    generator = random.Random(seed)
    loads = [[generator.randint(1, 1000) for _ in range(dimensions)] for _ in range(n)]
    demand = [sum(column) * 999 // (1000 * m) for column in zip(*loads, strict=True)]
    return SantaClaus([Machine(None, demand)] * m, [Job([load] * m) for load in loads])


@pytest.mark.parametrize(
    ("shape", "status"), [((30, 10, 1), "infeasible"), ((24, 6, 2), "infeasible"), ((60, 20, 1), "feasible")]
)
def test_even_shares_are_decided(shape, status):
    result = certified(even_shares(0, *shape))
    assert result.status == status
    assert ("covers" in rules_of(result)) == (status == "infeasible")
    assert verify(result.certificate())


def test_greedy_covers_settle_many_jobs_to_a_machine_without_a_node():
    problem, units = even_shares(0, 120, 20, 1), (Rational(1),) * 20
    goal = Goal(problem, Rows(problem, units), units, Rational(0))
    tree = CoverTree(goal.rows, [1, 0, 0] * 20, Coins(0), Budget())
    assert goal.accept(next(filter(None, tree.walk()))) is not None
    assert tree.nodes == 0


@pytest.mark.parametrize("greedy", [False, True])
def test_idle_jobs_do_not_crowd_a_full_machine(greedy, monkeypatch):
    if not greedy:
        monkeypatch.setattr(Greedy, "attempts", lambda _: ())
    machines = [Machine(1, [9]), Machine(None, [8]), Machine(1, [7])]
    problem = SantaClaus(machines, [Job([[load]] * 3) for load in (9, 8, 7, 1, 1, 1, 1)])
    units = (Rational(1),) * 3
    goal = Goal(problem, Rows(problem, units), units, Rational(0))
    tree = CoverTree(goal.rows, [1, 0, 0] * 3, Coins(0), Budget())
    assert any(map(goal.accept, filter(None, tree.walk())))
    assert tree.nodes == (0 if greedy else 1)


def test_little_memory_leaves_the_first_tree_to_itself():
    rows = exact_rows(NO_EVEN_SPLIT)
    assert sizes.share(rows, Budget()) > 0 == sizes.share(rows, Budget(memory_mib=64))
