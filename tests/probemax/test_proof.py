"""Forged proofs, for both problems."""

import subprocess
import sys
from contextlib import suppress

import pytest

from exactstoch import Distribution, InputError, ProbeMax, Rational, TopR, verify
from exactstoch.arithmetic.rational import ONE, ZERO
from exactstoch.errors import InvalidProof
from exactstoch.kinds import checker_of
from exactstoch.probemax.proof import rules as proof
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import WHOLE, table_bytes
from exactstoch.probemax.proof.rules import (
    Branch,
    Enumerate,
    Marginal,
    Narrow,
    SubsetProof,
    Tangent,
    Threshold,
)
from exactstoch.probemax.proof.tangent import Tangents
from tests.probemax.subsets import instance, optimum, shaped
from tests.support import DIE, certified, tamperings

HAIR = Rational(1, 10**200)
COINS = ProbeMax([Distribution({0: "1/2", top: "1/2"}) for top in (8, 6, 4, 2)], 2)
BEST, CORNER = Rational(11, 2), (WHOLE, WHOLE, 0, 0)
LOOSE = Rational(1000)


def replay(problem, bound, *steps):
    checker_of(problem).check_bound(problem, bound, SubsetProof(steps))


def corner_plane():
    return Tangents(FixedPoint(COINS, 64), Node.root(COINS)).plane(CORNER)


@pytest.mark.parametrize(
    ("steps", "proved"),
    [
        ([Enumerate()], BEST),
        ([Marginal()], Rational(7)),
        ([Threshold(ZERO)], Rational(7)),
        ([Threshold(Rational(6))], Rational(7)),
        ([Branch(0, (), (1, 2, 3)), Marginal(), Marginal()], BEST),
        ([Branch(1, (0,), (2, 3)), Enumerate(), Threshold(ZERO)], BEST),
        ([Branch(3), Enumerate(), Enumerate()], BEST),
        ([Branch(2, (0, 1)), Enumerate()], BEST),
    ],
)
def test_a_proof_shows_its_bound_and_nothing_lower(steps, proved):
    replay(COINS, proved, *steps)
    with pytest.raises(InvalidProof, match="proves only"):
        replay(COINS, proved - HAIR, *steps)


def test_a_tangent_shows_its_height_and_nothing_lower():
    plane = corner_plane()
    replay(COINS, plane.height * plane.unit, Tangent(64, CORNER))
    with pytest.raises(InvalidProof, match="step 0: it proves only"):
        replay(COINS, plane.height * plane.unit - HAIR, Tangent(64, CORNER))


@pytest.mark.parametrize(
    ("take", "drop", "fault"), [((1,), (), "lack variable 1"), ((), (2,), "hold variable 2")]
)
def test_narrowing_is_held_to_the_last_place(take, drop, fault):
    plane = corner_plane()
    ruled_out = (plane.height_without(1) if take else plane.height_with(2)) * plane.unit
    steps = Narrow(64, CORNER, take, drop), Enumerate()
    replay(COINS, max(ruled_out, BEST), *steps)
    with pytest.raises(InvalidProof, match=fault):
        replay(COINS, ruled_out - HAIR, *steps)


@pytest.mark.parametrize(
    ("steps", "fault"),
    [
        ([], "still open"),
        ([Branch(0), Enumerate()], "still open"),
        ([Branch(0, (), (1, 2, 3)), Enumerate()], "still open"),
        ([Branch(1, (0,))], "still open"),
        ([Narrow(64, CORNER)], "still open"),
        ([Enumerate(), Enumerate()], "step 1: no node"),
        ([Threshold(-HAIR)], "value of some variable"),
        ([Threshold(HAIR)], "value of some variable"),
        ([Branch(4)], "free variables"),
        ([Branch(-1)], "free variables"),
        ([Branch(0, (0,))], "each once"),
        ([Branch(0, (), (1, 1))], "each once"),
        ([Branch(0), Branch(0)], "free variables"),
        ([Branch(0, (1,))], "1 does not dominate 0"),
        ([Branch(1, (), (0,))], "1 does not dominate 0"),
        ([Narrow(64, CORNER, (0,), (0,))], "each once"),
        ([Narrow(64, CORNER, (10**30,))], "free variables"),
        ([Tangent(63, CORNER)], "bits"),
        ([Tangent(10**30, CORNER)], "bits"),
        ([Tangent(64, CORNER[1:])], "one share for each"),
        ([Tangent(64, (*CORNER, 0))], "one share for each"),
        ([Tangent(64, (-1, 0, 0, 0))], "shares must"),
        ([Tangent(64, (WHOLE + 1, 0, 0, 0))], "shares must"),
        ([Branch(1, (0,)), Tangent(64, (0, 0))], "a slot to fill"),
    ],
)
def test_a_malformed_proof_is_refused_whatever_the_bound(steps, fault):
    with pytest.raises(InvalidProof, match=fault):
        replay(COINS, LOOSE, *steps)


def test_dominance_may_ignore_only_the_levels_that_are_sure():
    """The constant beats the long shot from 0 up. Above the 5 that is taken, the long shot is better."""
    variables = [Distribution({5: 1}), Distribution({4: 1}), Distribution({0: "9/10", 6: "1/10"})]
    steps = Branch(0), Branch(2, (), (1,)), Enumerate(), Enumerate(), Enumerate()
    replay(ProbeMax(variables, 2), LOOSE, *steps)
    with pytest.raises(InvalidProof, match="2 does not dominate 1"):
        replay(TopR(variables, 2, 2), LOOSE, *steps)


def test_absurd_sizes_are_refused_or_harmless(monkeypatch):
    with pytest.raises(InvalidProof, match="more than 20 sets"):
        replay(ProbeMax([DIE] * 200, 100), LOOSE, Enumerate())
    replay(TopR([DIE] * 3, 10**17, 10**17), Rational(11), Tangent(64, (WHOLE,) * 3))
    wide = TopR([Distribution({j: 1}) for j in range(2000)], 2000, 1000)
    assert table_bytes(wide, Node.root(wide), 2048) == 2001 * 1000 * 2176
    with pytest.raises(InvalidProof, match="too much memory"):
        replay(wide, LOOSE, Tangent(2048, (0,) * 2000))
    monkeypatch.setattr(proof, "MAX_OPEN_ENTRIES", 7)
    replay(COINS, LOOSE, Branch(0), Enumerate(), Enumerate())
    with pytest.raises(InvalidProof, match="step 1: it leaves too many nodes open"):
        replay(COINS, LOOSE, Branch(0), Branch(1))


@pytest.mark.parametrize("r", [None, 0, 2])
def test_degenerate_instances_have_proofs(r):
    replay(instance([], 3, r), ZERO, Enumerate())
    replay(instance([DIE], 0, r), ZERO, Marginal())
    replay(instance([Distribution({0: 1})], 1, r), ZERO, Threshold(ZERO))
    if r != 0:
        replay(instance([Distribution({0: 1})] * 2, 1, r), ONE / 2**60, Tangent(64, (WHOLE, 0)))


@pytest.mark.parametrize(("shape", "r"), [("close", None), ("likely", None), ("likely", 2)])
def test_no_tampering_proves_anything_false(shape, r):
    problem = instance(shaped(shape, 8, 1), 3, r)
    result = certified(problem)
    certificate, best = result.certificate(), optimum(problem)
    assert len(certificate["proof"]["steps"]) > 1
    # The second-best set is claimed as optimal, so whatever proof passes for it is a false one.
    sets = Node.root(problem).full_sets(100)
    second = max((subset for subset in sets if problem.value(subset) < best), key=problem.value)
    value = str(problem.value(second))
    certificate["result"] |= {"solution": {"subset": list(second.subset)}, "value": value, "bound": value}
    for forged in [certificate["proof"], *tamperings(certificate["proof"])]:
        with suppress(InputError):
            assert not verify(certificate | {"proof": forged})


def test_the_checkers_load_no_solver():
    code = (
        "import sys, exactstoch.probemax.proof.rules, exactstoch.topr.proof.rules;"
        "print([name for name in sys.modules if name.startswith(('exactstoch.probemax.', 'exactstoch.topr.'))"
        " and name.split('.')[2] not in ('problem', 'proof')])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
