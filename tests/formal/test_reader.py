"""The proved checker's own reader, which is trusted and not proved."""

import json

import pytest

from exactstoch import load, solve
from proofs_check.formal.build import covered
from tests.examples import EXAMPLES
from tests.formal.checking import BAD_INPUT, INVALID, NOT_COVERED, PROVED, judged, needs_coq

pytestmark = needs_coq


def with_bound(written, upper="1000"):
    """The text of a true certificate for maximising x <= upper, as long as the bound is at least that."""
    return f"""{{"format": 1, "proof": {{"multipliers": []}},
        "instance": {{"format": 1, "problem": "lp", "sense": "max", "rows": [],
            "columns": [{{"name": "x", "objective": 1, "lower": null, "upper": {upper}}}]}},
        "result": {{"format": 1, "problem": "lp", "status": "undecided", "value": null, "solution": null,
            "bound": {written}, "claims": {{}}}}}}"""


@pytest.mark.parametrize(
    ("written", "number"),
    [
        ("3", "3"),
        ('"-14/4"', "-7/2"),
        ("0.1", "1/10"),
        ("-0.25", "-1/4"),
        ('"+.5"', "1/2"),
        ("1E+2", "100"),
        ('"-2.5e-25"', f"-1/{4 * 10**24}"),
        ('"40%"', "2/5"),
        ('"010"', "10"),
        ('"\\u0037"', "7"),
    ],
)
def test_numbers_are_read_exactly(written, number):
    code, report = judged(with_bound(written, f'"{number}"'))
    assert (code, report["bound"]) == (PROVED, number)


@pytest.mark.parametrize(
    "written",
    ['"1/0"', '"1/-2"', '"0x10"', '"1e10001"', '""', '"."', '"--1"', '"1,5"', '"inf"', "true", "[1]"],
)
def test_what_is_no_number_is_bad_input(written):
    code, report = judged(with_bound(written))
    assert code == BAD_INPUT
    assert report["reason"].startswith("result.bound: ")


def test_a_list_too_long_for_the_usual_stack_is_judged():
    certificate = solve(load(EXAMPLES["prophets"])).certificate()
    certificate["result"]["solution"] = {"order": [0] * 500_000, "thresholds": [None] * 500_000}
    assert judged(certificate)[0] == INVALID


def test_a_repeated_key_is_bad_input():
    assert judged(with_bound('1000, "bound": 2000'))[0] == BAD_INPUT


def test_two_spellings_of_a_name_are_one_name():
    row = '"rows": [{"name": "r", "coefficients": {"x": 1, "\\u0078": 2}}]'
    assert judged(with_bound("1000").replace('"rows": []', row))[0] == BAD_INPUT


def test_a_program_proves_nothing_of_another_problem():
    assert judged(with_bound("1000").replace('"lp"', '"max-min"'), "lp")[0] == INVALID


def test_a_law_with_infinitely_many_values_is_not_covered():
    certificate = solve(load(EXAMPLES["prophets"])).certificate()
    certificate["instance"]["variables"][0] = {"law": "normal", "mean": "1", "sd": "1"}
    assert judged(certificate)[0] == NOT_COVERED


@pytest.mark.parametrize("name", ["probemax", "santa"])
def test_an_unknown_rule_is_not_covered(name):
    certificate = solve(load(EXAMPLES[name])).certificate()
    assert judged(certificate | {"proof": {"steps": [{"rule": "novelty"}]}})[0] == NOT_COVERED


def test_the_value_of_the_prophet_is_proved():
    certificate = solve(load(EXAMPLES["prophets"])).certificate()
    for stated, code in (("7/4", PROVED), ("2", INVALID)):
        certificate["result"]["details"] = {"prophet": stated}
        assert judged(certificate)[0] == code


def objects_in(node):
    if isinstance(node, dict):
        yield node
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from objects_in(child)


@pytest.mark.parametrize("name", covered())
def test_no_key_is_passed_over(name):
    certificate = json.loads(json.dumps(solve(load(EXAMPLES[name])).certificate()))
    # Only the counts of claims, which describe the run, may have any keys.
    claims = {}
    certificate["result"] |= {"claims": claims, "details": {}}
    assert judged(certificate)[0] == PROVED
    for part in [part for part in objects_in(certificate) if part is not claims]:
        part["novelty"] = "1"
        code, report = judged(certificate)
        assert "novelty" in report["reason"]
        assert code == NOT_COVERED or "no such name" in report["reason"]
        del part["novelty"]
