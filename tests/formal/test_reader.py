"""The proved checker's own reader, which is trusted and not proved."""

import json
import re
from fractions import Fraction

import pytest

from exactstoch import InputError, load, solve, verify
from proofs_check.formal.build import covered
from tests.examples import EXAMPLES
from tests.formal.checking import BAD_INPUT, INVALID, NOT_COVERED, PROVED, judged, needs_coq
from tests.support import tamperings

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
        # The keys of some objects are names or numbers.
        assert code == NOT_COVERED or re.search("no such name|(next|ranges).novelty", report["reason"])
        del part["novelty"]


@pytest.mark.parametrize("written", ["+1000", "01000", "1000.", ".1e4", "1e", "NaN", '"\\u1_00"'])
def test_what_is_no_json_is_bad_input(written):
    assert judged(with_bound(written), "lp")[0] == BAD_INPUT


@pytest.mark.parametrize("name", [b"\xff", b"\xc0\x80", b"\xed\xa0\x80", b"\xe2\x82", b"\xf4\x90\x80\x80"])
def test_a_name_must_be_in_utf_8(name):
    text = with_bound("1000").encode()
    assert judged(text.replace(b'"x"', '"é€𝑥"'.encode()), "lp")[0] == PROVED  # noqa: RUF001
    assert judged(text.replace(b'"x"', b'"' + name + b'"'), "lp")[0] == BAD_INPUT


def test_a_position_in_quotes_is_bad_input():
    """Read as a name, "1" is the variable that is worth 1, and the result is false."""
    sure = [{"name": name, "values": [value], "probabilities": [1]} for name, value in (("1", 1), ("2", 100))]
    certificate = solve(load({"format": 1, "problem": "probemax", "k": 1, "variables": sure})).certificate()
    for position, code in ((1, PROVED), (1.0, PROVED), ("1", BAD_INPUT)):
        certificate["result"]["solution"] = {"subset": [position]}
        assert judged(certificate)[0] == code


def retyped(node):
    """Copies of JSON data in which one entry has another type."""
    others = [None, True, [], {}, 0.5, "text", 7] + [str(node)] * (type(node) is int)
    yield from (other for other in others if type(other) is not type(node))
    if isinstance(node, dict):
        yield from (node | {key: other} for key, child in node.items() for other in retyped(child))
    elif isinstance(node, list) and node:
        yield from ([other, *node[1:]] for other in retyped(node[0]))


@pytest.mark.parametrize("name", covered())
def test_what_verify_finds_malformed_is_not_proved(name):
    certificate = json.loads(json.dumps(solve(load(EXAMPLES[name])).certificate()))
    certificate["result"]["claims"] = {"p1": {"held": 1}}
    certificate["result"].setdefault("details", {}).update(stopped="done", draws=1, equals_reference=True)
    for key in ("variables", "machines", "jobs"):
        for item in certificate["instance"].get(key, [])[:1]:
            item["name"] = "first"
    assert judged(certificate)[0] == PROVED
    malformed = 0
    for changed in retyped(certificate):
        try:
            verify(changed)
        except InputError as error:
            malformed += 1
            assert judged(json.dumps(changed), name)[0] != PROVED, error
    assert malformed > 100


def test_the_prophets_bounds_are_proved():
    certificate = solve(load(EXAMPLES["prophets"])).certificate()
    exact, tiny = Fraction(7, 4), Fraction(1, 3**200)
    for known in ({}, {"prophet": "7/4"}):
        for low, high in (
            (1, 2),
            (exact, exact),
            (exact, exact + tiny),
            (exact + tiny, 2),
            (1, exact - tiny),
        ):
            certificate["result"]["details"] = known | {"prophet_bounds": [str(low), str(high)]}
            assert judged(certificate)[0] == (PROVED if low <= exact <= high else INVALID)


@pytest.mark.parametrize("name", covered())
def test_a_certificate_is_tied_to_an_instance_as_by_verify(name):
    certificate, codes = solve(load(EXAMPLES[name])).certificate(), set()
    assert judged(certificate, instance=EXAMPLES[name])[1]["instance_confirmed"]
    for other in list(tamperings(certificate["instance"]))[::5]:
        code, report = judged(certificate, instance=other)
        codes.add(code)
        try:
            assert (code == PROVED) == bool(verify(certificate, instance=other)), (report, other)
        except InputError:
            assert code != PROVED, other
    assert INVALID in codes


def test_an_instance_may_spell_its_laws_otherwise_but_keeps_its_names():
    def instance(values, probabilities, name="a"):
        variables = [{"name": name, "values": values, "probabilities": probabilities}]
        return {"format": 1, "problem": "prophets", "variables": variables}

    certificate = solve(load(instance([0, 2], ["1/2", "1/2"]))).certificate()
    assert judged(certificate, instance=instance([2, 9, 0, "2.0"], [0.25, 0, "50%", "1/4"]))[0] == PROVED
    assert judged(certificate, instance=instance([0, 2], ["1/2", "1/2"], "b"))[0] == INVALID
