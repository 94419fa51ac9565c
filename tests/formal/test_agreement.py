"""The proved checker accepts what `solve` writes, and nothing that `verify` refuses."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import solve
from proofs_check.formal.build import covered
from tests.formal.checking import NOT_COVERED, PROVED, THOROUGH, assert_proved, judged, needs_coq, verifies
from tests.formal.instances import AWKWARD, RESULTS, trees_only
from tests.support import tamperings

pytestmark = needs_coq
SAVED = sorted((Path(__file__).parents[1] / "promises").glob("*/*.certificate.json"))


@pytest.mark.parametrize("name", covered())
@settings(max_examples=1000 if THOROUGH else 25)
@given(
    data=st.data(), epsilon=st.sampled_from([0, 0, "1/1000", "1/10"]), limit=st.sampled_from([None, None, 0])
)
def test_awkward_instances_are_proved(name, data, epsilon, limit):
    problem = data.draw(AWKWARD[name])
    with trees_only(data.draw(st.booleans())):
        assert_proved(solve(problem, epsilon=epsilon, time_limit=limit).certificate())


@pytest.mark.parametrize(
    "path", [p for p in SAVED if p.name.split(".")[0] in (*covered(), "costs")], ids=lambda p: p.name
)
def test_saved_certificates_are_proved_unless_they_are_not_covered(path):
    certificate = json.loads(path.read_text())
    infinite = any("law" in variable for variable in certificate["instance"].get("variables", []))
    # Version 1.0 left the bands of a plane for `verify` to search for.
    steps = certificate["proof"].get("steps", []) if path.name.startswith("top-r") else []
    if infinite or any("point" in step and "bands" not in step for step in steps):
        assert judged(certificate)[0] == NOT_COVERED
    else:
        assert_proved(certificate)


@pytest.mark.parametrize("name", covered())
def test_tampering_gets_the_verdict_of_verify(name):
    verdicts = set()
    for result in RESULTS[name]():
        certificate = result.certificate()
        assert_proved(certificate)
        # The counts of claims describe the run, and no checker reads them.
        certificate["result"]["claims"] = {}
        for changed in list(tamperings(certificate))[:: 1 if THOROUGH else 13]:
            code, report = judged(changed, name)
            verdicts.add(code == PROVED)
            if code != NOT_COVERED:
                assert (code == PROVED) == verifies(changed), (report, changed)
    assert verdicts == {True, False}
