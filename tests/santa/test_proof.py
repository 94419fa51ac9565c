"""The checker, on hostile certificates."""

import random

import pytest

from exactstoch import Job, Machine, Rational, SantaClaus, load, verify
from exactstoch.errors import InvalidProof
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.proof.rules import Branch, Farkas, SantaProof, check_infeasible
from exactstoch.santa.reference import is_feasible
from tests.santa.instances import NO_EVEN_SPLIT, awkward, identical_machines
from tests.support import accepted_tamperings, certified

ONE = Rational(1)
# Each machine has the rows: demand, fewest jobs, capacity.
FIRST, SECOND, BOTH = Farkas((1, 0, 0, 0, 0, 0)), Farkas((0, 0, 0, 1, 0, 0)), Farkas((1, 0, 0, 1, 0, 0))
ONE_JOB_FOR_TWO = SantaClaus([Machine(None, [1]), Machine(None, [2])], [Job([[1], [2]]), Job([[0], [1]])])
SPLITS_ONE_WAY = identical_machines([1, 2], [1, 2])


def replay(problem, *steps, units=None):
    check_infeasible(problem, SantaProof((ONE,) * len(problem.active) if units is None else units, steps))


def test_proofs_written_out_are_accepted():
    replay(ONE_JOB_FOR_TWO, Branch(0, 0), SECOND, FIRST)
    replay(ONE_JOB_FOR_TWO, FIRST, SECOND)
    replay(identical_machines([2, 2, 2], [3, 3]), BOTH, units=(Rational(2), Rational(2)))


@pytest.mark.parametrize(
    ("problem", "steps", "reason"),
    [
        (SPLITS_ONE_WAY, [], "not yet refuted"),
        (SPLITS_ONE_WAY, [BOTH], "not yet refuted"),
        (SPLITS_ONE_WAY, [Farkas((0,) * 6)], "not yet refuted"),
        (SPLITS_ONE_WAY, [Branch(1, 0), SECOND], "not yet refuted"),
        (SPLITS_ONE_WAY, [Branch(1, 0), SECOND, Branch(0, 1), FIRST], "not yet refuted"),
        (SPLITS_ONE_WAY, [Branch(1, 0), Branch(0, 0), SECOND, SECOND, SECOND], "not yet refuted"),
        (SPLITS_ONE_WAY, [Branch(2, 0)], "not open"),
        (SPLITS_ONE_WAY, [Branch(-1, 0)], "not open"),
        (SPLITS_ONE_WAY, [Branch(0, 2)], "not open"),
        (SPLITS_ONE_WAY, [Branch(0, -1)], "not open"),
        (SPLITS_ONE_WAY, [Branch(0, 0), Branch(0, 0)], "not open"),
        (identical_machines([1], [1], 5), [Farkas((0, 0))], "for each of 3 rows"),
        (identical_machines([1], [1], 5), [Farkas((0, 0, 0, 1))], "for each of 3 rows"),
        (identical_machines([1, 1], [1]), [Farkas((-1, 0, 0))], "0 or more"),
        (SantaClaus([], []), [Farkas(())], "not yet refuted"),
        (ONE_JOB_FOR_TWO, [FIRST, SECOND, SECOND], "after the end"),
    ],
)
def test_forged_steps_are_refused(problem, steps, reason):
    with pytest.raises(InvalidProof, match=reason):
        replay(problem, *steps)


@pytest.mark.parametrize("units", [(), (ONE,), (ONE,) * 3, (ONE, 0 * ONE), (ONE, -ONE)])
def test_forged_units_are_refused(units):
    with pytest.raises(InvalidProof, match="a positive unit for each of 2 demands"):
        replay(SPLITS_ONE_WAY, BOTH, units=units)


def test_a_unit_that_would_fill_the_memory_is_refused():
    with pytest.raises(InvalidProof, match="too fine"):
        replay(identical_machines([1] * 1000, [2]), units=(Rational(1, 1 << 100_000),))


def test_no_random_proof_refutes_a_feasible_instance():
    accepted = 0
    for seed in range(150):
        generator, problem = random.Random(seed), awkward(seed, most_jobs=4)
        units = tuple(Rational(generator.randint(1, 2), generator.randint(1, 2)) for _ in problem.active)
        rows, feasible = Rows(problem, units), is_feasible(problem)
        steps = [Branch(job, place) for job, places in enumerate(rows.places) for place in places]
        steps += [Farkas(tuple(generator.choice((0, 0, 1, 2)) for _ in rows.needs)) for _ in steps * 2]
        for _ in range(20):
            try:
                replay(problem, *generator.choices(steps, k=generator.randint(1, 4)), units=units)
            except InvalidProof:
                continue
            assert not feasible
            accepted += 1
    assert accepted > 50


@pytest.mark.parametrize(
    ("problem", "epsilon", "status"),
    [
        (NO_EVEN_SPLIT, 0, "infeasible"),
        (NO_EVEN_SPLIT, "1/7", "approximate"),
        (identical_machines([3, 4, 2, 5], [7, 7], 2), 0, "feasible"),
    ],
)
def test_a_tampered_certificate_verifies_only_if_it_is_still_true(problem, epsilon, status):
    result = certified(problem, epsilon=epsilon)
    assert result.status == status
    for changed in accepted_tamperings(result.certificate()):
        instance, stated = load(changed["instance"]), changed["result"]
        if stated["status"] == "infeasible":
            assert not is_feasible(instance)
            continue
        part = 1 - Rational(stated.get("epsilon", 0)) if stated["status"] == "approximate" else 1
        assignment = stated["solution"]["assignment"]
        for i, machine in enumerate(instance.machines):
            held = [job.loads[i][0] for job, k in zip(instance.jobs, assignment, strict=True) if k == i]
            assert sum(held) >= part * machine.demand[0]
            assert machine.capacity is None or len(held) <= machine.capacity


@pytest.mark.parametrize(
    "change",
    [
        {"status": "feasible"},
        {"status": "optimal"},
        {"status": "optimal", "solution": None},
        {"status": "unbounded", "solution": None},
        {"status": "infeasible"},
        {"status": "infeasible", "solution": None},
        {"status": "undecided"},
        {"status": "feasible", "solution": None},
        {"solution": None},
        {"epsilon": "1/8"},
        {"value": "1"},
        {"bound": "1"},
    ],
)
def test_a_result_cannot_say_more_than_it_shows(change):
    certificate = certified(NO_EVEN_SPLIT, epsilon="1/7").certificate()
    assert not verify(certificate | {"result": certificate["result"] | change})
