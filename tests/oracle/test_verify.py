import contextlib
import copy
import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import InputError, Prophets, Verdict, check, load, solve, verify
from exactstoch.laws import Uniform
from tests.examples import EXAMPLES

RUBBISH = st.recursive(
    st.sampled_from([None, True, -1, 0, 1, 2, 10**30, "", "0", "-1", "1/3", "1e9999", "optimal", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["0", "x", "format"]), inner),
    max_leaves=4,
)


def damaged(data, document):
    """The document with one part, at any depth, replaced by rubbish."""
    if not document or not isinstance(document, dict | list) or data.draw(st.integers(0, 6)) == 6:
        return data.draw(RUBBISH)
    key = data.draw(st.sampled_from(list(document) if isinstance(document, dict) else range(len(document))))
    changed = copy.copy(document)
    changed[key] = damaged(data, document[key])
    return changed


@pytest.mark.parametrize("name", EXAMPLES)
@settings(max_examples=120)
@given(data=st.data())
def test_a_damaged_certificate_is_refused_or_still_true(name, data):
    certificate = damaged(data, solve(load(EXAMPLES[name])).certificate())
    with contextlib.suppress(InputError):
        if isinstance(certificate, dict) and verify(certificate):
            assert check(load(certificate), certificate).verdict in ("accepted", "undecided")


@pytest.mark.parametrize("name", EXAMPLES)
@given(data=st.data())
def test_any_damaged_answer_gets_a_verdict(name, data):
    problem = load(EXAMPLES[name])
    result = solve(problem).to_json()
    answer = json.dumps(damaged(data, {key: result[key] for key in ("solution", "value", "status")}))
    assert isinstance(
        check(problem, answer.encode(), tolerance=data.draw(st.sampled_from([0, 1e-9]))), Verdict
    )


def test_epsilon_cannot_make_anything_approximate():
    certificate = solve(load(EXAMPLES["prophets"])).certificate()
    certificate["result"] |= {
        "status": "approximate",
        "epsilon": "1",
        "value": "0",
        "solution": {"order": []},
    }
    assert not verify(certificate)


def test_a_result_on_a_law_of_ones_own_is_told_from_another_instance():
    class Own:
        def excess_bounds(self, level, bits):
            return Uniform(0, 1).excess_bounds(level, bits)

    own, other = Prophets([Own()]), load(EXAMPLES["prophets"])
    assert verify(solve(own), instance=own)
    for solved, expected in ((own, other), (other, own), (own, Prophets([Own()]))):
        verification = verify(solve(solved), instance=expected)
        assert (verification.valid, "another instance" in verification.reason) == (False, True)


def test_verifying_loads_no_solver(tmp_path):
    for name, instance in EXAMPLES.items():
        solve(load(instance)).save_certificate(tmp_path / name)
    code = "import sys, exactstoch; print(all(map(exactstoch.verify, sys.argv[1:])), *sys.modules)"
    verified, *modules = subprocess.check_output(
        [sys.executable, "-c", code, *tmp_path.iterdir()], text=True
    ).split()
    solvers = {"search", "bound", "scheme", "simplex", "dependent"}
    assert verified == "True"
    assert [
        name for name in modules if name.startswith("exactstoch") and solvers & set(name.split("."))
    ] == []
