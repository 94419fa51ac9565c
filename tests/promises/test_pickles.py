"""Pickles of every release load, and today's name nothing that can move.

Each saved file holds `objects`, with each one's pickle and its JSON as that release wrote them, and
`classes`, which maps each private name under which it pickled a public class to the public name.
"""

import copy
import gzip
import io
import json
import pickle
import subprocess
import sys
from base64 import b64decode
from pathlib import Path
from pkgutil import resolve_name

import pytest

from exactstoch import (
    Column,
    Distribution,
    LinearProgram,
    Point,
    Problem,
    Prophets,
    Result,
    Row,
    Verification,
    check,
    dump,
    load,
    load_result,
    pickles,
    solve,
    verify,
)
from tests.examples import EXAMPLES
from tests.promises import surface

FILES = sorted(Path(__file__).with_name("pickles").iterdir())
SAVED = {path.name.removesuffix(".json.gz"): json.loads(gzip.decompress(path.read_bytes())) for path in FILES}
OBJECTS = {f"{release} {name}": item for release in SAVED for name, item in SAVED[release]["objects"].items()}


def modules_named(data):
    named = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module)
            return super().find_class(module, name)

    Spy(io.BytesIO(data)).load()
    return {module for module in named if module.startswith("exactstoch")}


def holds(now, then):
    """Whether JSON data has all that it had. It may have gained keys."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], item) for key, item in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("name", OBJECTS)
def test_a_saved_pickle_opens_whole_and_is_pickled_under_lasting_names(name):
    item, written = pickle.loads(b64decode(OBJECTS[name]["pickle"])), OBJECTS[name]["json"]
    assert repr(item) and str(item)
    if isinstance(item, Result):
        assert holds(item.certificate(), written) and verify(item)
    elif isinstance(item, Problem):
        assert dump(item) == written and item == load(written)
        assert solve(item).status != "undecided"
    elif written is not None:
        assert holds(item.to_json(), written)
    again = pickle.dumps(item)
    # Once Dask is imported, tblib pickles every exception in its own way.
    assert modules_named(again) <= {"exactstoch.pickles", "exactstoch.errors"}
    if not name.endswith("others"):  # A ledger and an exception equal only themselves.
        assert pickle.loads(again) == copy.copy(item) == copy.deepcopy(item) == item


@pytest.mark.parametrize("release", [release for release in SAVED if SAVED[release]["classes"]])
def test_every_public_class_is_found_under_its_old_name_in_a_new_process(release):
    program = """
import json, pickle, sys
from pkgutil import resolve_name
for old, new in json.load(sys.stdin).items():
    found = pickle.loads(b"c" + old.replace(":", "\\n").encode() + b"\\n.")
    assert found is resolve_name(new), old
"""
    subprocess.run(
        [sys.executable, "-c", program], input=json.dumps(SAVED[release]["classes"]).encode(), check=True
    )


def test_every_public_class_has_a_lasting_name():
    for item in map(resolve_name, surface.exported()):
        if isinstance(item, type) and item.__module__.startswith("exactstoch"):
            assert resolve_name(pickles._NAMES[item]) is item


@pytest.mark.parametrize("name", EXAMPLES)
def test_solving_an_instance_does_not_change_its_pickle(name):
    problem = load(EXAMPLES[name])
    before = pickle.dumps(problem)
    result = solve(problem)
    assert pickle.dumps(problem) == before
    assert pickle.loads(pickle.dumps(result)) == result


class Mine(Distribution):
    pass


def test_a_subclass_of_the_users_stays_itself():
    assert type(pickle.loads(pickle.dumps(Prophets([Mine({1: 1})]))).variables[0]) is Mine


def test_our_own_duals_are_no_claim_of_the_callers():
    ours, other = (
        LinearProgram("max", [Column("x", cost)], [Row("r", {"x": 1}, upper=1)]) for cost in (2, 3)
    )
    result = solve(ours)
    for found in (result, pickle.loads(pickle.dumps(result)), load_result(result.certificate())):
        point = found.solution
        assert check(other, point) and check(other, {"solution": pickle.loads(pickle.dumps(point))})
        assert check(other, Point(point.columns, point.duals)).verdict == "wrong-value"


def test_a_verification_equals_its_verdict_and_reason():
    verification = verify(solve(load(EXAMPLES["prophets"])))
    assert verification == Verification(True, verification.reason) != Verification(False, verification.reason)
