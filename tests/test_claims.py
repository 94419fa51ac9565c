import pickle
import subprocess
import sys

import pytest

from exactstoch import ClaimViolation, Ledger, Rational, Tally


def test_checks_are_counted_by_how_they_came_out():
    ledger = Ledger()
    ledger.at_least("claim-3.4", "first", 4, 3)
    ledger.at_most("claim-3.4", "second", 1, 2)
    ledger.at_least("claim-3.4", "first", 0, 0, vacuous=True)
    ledger.skip("p1", "third")
    assert ledger.tallies() == {"p1": Tally(skipped=1), "claim-3.4": Tally(held=2, vacuous=1)}
    assert ledger.slack("claim-3.4") == Rational(1, 4)


@pytest.mark.parametrize("vacuous", [False, True])
def test_a_violation_carries_the_claim_both_sides_and_the_instance(vacuous):
    with pytest.raises(ClaimViolation, match=r"lemma-4\.1.*1/3.*>= 1") as caught:
        Ledger("the instance").at_least("lemma-4.1", "a bound", Rational(1, 3), 1, vacuous=vacuous)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.claim, error.left, error.right) == ("lemma-4.1", Rational(1, 3), 1)
    assert error.instance == "the instance"


def test_checks_survive_optimised_python():
    code = "from exactstoch import Ledger; Ledger().holds('p2', 'degrees', False)"
    ran = subprocess.run([sys.executable, "-O", "-c", code], capture_output=True, text=True)
    assert "p2 is violated" in ran.stderr
