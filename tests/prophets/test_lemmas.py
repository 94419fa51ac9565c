"""The predicates of Section 3 on objects made by hand: each can hold, be skipped, and fail."""

from dataclasses import replace

import pytest

from exactstoch import Distribution, Prophets, Rational
from exactstoch.claims import ClaimViolation, Ledger, Tally
from exactstoch.prophets import lemmas, scheme

EPS = Rational(1, 20)
# In this order the suffixes are worth 400, 210 and 10, so eps^2 OPT is 1.
PROBLEM = Prophets(
    [Distribution({0: "99/100", 19210: "1/100"}), Distribution({210: 1}), Distribution({10: 1})]
)
BUCKETS = scheme.partition(PROBLEM, (0, 1, 2), EPS)


def numbers(*values):
    return tuple(map(Rational, values))


GUESS = scheme.Guess(EPS, Rational(400), numbers(0, 10, 210, 210, 400), numbers(10, 200, 0, 190, 0))


def check_all(ledger, guess, placement):
    lemmas.lemma_3_2(ledger, BUCKETS, guess, scheme.santa_instance(PROBLEM, guess))
    lemmas.claim_3_4(ledger, PROBLEM, BUCKETS, guess, placement)
    lemmas.claim_3_5(ledger, PROBLEM, BUCKETS, guess, placement)
    lemmas.theorem_3_1(ledger, PROBLEM, BUCKETS, guess, scheme.final_order(placement))
    return ledger.tallies()


def test_the_buckets_themselves_hold_every_claim():
    ledger = Ledger()
    lemmas.corollary_3_3(ledger, PROBLEM, GUESS, BUCKETS.members)
    tallies = check_all(ledger, GUESS, BUCKETS.members)
    assert len(tallies) == 5
    assert all(tally.held and not tally.skipped for tally in tallies.values())


@pytest.mark.parametrize(
    ("change", "valid"),
    [
        ({"bases": numbers(0, 9, 209, 209, 399), "deltas": numbers(9, 199, 0, 189, 0)}, True),
        ({"estimate": Rational(380)}, True),
        ({"estimate": Rational(379)}, False),
        ({"estimate": Rational(401)}, False),
        ({"bases": numbers(0, 11, 210, 210, 400)}, False),
        ({"bases": numbers(0, 8, 210, 210, 400)}, False),
        ({"bases": numbers(-1, 10, 210, 210, 400)}, False),
        ({"deltas": numbers(10, 200, 1, 190, 0)}, False),
        ({"deltas": numbers(10, 198, 0, 190, 0)}, False),
        ({"bases": numbers(0, 10, 210), "deltas": numbers(10, 200, 0)}, False),
    ],
)
def test_a_guess_is_valid_only_within_one_unit_below(change, valid):
    guess = replace(GUESS, **change)
    assert lemmas.describes(BUCKETS, guess) == valid
    if not valid:
        assert set(check_all(Ledger(), guess, BUCKETS.members).values()) == {Tally(skipped=1)}


@pytest.mark.parametrize(
    "placement",
    [
        ((), (1,), (), (0,), ()),
        ((2,), (0,), (), (1,), ()),
        ((1,), (1,), (), (0,), ()),
        ((2,), (1,), (), (0,), (3,)),
        ((2,), (1,), (), (0,), (-1,)),
        ((2,), (1,), (), (0,)),
    ],
    ids=["a bucket is short", "swapped", "used twice", "no such variable", "negative", "a bucket is missing"],
)
def test_a_bad_placement_violates_the_corollary_and_the_claims_do_not_apply(placement):
    with pytest.raises(ClaimViolation, match=r"corollary-3\.3"):
        lemmas.corollary_3_3(Ledger(), PROBLEM, GUESS, placement)
    ledger = Ledger()
    lemmas.claim_3_4(ledger, PROBLEM, BUCKETS, GUESS, placement)
    lemmas.claim_3_5(ledger, PROBLEM, BUCKETS, GUESS, placement)
    assert ledger.tallies() == {"claim-3.4": Tally(skipped=1), "claim-3.5": Tally(skipped=1)}


def test_an_order_that_loses_too_much_violates_the_theorem():
    with pytest.raises(ClaimViolation, match=r"theorem-3\.1"):
        lemmas.theorem_3_1(Ledger(), PROBLEM, BUCKETS, GUESS, (1, 0, 2))


def test_t_min_is_the_first_time_ahead_of_schedule():
    assert lemmas.schedule(PROBLEM, GUESS, BUCKETS.members) == (3, 400, 400)
    late = replace(GUESS, bases=numbers(0, 10, 210, 211, 400))
    assert lemmas.schedule(PROBLEM, late, BUCKETS.members) == (1, 210, 400)
    assert lemmas.schedule(PROBLEM, late, ((), (1,), (), (0,), ())) == (0, 0, 400)


def test_the_theorem_is_vacuous_where_its_bound_is_not_positive():
    ledger = Ledger()
    lemmas.theorem_3_1_on_the_grid(ledger, Rational(1, 2), Rational(0), Rational(400))
    assert ledger.tallies() == {"theorem-3.1": Tally(vacuous=2)}


def test_claim_3_5_has_force_on_an_order_that_stays_behind_schedule():
    shots = [Distribution({0: "99/100", prize: "1/100"}) for prize in (20200, 19010, 1000, 990)]
    problem, ledger = Prophets(shots), Ledger()
    buckets = scheme.partition(problem, (0, 1, 2), EPS)
    guess = scheme.Guess(EPS, buckets.value, buckets.base_values[:-1], buckets.rises)
    # The last long shot stands in for the slightly better one before it.
    placement = ((3,), *buckets.members[1:])
    assert lemmas.schedule(problem, guess, placement)[0] == 0
    lemmas.claim_3_5(ledger, problem, buckets, guess, placement)
    assert [tally.held for name, tally in ledger.statements("claim-3.5").items() if "R(1)" in name] == [1, 1]
