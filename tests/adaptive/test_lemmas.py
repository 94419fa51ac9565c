"""No predicate of Section 5 reports `held` on objects that are untrue to the instance."""

from dataclasses import replace

import pytest

from exactstoch import Assignment, ClaimViolation, Job, Ledger, Machine, Rational, SantaClaus
from exactstoch.adaptive import lemmas, scheme
from tests.adaptive.instances import KNOWN_GAP
from tests.adaptive.test_scheme import traced
from tests.forgeries import holds

TRACE = traced(KNOWN_GAP)
INSTANCE, GUESS, BLOCKS, PROGRAM = (
    TRACE.instance,
    TRACE.guess,
    TRACE.blocking.monotone,
    TRACE.santa.types.problem,
)
TRUE = {
    "instance": INSTANCE,
    "guess": GUESS,
    "reference": BLOCKS,
    "blocks": TRACE.assigned,
    "blocking": TRACE.blocking,
    "program": PROGRAM,
    "assignment": scheme.to_assignment(INSTANCE, GUESS, BLOCKS),
    "value": Rational(8, 5),
    "policy": TRACE.policy,
}
PREDICATES = {
    lemmas.blocking_loss: ("instance", "value", "blocking"),
    lemmas.lemma_5_1: ("instance", "guess", "reference", "blocks"),
    lemmas.lemma_5_2: ("instance", "guess", "reference", "program", "assignment"),
    lemmas.corollary_5_3: ("instance", "guess", "blocks"),
    lemmas.feasible_on_every_path: ("instance", "blocks"),
    lemmas.expansion_keeps_value: ("instance", "blocks", "policy"),
    lemmas.end_to_end: ("instance", "value", "policy"),
}
ALIASED = replace(BLOCKS, blocks=tuple(tuple(j - 3 for j in members) for members in BLOCKS.blocks))
FORGED = {
    "instance": [
        replace(INSTANCE, variables=INSTANCE.thinned().variables),
        replace(INSTANCE, estimate=INSTANCE.estimate / 100),
    ],
    "guess": [
        replace(GUESS, delta_squared=Rational(1, 4)),
        replace(GUESS, quotas={c: scheme.Quota(1, {-1: Rational(2)}) for c in GUESS.quotas}),
    ],
    "reference": [ALIASED],
    "blocks": [ALIASED, replace(BLOCKS, blocks=(*BLOCKS.blocks, ()))],
    "blocking": [
        replace(TRACE.blocking, single=ALIASED),
        replace(TRACE.blocking, grouped=replace(BLOCKS, blocks=(BLOCKS.blocks[0], (1, 2), BLOCKS.blocks[2]))),
    ],
    "program": [
        SantaClaus(PROGRAM.machines, [Job([[99] * PROGRAM.dimensions] * 3)] * 3),
        SantaClaus([Machine(1, [x / 2 for x in m.demand]) for m in PROGRAM.machines], PROGRAM.jobs),
        SantaClaus([Machine(2, m.demand) for m in PROGRAM.machines], PROGRAM.jobs),
    ],
    "assignment": [Assignment((0, 1))],
    "value": [Rational(8, 50)],
    "policy": [],
}


@pytest.mark.parametrize("predicate", PREDICATES)
def test_a_predicate_holds_on_true_objects_and_on_no_forged_one(predicate):
    names = PREDICATES[predicate]
    assert holds(predicate, names, TRUE)
    for name in names:
        assert not any(holds(predicate, names, {**TRUE, name: forged}) for forged in FORGED[name]), name


@pytest.mark.parametrize("question", [lemmas.describes, lemmas.is_cdf_equivalent])
def test_a_forged_object_is_neither_described_nor_equivalent(question):
    names = ("instance", "guess", "reference")
    assert question(*map(TRUE.get, names))
    assert not any(question(*map({**TRUE, name: x}.get, names)) for name in names for x in FORGED[name])


def test_a_value_must_be_that_of_the_reference_given():
    with pytest.raises(ClaimViolation, match="that of the reference"):
        lemmas.end_to_end(Ledger(), INSTANCE, Rational(3, 2), TRACE.policy, reference=TRACE.policy)
