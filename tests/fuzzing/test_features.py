"""With `all_features`, and on request, cases use all that the schema allows. The default ones stay."""

import hashlib
import json

import pytest

from exactstoch import load, solve
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.formats.instances import read_instance
from exactstoch.formats.laws import LAW_NAMES
from exactstoch.formats.schemas import schema
from exactstoch.fuzzing.generation import draw_plan, generator_of, rarities, with_traits
from exactstoch.fuzzing.generators.base import Dice
from exactstoch.fuzzing.shape import TRAIT_NAMES
from exactstoch.testing import Shape, fuzz, vectors

SCHEMA = schema("instance")
TYPES = {"string": str, "integer": int, "null": type(None), "array": list, "object": dict}
# A null for these says only that the key is left out.
LEFT_OUT = [(key, "null") for key in ("name", "draws", "offset", "weights")]
LAWS = [f"law={name}" for name in LAW_NAMES]


def cases(problem, count, **options):
    dice, shape = Dice(Coins(0, "features").below), Shape(**options)
    return [draw_plan(dice, problem, shape).make(dice) for _ in range(count)]


def resolved(part):
    return resolved(SCHEMA["$defs"][part["$ref"].rpartition("/")[2]]) if "$ref" in part else part


def branches(part):
    """The shapes that a part of the schema allows. The spellings of a number count as one."""
    part = resolved(part)
    if "anyOf" not in part or "pattern" in part["anyOf"][0]:
        return [{"const": item} for item in part["enum"]] if "enum" in part else [part]
    return [branch for each in part["anyOf"] for branch in branches(each)]


def fits(data, branch):
    if "const" in branch:
        return data == branch["const"]
    if "properties" in branch:
        law = branch["properties"].get("law", {}).get("const")
        return isinstance(data, dict) and data.get("law") == law
    return isinstance(data, TYPES[branch["type"]] if "type" in branch else str | int)


def title(owner, key, branch):
    law = branch.get("properties", {}).get("law", {})
    return owner, key, law.get("const", branch.get("const", branch.get("type", "number")))


def children(branch):
    owner = branch["properties"].get("law", {}).get("const", "")
    for key, part in branch["properties"].items():
        for inner in branches(part):
            yield ("" if key in ("name", "cost") else owner), key, inner


def allowed(branch, found):
    """Each key with each shape of it."""
    for owner, key, inner in children(branch):
        if (name := title(owner, key, inner)) not in found and name[1:] not in LEFT_OUT:
            found.add(name)
            for item in branches(inner["items"]) if "items" in inner else []:
                if "properties" in item:
                    found.add(title("", "items", item))
                    allowed(item, found)
    return found


def used(data, branch, found):
    for owner, key, inner in children(branch):
        if key in data and fits(data[key], inner):
            found.add(title(owner, key, inner))
            for item in branches(inner["items"]) if "items" in inner else []:
                for element in data[key]:
                    if "properties" in item and fits(element, item):
                        found.add(title("", "items", item))
                        used(element, item, found)
    return found


@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_every_optional_key_and_allowed_shape_turns_up(problem):
    [top] = [part for part in SCHEMA["anyOf"] if part["properties"]["problem"]["const"] == problem]
    made = cases(problem, 300, all_features=True)
    if "fallback" in top["properties"]:
        made += cases(problem, 3, sense="min", fallback=2) + cases(problem, 3, sense="max", fallback=None)
    if any(trait.name == LAWS[0] for trait in generator_of(problem).traits):
        made += cases(problem, 60, all_features=True, only=LAWS)
    found = set()
    for case in made:
        read_instance(case.to_json())
        used(case.to_json(), top, found)
    # Any law may be inside another, and some are.
    missing = {name for name in allowed(top, set()) - found if name[1] != "of"}
    assert (missing, len(found) > 4) == (set(), True)


@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_what_a_pass_says_no_case_had_is_what_the_option_adds(problem):
    usual, every = cases(problem, 200), cases(problem, 200, all_features=True)
    for twist in rarities(problem, Shape()):
        assert (any(map(twist.shown_by, usual)), any(map(twist.shown_by, every))) == (False, True), (
            twist.label
        )
    assert not any(key in json.dumps(case.to_json()) for case in every for key in ('"law"', '"fallback"'))


def test_rare_features_reach_a_solver_that_reads_mps(tmp_path):
    offsets = []

    def reads_mps(text):
        (path := tmp_path / "case.mps").write_text(text)
        offsets.append((program := load(path, notify=lambda _: None)).offset)
        return {"status": solve(program).status}

    assert fuzz("lp", reads_mps, as_="mps", all_features=True, cases=80, seed=0).accepted == 80
    assert any(offsets)


def test_every_law_has_a_trait():
    assert sorted(name for name in TRAIT_NAMES if "=" in name) == sorted(LAWS)


@pytest.mark.parametrize("all_features", [False, True])
@pytest.mark.parametrize("law", LAW_NAMES)
def test_cases_of_one_law_differ_and_can_be_solved(law, all_features):
    options = {"only": [f"law={law}"], "all_features": all_features}
    made = cases("pandora", 30, **options)
    variables = [x for case in made for x in case.to_json()["variables"]]
    assert {x["law"] for x in variables} == {law}
    assert len({json.dumps(x | {"cost": 0}) for x in variables}) >= 5
    assert all(with_traits(case, Shape(**options)) == case and read_instance(case.to_json()) for case in made)
    assert len(list(vectors("prophets-fixed", count=3, shape=Shape(max_size=2), **options))) == 3


@pytest.mark.parametrize("only", [[], ["continuous"]])
def test_the_default_cases_are_those_of_version_1_1(only):
    names = ["prophets", "pandora", "top-r"] + ([] if only else ["santa", "max-min", "lp", "rounding"])
    text = json.dumps([[case.to_json() for case in cases(name, 150, only=only)] for name in names])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == (
        "2615282db2d157b6" if only else "e5670151bb9c66d1"
    )
