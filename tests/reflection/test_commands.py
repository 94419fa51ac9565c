"""`--sense` and `--fallback` through every command, and the solvers that `fuzz` must catch."""

import json
from dataclasses import replace
from operator import mul
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given

import exactstoch as es
from exactstoch import Distribution, solve
from exactstoch.formats.schemas import schema
from exactstoch.laws import Exponential, Normal
from exactstoch.reflection import reference
from exactstoch.testing import Shape, fuzz, replay, strategies, vectors
from tests.reflection.playing import EVERY, build

PRICES = "name,value,probability\nshop,7,1\nmarket,2,1/2\nmarket,10,1/2\n"
FINITE = [Distribution({2: "1/2", 10: "1/2"}), Distribution({7: 1}), Distribution({-3: "1/4", 12: "3/4"})]
LAWS = [Exponential(1), Normal(1, 2), FINITE[2]]
FORCED = [{"sense": "min"}, {"fallback": None}]


def test_a_table_of_prices_goes_through_every_command(run):
    Path("prices.csv").write_text(PRICES)
    options = "--problem prophets --sense min"
    code, words, _ = run(f"solve prices.csv {options} --certificate proof.json")
    assert code == 0
    for part in (
        "least cost, no fallback",
        "Value:  9/2",
        "market: take it if it is at most 7",
        "whatever it is",
    ):
        assert part in words
    assert run(f"verify proof.json --instance prices.csv {options}")[0] == 0
    assert run("verify proof.json --instance prices.csv --problem prophets")[0] == 1
    assert run(f"check prices.csv proof.json {options}")[0] == 0
    Path("answer.json").write_text('{"solution": {"order": [0]}}')
    code, words, _ = run(f"check prices.csv answer.json {options}")
    assert (code, "the solution costs 7, and another costs 9/2" in words) == (1, True)
    assert run(f"convert prices.csv prices.json {options} --fallback 3")[0] == 0
    assert es.load("prices.json") == es.load(
        "prices.csv", problem="prophets", sense="min", fallback=3, notify=id
    )
    Path("lines.jsonl").write_text(json.dumps(es.dump(es.load("prices.json"))) + "\n")
    assert json.loads(run("solve lines.jsonl --lines")[1])["value"] == "5/2"
    assert json.loads(run("solve lines.jsonl --lines --fallback none")[1])["value"] == "9/2"


def test_negated_losses_are_compared_as_they_are_with_no_fallback(run):
    Path("losses.csv").write_text("name,mean,sd\nA,-0.52,0.02\nB,-0.31,0.02\nC,-0.45,0.03\n")
    line = "solve losses.csv --problem probemax --k 1 --law normal --json"
    assert "--fallback none" in run(line)[2]
    assert run(f"{line} --fallback 0 --strict")[0] == 0
    code, output, messages = run(f"{line} --fallback none")
    result = json.loads(output)
    assert (code, result["solution"], "negative" in messages) == (0, {"subset": [1]}, False)
    assert es.Rational(result["value"]) <= es.Rational(-31, 100) <= es.Rational(result["bound"]) < -0.309999


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("solve prices.csv --problem prophets --fallback never", "give none"),
        ("solve prices.csv --problem probemax --k 0 --sense min", "k is 0"),
        (
            "solve prices.csv --problem prophets --sense min --method scheme --epsilon 1/4",
            "carry over to costs",
        ),
        ("vectors santa --sense min", "take no --sense"),
        ("vectors prophets --sense min --traces", "traces take no sense"),
    ],
)
def test_wrong_options_are_explained(run, line, fault):
    Path("prices.csv").write_text(PRICES)
    code, _, message = run(line)
    assert (code, fault in message) == (2, True), message


@pytest.mark.parametrize(
    "keys", [{"sense": None}, {"sense": "MIN"}, {"fallback": "none"}, {"fallback": True}]
)
def test_wrong_keys_are_refused(keys):
    with pytest.raises(es.InputError, match=next(iter(keys))):
        es.load(es.dump(es.Prophets(FINITE)) | keys)


@pytest.mark.parametrize("keys", [{"sense": "max"}, {"fallback": 0}])
def test_either_key_allows_negative_values_and_survives_a_round_trip(keys):
    data = es.dump(es.Prophets(FINITE)) | {"problem": "probemax", "k": 1} | keys
    assert solve(es.load(es.dump(es.load(data)))).value == 9


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("variables", [FINITE, LAWS], ids=["finite", "laws"])
@pytest.mark.parametrize("terms", [{"sense": "min"}, {"fallback": "1/2"}], ids=["min", "fallback"])
def test_schemas_and_pictures(name, variables, terms):
    result = solve(build(name, FINITE if name == "probemax-paired" else variables, **terms), epsilon="1/50")
    jsonschema.Draft202012Validator(schema("certificate")).validate(result.certificate())
    assert ("cost" in result.plot().get_suptitle()) == ("sense" in terms)


def changed(problem, change):
    """The variables, with `change(mean, value)` in place of each value."""
    if problem.problem_name == "probemax-paired":
        means = [sum(map(mul, x.values, problem.weights)) for x in problem.variables]
        return [
            [change(m, value) for value in x.values] for m, x in zip(means, problem.variables, strict=True)
        ]
    return [Distribution((change(x.mean, value), mass) for value, mass in x.atoms) for x in problem.variables]


def ignores_the_terms(problem):
    """It negates costs, and forgets that it may then not walk away."""
    sign = -1 if problem.sense == "min" else 1
    gains = changed(problem, lambda _, value: sign * value)
    return sign * solve(replace(problem, variables=gains, sense="max", fallback=0)).value


def trusts_the_means(problem):
    means = changed(problem, lambda mean, _: mean)
    return solve(replace(problem, variables=means)).value


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("terms", FORCED, ids=str)
def test_fuzz_catches_wrong_solvers_and_passes_a_right_one(name, terms):
    shape = Shape(max_size=4, max_values=3)
    assert fuzz(name, reference.optimum, cases=25, seed=1, shape=shape, **terms)
    for wrong in (ignores_the_terms, trusts_the_means):
        [failure] = fuzz(name, wrong, cases=400, seed=1, shape=shape, **terms).failures
        assert failure.verdict == "wrong-value"
        assert es.load(failure.instance).fallback is None


def test_a_saved_failure_keeps_its_terms(tmp_path):
    fuzz("probemax", ignores_the_terms, seed=0, sense="min", save=tmp_path)
    assert not replay(tmp_path, ignores_the_terms)
    assert replay(tmp_path, solve)


def test_own_instances_keep_their_terms_or_take_those_asked_for():
    seen = set()

    def noting(problem):
        seen.add((problem.sense, problem.fallback))
        return solve(problem)

    assert fuzz("prophets", noting, cases=10, seed=0, from_=es.Prophets(FINITE, sense="min", fallback=4))
    assert fuzz("prophets", noting, cases=10, seed=0, from_=es.Prophets(FINITE), fallback=None)
    assert seen == {("min", 4), ("max", None)}


def test_an_approximate_solver_of_costs_is_held_to_epsilon():
    def dearer(share):
        return lambda problem: (best := reference.optimum(problem)) + share * abs(best)

    options = {"cases": 20, "seed": 0, "sense": "min", "epsilon": "1/10", "shape": Shape(max_size=3)}
    assert fuzz("prophets", dearer(es.Rational(1, 10)), **options).worst_ratio == es.Rational(9, 10)
    assert not fuzz("prophets", dearer(es.Rational(1, 9)), **options)


@pytest.mark.parametrize("only", [[], ["continuous"]])
def test_cases_have_the_keys_only_on_request(only):
    assert not any({"sense", "fallback"} & vector["instance"].keys() for vector in vectors("top-r", count=8))
    for vector in vectors("top-r", count=8, sense="min", only=only, shape=Shape(max_size=3)):
        assert es.load(vector["instance"]).sense == "min"


@given(strategies.top_r(Shape(fallback=None)))
def test_strategies_leave_enough_to_choose_from(problem):
    assert problem.fallback is None
    assert problem.r <= min(problem.k, len(problem.variables))
