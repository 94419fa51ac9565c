"""No predicate of Sections 3, 4 and 6.1 counts a claim as held on objects that are not the instance's."""

from contextlib import suppress
from dataclasses import replace

import pytest

from exactstoch import (
    ClaimViolation,
    Distribution,
    Job,
    Ledger,
    Machine,
    Pandora,
    ProbeMax,
    Prophets,
    Rational,
    SantaClaus,
    StoppingPolicy,
    Subset,
    solve,
)
from exactstoch.pandora import lemmas as pandora
from exactstoch.probemax import lemmas as probemax
from exactstoch.probemax import scheme as sets
from exactstoch.prophets import lemmas as prophets
from exactstoch.prophets import scheme as orders
from tests.support import DIE, close_variables

EPS = Rational(1, 40)


def held(predicate, *arguments, instance=None):
    """Whether the predicate passes with some check counted as held."""
    ledger = Ledger(instance)
    with suppress(ClaimViolation):
        predicate(ledger, *arguments)
        return any(tally.held for tally in ledger.tallies().values())
    return False


def with_loads(program, load):
    return SantaClaus(
        program.machines, [Job([[load] * len(row) for row in job.loads]) for job in program.jobs]
    )


def with_machines(program, capacity=None, scale=1):
    machines = [Machine(capacity or m.capacity, [scale * d for d in m.demand]) for m in program.machines]
    return SantaClaus(machines, program.jobs)


OFFERS = Prophets(
    [Distribution({0: "99/100", 19210: "1/100"}), Distribution({210: 1}), Distribution({10: 1})]
)
BUCKETS = orders.partition(OFFERS, (0, 1, 2), EPS)
GUESS = orders.read_guess(BUCKETS, EPS)
PROGRAM = orders.santa_instance(OFFERS, GUESS)
SHRUNK = tuple(value / 100 for value in BUCKETS.base_values)


@pytest.mark.parametrize(
    "forged",
    [with_loads(PROGRAM, 1000), with_machines(PROGRAM, scale=Rational(1, 2)), with_machines(PROGRAM, 3)],
)
def test_lemma_3_2_refuses_an_invented_program(forged):
    assert held(prophets.lemma_3_2, BUCKETS, GUESS, PROGRAM)
    with pytest.raises(ClaimViolation, match="those of the guess"):
        prophets.lemma_3_2(Ledger(), BUCKETS, GUESS, forged)


def test_lemma_3_2_claims_nothing_without_an_instance():
    bare = orders.Buckets(BUCKETS.members, BUCKETS.base_values)
    assert not held(prophets.lemma_3_2, bare, GUESS, PROGRAM)
    assert held(prophets.lemma_3_2, bare, GUESS, PROGRAM, OFFERS)
    assert held(prophets.lemma_3_2, bare, GUESS, PROGRAM, instance=OFFERS)
    assert not held(prophets.lemma_3_2, BUCKETS, GUESS, PROGRAM, instance=Prophets([DIE] * 3))


@pytest.mark.parametrize(
    "forged",
    [
        replace(BUCKETS, base_values=SHRUNK),
        orders.Buckets(BUCKETS.members, SHRUNK),
        replace(BUCKETS, members=BUCKETS.members[::-1]),
        replace(BUCKETS, members=((7,), *BUCKETS.members[1:])),
        orders.partition(Prophets([Distribution({1: 1})] * 3), (0, 1, 2), EPS),
    ],
)
def test_no_claim_of_section_3_holds_on_false_buckets(forged):
    guess = orders.read_guess(forged, EPS)
    assert not prophets.describes(forged, guess, OFFERS)
    assert not held(prophets.lemma_3_2, forged, guess, orders.santa_instance(OFFERS, guess), OFFERS)
    assert not held(prophets.theorem_3_1, OFFERS, forged, guess, (2,))
    for claim in (prophets.claim_3_4, prophets.claim_3_5):
        assert held(claim, OFFERS, BUCKETS, GUESS, BUCKETS.members)
        assert not held(claim, OFFERS, forged, guess, BUCKETS.members)


def test_negative_bases_do_not_pass_for_load():
    guess, swapped = replace(GUESS, bases=(Rational(-1000),) * 7), BUCKETS.members[::-1]
    assert not prophets.meets(OFFERS, guess, swapped)
    assert not held(prophets.corollary_3_3, OFFERS, guess, swapped)


@pytest.mark.parametrize(("best", "reference", "true"), [(400, 400, True), (4, 4, False), (4000, 400, False)])
def test_the_grid_is_held_against_the_optimum(best, reference, true):
    assert (
        held(prophets.theorem_3_1_on_the_grid, EPS, Rational(best), Rational(reference), instance=OFFERS)
        == true
    )


BOXES = Pandora([Distribution({0: "1/2", 20: "1/2"}), Distribution({5: 1})], [1, 1])


@pytest.mark.parametrize(
    ("numbers", "order", "true"),
    [
        ((11, 11, 11), (0, 1), True),
        ((4, 4, 4), (1,), False),
        ((99, 99, 99), None, False),
        ((11, 11, 11), (1,), False),
    ],
)
def test_theorem_6_1_is_held_against_the_boxes(numbers, order, true):
    policy = order and StoppingPolicy(order)
    assert (
        held(pandora.theorem_6_1, Rational(1), *map(Rational, numbers), None, policy, instance=BOXES) == true
    )


def test_claims_6_2_and_6_3_need_a_true_bound_and_a_true_conversion():
    poor = StoppingPolicy((0, 1), (Rational(0), Rational(0)))
    assert held(pandora.claim_6_2, BOXES, poor, Rational(11))
    assert not held(pandora.claim_6_2, BOXES, poor, Rational(10))
    # These bounds are above the policy's own order, but below the optimum.
    assert not held(pandora.claim_6_2, BOXES, StoppingPolicy((1,)), Rational(21, 2))
    many = Pandora(close_variables(14, 1), [0] * 14)
    found = solve(many)
    assert not held(pandora.claim_6_2, many, StoppingPolicy((0,)), found.value - Rational(1, 10**9))
    assert held(pandora.claim_6_2, many, found.solution, 2 * found.value)
    assert held(pandora.claim_6_3, BOXES, StoppingPolicy((0, 1)), StoppingPolicy((0, 1)))
    assert not held(pandora.claim_6_3, BOXES, StoppingPolicy((1,)), StoppingPolicy((0, 1)))


@pytest.mark.parametrize(
    ("capacity", "weights", "true"),
    [
        (2, {0: 1, 1: "1/2"}, True),
        (None, {0: 100}, False),
        (1, {0: 1, 1: "1/2"}, False),
        (2, {0: 1, 1: 1, 2: "-1/2"}, False),
        (2, {0: 1, -3: "1/2"}, False),
    ],
)
def test_a_fractional_solution_must_be_one(capacity, weights, true):
    program = SantaClaus([Machine(capacity, [3])], [Job([[2]])] * 3)
    point = {j: Rational(weight) for j, weight in weights.items()}
    assert held(probemax.lemma_4_2_relaxed, program, point) == true
    assert held(prophets.lemma_3_2_relaxed, program, {(0, j): share for j, share in point.items()}) == true


def test_a_variable_cannot_fill_two_buckets():
    program = SantaClaus([Machine(1, [2])] * 2, [Job([[2], [2]])])
    assert not held(prophets.lemma_3_2_relaxed, program, {(0, 0): Rational(1), (1, 0): Rational(1)})


DICE = ProbeMax([DIE, DIE, Distribution({0: "1/2", 2: "1/2"})], 2)
BEST = Subset((0, 1))
TRUE = sets.preprocess(DICE.variables, Rational(4), sets.Parameters(EPS))


def section_4(instance, chosen, problem=None):
    """Whether each predicate holds when every later object is made from these."""
    law = instance.maximum(chosen)
    guess = sets.read_guess(
        ProbeMax(instance.original, 3), instance, Subset(tuple(range(len(chosen.subset))))
    )
    calls = [
        (probemax.preprocessing_losses, chosen),
        (probemax.guarantee, guess, chosen, chosen),
        (probemax.lemma_4_2, guess, chosen, sets.santa_instance(DICE, instance, guess)),
        (probemax.corollary_4_3, 2, guess, chosen),
        (probemax.lemma_4_1, guess, law, law),
        (probemax.cdf_equivalence, guess, law),
    ]
    return [held(predicate, instance, *arguments, instance=problem) for predicate, *arguments in calls]


@pytest.mark.parametrize(
    ("forged", "problem"),
    [
        (replace(TRUE, variables=(TRUE.variables[2],) * 3), None),
        (replace(TRUE, variables=(*TRUE.variables[:2], Distribution({0: "1/100", 2: "99/100"}))), None),
        (replace(TRUE, estimate=Rational(7)), None),
        (sets.preprocess(DICE.variables, Rational(40), sets.Parameters(EPS)), None),
        (TRUE, ProbeMax([Distribution({9: 1})] * 3, 2)),
    ],
    ids=[
        "other variables",
        "no mass at zero",
        "another support",
        "too large an estimate",
        "another instance",
    ],
)
def test_no_claim_of_section_4_holds_on_a_false_preprocessing(forged, problem):
    assert all(section_4(TRUE, BEST, DICE))
    assert not any(section_4(forged, BEST, problem))


def test_a_variable_does_not_count_twice():
    assert not any(section_4(TRUE, Subset((0, 0)))[:4])


def test_a_set_cannot_pass_the_true_k():
    three = Subset((0, 1, 2))
    guess = sets.read_guess(ProbeMax(DICE.variables, 3), TRUE, three)
    assert held(probemax.corollary_4_3, TRUE, 3, guess, three)
    assert not held(probemax.corollary_4_3, TRUE, 3, guess, three, instance=DICE)
    assert not held(probemax.guarantee, TRUE, guess, three, three, instance=DICE)


def test_a_law_that_no_set_has_is_skipped():
    guess, sure = sets.read_guess(DICE, TRUE, BEST), Distribution({6: 1})
    assert not held(probemax.lemma_4_1, TRUE, guess, TRUE.maximum(BEST), sure)
    assert not held(probemax.cdf_equivalence, TRUE, guess, sure)


@pytest.mark.parametrize(
    "forge",
    [
        lambda p: with_loads(p, 100),
        lambda p: with_machines(p, scale=Rational(1, 2)),
        lambda p: with_machines(p, 3),
    ],
)
def test_lemma_4_2_refuses_an_invented_program(forge):
    guess = sets.read_guess(DICE, TRUE, BEST)
    with pytest.raises(ClaimViolation, match="must be"):
        probemax.lemma_4_2(Ledger(DICE), TRUE, guess, BEST, forge(sets.santa_instance(DICE, TRUE, guess)))
