"""What the catalogue must hold. `python -m proofs_check` runs the checks themselves."""

import pytest

from exactstoch.claims import CLAIM_IDS
from proofs_check.catalogue import METHODS, entries
from proofs_check.engine.attack import Attack
from proofs_check.engine.erratum import Erratum
from proofs_check.engine.fault import Fault
from proofs_check.engine.inequality import Inequality
from proofs_check.engine.kernel import Kernel
from proofs_check.statements import STATEMENTS


def checks(method):
    return [entry.check for entry in entries([method])]


def unnamed_claims(method):
    named = {claim for check in checks(method) for claim in check.claims}
    return [claim for claim in CLAIM_IDS if claim not in named]


def test_each_of_the_24_claims_has_a_statement_and_an_attack():
    assert tuple(STATEMENTS) == CLAIM_IDS
    assert len(CLAIM_IDS) == 24
    assert unnamed_claims("attacks") == []


def test_every_claim_has_a_fault_to_catch():
    assert unnamed_claims("faults") == []


def test_there_are_at_least_30_different_faults():
    assert len({check.edit for check in checks("faults")}) >= 30


def test_every_fault_still_finds_its_target():
    for check in checks("faults"):
        assert check.edit.old.split() != check.edit.new.split()
        with check.edit.planted():
            pass


@pytest.mark.parametrize(
    ("method", "kind"), list(zip(METHODS, (Attack, Kernel, Inequality, Erratum, Fault), strict=True))
)
def test_each_check_is_filed_under_its_own_method(method, kind):
    assert {type(check) for check in checks(method)} == {kind}
