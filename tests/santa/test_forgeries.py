"""No predicate of Section 2 reports `held` on objects that are untrue to the instance."""

from dataclasses import replace

import pytest

from exactstoch import Assignment, Job, Machine, Rational, Run, SantaClaus
from exactstoch.santa import lemmas, scheme
from exactstoch.santa.paper import indicator
from tests.forgeries import holds

ONE = Rational(1)
# Jobs 0 and 1 are large, and far apart. The others are small even at the delta of Claim 2.4.
PROBLEM = SantaClaus([Machine(301, [1000])], [Job([[700]]), Job([[300]]), *[Job([[1]])] * 400])
REFERENCE = Assignment((0, None, *[0] * 300, *[None] * 100))
TRACE = scheme.from_reference(PROBLEM, REFERENCE, ONE, Run())
TRUE = {
    "types": TRACE.types,
    "guess": TRACE.guess,
    "reference": indicator(REFERENCE),
    "y": TRACE.lp_solution,
    "drawn": TRACE.assignment,
}
PREDICATES = {
    lemmas.lemma_2_2: ("types", "guess", "reference"),
    lemmas.solves_program: ("types", "guess", "y"),
    lemmas.claim_2_4: ("types", "guess", "y"),
    lemmas.claim_2_5: ("types", "reference", "drawn"),
    lemmas.lemma_2_3: ("types", "guess", "y"),
    lemmas.lemma_2_3_promise: ("types", "guess", "reference"),
    lemmas.theorem_2_1: ("types", "guess", "drawn"),
}
SMALL = tuple(range(2, 402))
FORGED = {
    "types": [
        replace(TRACE.types, classes=classes)
        for classes in [((0, 1), (2,), SMALL[1:]), ((0,), (2,), (*SMALL[1:], 1)), ((0,), (1,), (*SMALL, 2))]
    ],
    "guess": [
        {**TRACE.guess, (0, 0): scheme.Quota(1, 1, {0: ONE})},
        {**TRACE.guess, (-1, 0): scheme.Quota(0, 0)},
        {**TRACE.guess, (0, 1): scheme.Quota(-1, 0)},
    ],
    "reference": [
        {**TRUE["reference"], (0, 2): 2 * ONE, (0, 3): 0 * ONE},
        {**TRUE["reference"], (0, 1): ONE},
        {(-1, j): x for (_, j), x in TRUE["reference"].items()},
    ],
    "y": [
        {(0, 0): ONE, (0, 2): 300 * ONE},
        {(0, 0): ONE} | {(0, j): ONE for j in SMALL},
        {(-1, j): x for (_, j), x in TRUE["y"].items()},
    ],
    "drawn": [
        Assignment((0,) * 402),
        Assignment(TRACE.assignment.assignment[:-1]),
        Assignment(tuple(None if i is None else -1 for i in TRACE.assignment.assignment)),
    ],
}


@pytest.mark.parametrize("predicate", PREDICATES)
def test_a_predicate_holds_on_true_objects_and_on_no_forged_one(predicate):
    names = PREDICATES[predicate]
    assert holds(predicate, names, TRUE)
    for name in names:
        assert not any(holds(predicate, names, {**TRUE, name: forged}) for forged in FORGED[name]), name


@pytest.mark.parametrize("name", ["types", "guess", "reference"])
def test_a_forged_object_is_not_described(name):
    arguments = [TRUE, *({**TRUE, name: forged} for forged in FORGED[name])]
    described = [lemmas.describes(a["types"], a["guess"], a["reference"]) for a in arguments]
    assert described == [True, False, False, False]
