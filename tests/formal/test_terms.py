"""The proved checker under a sense and a fallback, and on the solutions that `solve` seldom writes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, MultiUnitProphets, RandomOrderProphets, Rational, load, solve, verify
from exactstoch.core.records import write_record
from tests.families import family
from tests.formal.checking import (
    BAD_INPUT,
    INVALID,
    NOT_COVERED,
    PROVED,
    THOROUGH,
    assert_proved,
    judged,
    needs_coq,
    verifies,
)
from tests.formal.instances import trees_only
from tests.reflection.playing import EVERY, build, instances, played, solutions
from tests.support import tamperings

pytestmark = needs_coq
THREE = [Distribution({-2: "1/2", 8: "1/2"}), Distribution({3: 1}), Distribution({1: "3/4", 12: "1/4"})]
TERMS = ({"sense": "min"}, {"fallback": 2})


@pytest.mark.parametrize("name", EVERY)
@settings(max_examples=400 if THOROUGH else 20)
@given(data=st.data(), epsilon=st.sampled_from([0, 0, "1/10"]), limit=st.sampled_from([None, None, 0]))
def test_awkward_instances_are_proved(name, data, epsilon, limit):
    problem = data.draw(instances(name))
    with trees_only(data.draw(st.booleans())):
        assert_proved(solve(problem, epsilon=epsilon, time_limit=limit).certificate())


@pytest.mark.parametrize("name", EVERY)
@settings(max_examples=200 if THOROUGH else 20)
@given(data=st.data())
def test_a_solution_has_the_value_that_it_earns_when_it_is_played(name, data):
    problem = data.draw(instances(name))
    solution, certificate = data.draw(solutions(problem)), solve(problem).certificate()
    value = played(problem, solution)

    def verdict(stated):
        certificate["result"] |= {
            "status": "undecided",
            "solution": write_record(solution),
            "value": str(stated),
        }
        return judged(certificate)

    code, report = verdict(value or 0)
    if code == NOT_COVERED:
        assert "tells apart" in report["reason"] or "rows that take every value" in report["reason"]
    elif value is None:
        assert (code, report["reason"]) == (INVALID, "the solution is not feasible")
    else:
        assert (code, verdict(value + Rational(1, 10**30))[0]) == (PROVED, INVALID), report


@pytest.mark.parametrize("name", EVERY)
def test_tampering_gets_the_verdict_of_verify(name):
    verdicts = set()
    for terms in TERMS:
        certificate = solve(build(name, THREE, **terms)).certificate()
        assert_proved(certificate)
        certificate["result"]["claims"] = {}
        for changed in list(tamperings(certificate))[:: 1 if THOROUGH else 7]:
            code, report = judged(changed, name)
            verdicts.add(code == PROVED)
            if code != NOT_COVERED:
                assert (code == PROVED) == verifies(changed), (report, changed)
    assert verdicts == {True, False}


def test_a_cost_is_put_in_words():
    reason = judged(solve(build("probemax", THREE, sense="min")).certificate())[1]["reason"]
    assert "3 variables, k = 2, least cost, no fallback." in reason
    assert "Its value is 3/8.\nNo set of at most 2 of the variables has a value below 3/8." in reason


@pytest.mark.parametrize(
    ("terms", "code"),
    [
        ({"sense": "min"}, PROVED),
        ({"sense": "min", "fallback": None}, PROVED),
        ({"sense": "min", "fallback": 12}, INVALID),
        ({"fallback": None}, INVALID),
        ({"sense": "least"}, BAD_INPUT),
        ({"sense": None}, BAD_INPUT),
        ({"sense": "min", "fallback": "none"}, BAD_INPUT),
        ({}, BAD_INPUT),
    ],
)
def test_an_instance_is_compared_with_its_defaults_filled_in(terms, code):
    certificate = solve(build("probemax", THREE, sense="min")).certificate()
    bare = {key: item for key, item in certificate["instance"].items() if key not in ("sense", "fallback")}
    assert judged(certificate, instance=bare | terms)[0] == code
    assert code == BAD_INPUT or (load(bare | terms) == load(certificate["instance"])) == (code == PROVED)


def test_a_stand_in_that_beats_a_value_is_not_covered():
    certificate = solve(build("prophets", THREE, sense="min")).certificate()
    certificate["proof"]["stand_in"] = "11"
    assert verify(certificate) and judged(certificate)[0] == NOT_COVERED


@pytest.mark.parametrize("arrival", ["random", "free"])
@pytest.mark.parametrize("terms", [{}, {"sense": "min"}])
def test_several_units_past_the_table_are_proved(arrival, terms):
    result = solve(MultiUnitProphets(family("equal-means", 40), 3, arrival, **terms), epsilon="1/2")
    certificate = result.certificate()
    assert certificate["result"]["solution"] != {"thresholds": "best"}
    assert_proved(certificate)
    proof = certificate["proof"].get("reduced", certificate["proof"])
    proof["argument"] = {"form": "recursion"}
    assert judged(certificate)[0] == NOT_COVERED


def test_a_rounded_table_shows_a_cost_to_be_at_most_the_value():
    rare = Rational(1, 30_000)
    problem = RandomOrderProphets([Distribution({1: rare, 2: 1 - rare})] * 30_000, sense="min")
    certificate = solve(problem, epsilon="1e-7", time_limit=None).certificate()
    assert "Its value is at most " in judged(certificate)[1]["reason"]
    certificate["result"]["value"] = certificate["result"]["bound"]
    assert judged(certificate)[0] == INVALID
