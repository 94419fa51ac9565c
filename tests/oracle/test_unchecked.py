"""Nothing that an answer, a certificate or an option states is passed over in silence."""

import json

import pytest
from msgspec.structs import force_setattr

from exactstoch import AdaptivePolicy, InputError, PolicyNode, check, load, solve, value_bounds, verify
from exactstoch.core.outcome import RUN_DETAILS, Details
from exactstoch.core.problem import PROBLEM_NAMES
from tests.examples import EXAMPLES

every_problem = pytest.mark.parametrize("name", PROBLEM_NAMES)


@every_problem
def test_a_key_of_the_solution_at_the_top_level_is_malformed(name):
    problem = load(EXAMPLES[name])
    result = solve(problem).to_json()
    for key, item in result["solution"].items():
        for answer in ({key: item}, {**result, key: item}, {**result, "solution": None, key: item}):
            verdict = check(problem, answer)
            assert (verdict.verdict, f'{{"solution": {{"{key}"' in verdict.reason) == ("malformed", True)


@every_problem
def test_an_accepted_answer_is_told_which_keys_were_not_checked(name):
    problem = load(EXAMPLES[name])
    answer = {"solution": solve(problem).solution}
    assert "not checked" not in check(problem, answer).reason
    assert check(problem, {**answer, "bound": -1, "vlaue": 9}).reason.endswith(
        "not checked: 'bound', 'vlaue'"
    )


@every_problem
def test_a_false_fact_in_the_details_is_refused(name):
    certificate = solve(load(EXAMPLES[name])).certificate()
    details = certificate["result"].get("details", {})
    false = {"fixed_subset": [99], "prophet_bounds": ["1000", "1001"]}
    for key in set(Details.__struct_fields__) - RUN_DETAILS:
        certificate["result"]["details"] = {**details, key: false.get(key, "1000")}
        assert not verify(certificate)
    certificate["result"]["details"] = {**details, "draws": 7, "delta": "1/3", "equals_reference": False}
    assert verify(certificate)


def test_santa_claus_passes_over_neither_a_proof_nor_a_value():
    problem = load(EXAMPLES["santa"])
    result = solve(problem)
    assert not verify({**result.certificate(), "proof": {"steps": [{"rule": "farkas", "prices": []}]}})
    assert "the value is not checked" in check(problem, {"solution": result.solution, "value": 3}).reason


@every_problem
def test_infeasible_or_unbounded_is_false_where_there_is_an_optimum(name):
    assert check(load(EXAMPLES[name]), {"status": "infeasible-or-unbounded"}).verdict == "wrong-status"


def test_infeasible_or_unbounded_is_true_of_demands_that_cannot_be_met():
    assert check(load({**EXAMPLES["santa"], "jobs": []}), {"status": "infeasible-or-unbounded"})


def test_a_policy_with_keys_of_the_wrong_type_is_an_error():
    """Some versions of msgspec leave the keys as strings."""
    node = PolicyNode(0)
    force_setattr(node, "next", {"0": 1})
    with pytest.raises(InputError, match="the key '0', of type str"):
        load(EXAMPLES["adaptive-probemax"]).value(AdaptivePolicy((node, PolicyNode(1))))


def test_the_options_of_a_table_get_a_notice_elsewhere(tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(EXAMPLES["lp"]))
    (tmp_path / "in.lp").write_text("Minimize\n cost: x\nSubject To\n r: x >= 1\nEnd\n")
    for source in (EXAMPLES["lp"], tmp_path / "in.json", tmp_path / "in.lp"):
        notices = []
        problem = load(source, notify=notices.append)
        assert load(source, law="normal", value_column="price", notify=notices.append) == problem
        [notice] = notices
        assert notice.endswith("ignored --value-column, --law, since this is not a table")


@every_problem
def test_value_bounds_gives_the_exact_value_or_says_that_there_is_none(name):
    problem = load(EXAMPLES[name])
    result = solve(problem)
    if result.value is None:
        with pytest.raises(InputError, match="has no value"):
            value_bounds(problem, result.solution)
    else:
        assert value_bounds(problem, result.solution) == (result.value, result.value)
        with pytest.raises(InputError, match="epsilon"):
            value_bounds(problem, result.solution, epsilon=2)
