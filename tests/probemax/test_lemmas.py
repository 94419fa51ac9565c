"""The predicates of Section 4 hold, skip and fail when they should."""

from dataclasses import replace

import pytest

from exactstoch import Distribution, ProbeMax
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import ClaimViolation, Ledger, Tally
from exactstoch.probemax import lemmas, scheme
from exactstoch.probemax.problem import Subset
from tests.probemax.test_scheme import JACKPOT, prepared
from tests.support import DIE

PROBLEM = ProbeMax([DIE, DIE, Distribution({0: "1/2", 2: "1/2"})], 2)
INSTANCE = prepared(PROBLEM, "1/40")
BEST, WORSE = Subset((0, 1)), Subset((2,))
LAW = INSTANCE.maximum(BEST)
GUESS = scheme.read_guess(PROBLEM, INSTANCE, BEST)
UNIT, PRINTED = INSTANCE.eps**2, "M(S) >= (1 - 20 eps) M(S*)"


def with_estimate(level, estimate):
    return replace(GUESS, estimates={**GUESS.estimates, level: estimate})


@pytest.mark.parametrize(
    ("level", "estimate", "allowed"),
    [
        (GUESS.light, LAW.cdf(GUESS.light), True),
        (GUESS.light, 2 * LAW.cdf(GUESS.light), True),
        (GUESS.light, 2 * LAW.cdf(GUESS.light) + UNIT**9, False),
        (GUESS.heavy, LAW.cdf(GUESS.heavy), True),
        (GUESS.heavy, LAW.cdf(GUESS.heavy) - UNIT**9, False),
        (GUESS.heavy, LAW.cdf(GUESS.heavy) + UNIT, False),
        (INSTANCE.levels[-1], Rational(1), False),
    ],
)
def test_describes_follows_the_ranges_of_the_estimates(level, estimate, allowed):
    assert lemmas.describes(INSTANCE, with_estimate(level, estimate), LAW) == allowed


def test_lemma_4_1_holds_for_an_equivalent_set_and_skips_another():
    ledger = Ledger()
    assert lemmas.lemma_4_1(ledger, INSTANCE, GUESS, LAW, LAW)
    assert not lemmas.lemma_4_1(ledger, INSTANCE, GUESS, LAW, INSTANCE.maximum(WORSE))
    assert not lemmas.lemma_4_1(ledger, INSTANCE, GUESS, LAW, Distribution({1000: 1}))
    assert ledger.statements("lemma-4.1")[PRINTED] == Tally(held=1, skipped=2)


def test_lemma_4_1_is_vacuous_at_a_coarse_eps():
    instance, ledger = prepared(PROBLEM, "1/20"), Ledger()
    law = instance.maximum(BEST)
    lemmas.lemma_4_1(ledger, instance, scheme.read_guess(PROBLEM, instance, BEST), law, law)
    assert ledger.statements("lemma-4.1")[PRINTED] == Tally(vacuous=1)


@pytest.mark.parametrize("stage", ["capped", "rounded", "variables"])
@pytest.mark.parametrize("constant", [0, 100])
def test_a_preprocessing_step_that_moves_the_value_is_caught(stage, constant):
    instance = prepared(ProbeMax([JACKPOT], 1), "1/10")
    with pytest.raises(ClaimViolation, match=r"lemma-4\.1"):
        lemmas.preprocessing_losses(
            Ledger(), replace(instance, **{stage: (Distribution({constant: 1}),)}), Subset((0,))
        )


def test_the_guarantee_is_about_the_original_variables():
    forged = replace(INSTANCE, variables=(INSTANCE.variables[0],) * 3)
    with pytest.raises(ClaimViolation, match="16 eps"):
        lemmas.guarantee(
            Ledger(), forged, scheme.read_guess(PROBLEM, forged, Subset((0,))), Subset((0,)), WORSE
        )


def test_lemma_4_2_fails_on_the_program_of_other_variables():
    weaker = replace(INSTANCE, variables=INSTANCE.variables[::-1])
    with pytest.raises(ClaimViolation, match=r"lemma-4\.2"):
        lemmas.lemma_4_2(Ledger(), INSTANCE, GUESS, BEST, scheme.santa_instance(PROBLEM, weaker, GUESS))


def test_lemma_4_2_skips_a_guess_about_another_set():
    ledger = Ledger()
    lemmas.lemma_4_2(ledger, INSTANCE, GUESS, WORSE, scheme.santa_instance(PROBLEM, INSTANCE, GUESS))
    assert ledger.tallies() == {"lemma-4.2": Tally(skipped=1)}


@pytest.mark.parametrize(("chosen", "message"), [(WORSE, "load"), (Subset((0, 1, 2)), r"\|S\| <= k")])
def test_corollary_4_3_fails_for_a_poor_or_a_large_set(chosen, message):
    with pytest.raises(ClaimViolation, match=message):
        lemmas.corollary_4_3(Ledger(), INSTANCE, 2, GUESS, chosen)


@pytest.mark.parametrize(("nudge", "covered"), [(-1, True), (0, True), (1, False)])
def test_covering_is_decided_exactly_at_a_tie(nudge, covered):
    cdf = Rational(1, 2**47) + Rational(nudge, 10**200)
    guess = scheme.Guess({ZERO: Rational(1, 2**48)})
    assert lemmas.covers(Rational(1, 48), guess, Distribution({0: cdf, 1: 1 - cdf})) == covered


def test_equivalence_is_claimed_only_of_a_set_that_covers():
    ledger = Ledger()
    lemmas.cdf_equivalence(ledger, INSTANCE, GUESS, INSTANCE.maximum(WORSE))
    assert ledger.tallies() == {"corollary-4.3": Tally(skipped=1)}
