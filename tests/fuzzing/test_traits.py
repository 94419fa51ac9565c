"""Every case has the traits that are asked for: generated, climbed, varied or shrunk."""

import json
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings

from exactstoch import InputError, solve
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.formats.instances import read_instance
from exactstoch.fuzzing.generation import draw_plan, generator_of, with_traits
from exactstoch.fuzzing.generators.base import Dice
from exactstoch.fuzzing.shape import TRAIT_NAMES
from exactstoch.testing import Shape, fuzz, strategies, vectors

PLAIN = dict.fromkeys(("negative", "empty", "oversized", "unmerged", "extreme", "inexact"), False)
OF_LAWS = {"continuous", "law=gamma"}


def alike(items):
    return len({json.dumps(item) for item in items}) <= 1


def has_fraction(data):
    if isinstance(data, dict):
        return any(
            has_fraction(item) for key, item in data.items() if key not in ("probabilities", "weights")
        )
    return any(map(has_fraction, data)) if isinstance(data, list) else "/" in str(data)


def whole_degrees(instance, sides):
    degrees = Counter()
    for edge in instance["edges"]:
        for side in sides:
            degrees[side, edge[side]] += Fraction(edge["weight"])
    return all(degree.denominator == 1 for degree in degrees.values())


def has(instance, only):
    """The traits as the manual defines them, read off the JSON alone."""
    variables, machines, edges = (instance.get(key) for key in ("variables", "machines", "edges"))
    tests = {
        "iid": lambda: alike(variables),
        "common-support": lambda: (
            alike(x["values"] for x in variables) and all("0" not in x["probabilities"] for x in variables)
        ),
        "continuous": lambda: all(x.get("law") not in (None, "poisson", "geometric") for x in variables),
        "all-probed": lambda: instance["k"] == len(variables),
        "whole-numbers": lambda: not has_fraction(instance),
        "one-dimension": lambda: all(len(machine["demand"]) == 1 for machine in machines),
        "no-capacities": lambda: all(machine["capacity"] is None for machine in machines),
        "identical-machines": lambda: (
            all(alike(job["loads"]) for job in instance["jobs"]) and alike(m["capacity"] for m in machines)
        ),
        "equal-demands": lambda: alike(machine["demand"] for machine in machines),
        "one-vertex": lambda: (
            alike(e["left"] for e in edges) and len({e["right"] for e in edges}) == len(edges)
        ),
        "whole-degrees": lambda: whole_degrees(instance, ["left"] + ["right"] * ("one-vertex" not in only)),
        "standard-form": lambda: (
            instance["sense"] == "max"
            and all((column["lower"], column["upper"]) == ("0", None) for column in instance["columns"])
            and all(row["lower"] is None and row["upper"] is not None for row in instance["rows"])
        ),
    }
    laws = [name.removeprefix("law=") for name in only if "=" in name]
    return all(tests[name]() for name in only if "=" not in name) and all(
        x["law"] in laws for x in (variables if laws else [])
    )


def traits_of(problem):
    """One law stands for all here."""
    return [
        trait.name
        for trait in generator_of(problem).traits
        if "=" not in trait.name or trait.name == "law=gamma"
    ]


def test_every_trait_belongs_to_some_problem():
    assert {trait.name for problem in PROBLEM_NAMES for trait in generator_of(problem).traits} == set(
        TRAIT_NAMES
    )


@pytest.mark.parametrize("features", [{}, PLAIN], ids=["any", "plain"])
@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_generated_cases_have_any_traits_together_and_keep_their_shape(problem, features):
    names, dice = traits_of(problem), Dice(Coins(0, "traits").below)
    for only in [*combinations(names, 1), *combinations(names, 2), set(names) - OF_LAWS]:
        if OF_LAWS & set(only) and {"common-support", "whole-numbers"} & set(only):
            with pytest.raises(InputError, match="is for finite laws"):
                Shape(only=only)
            continue
        shape = Shape(only=only, **features)
        for _ in range(25):
            case = draw_plan(dice, problem, shape).make(dice)
            read_instance(case.to_json())
            assert has(case.to_json(), only), (only, case)
            assert (with_traits(case, shape), shape.allows(case.features())) == (case, True)
            assert case.size <= shape.max_size


@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_a_failure_keeps_its_traits_while_it_is_shrunk(problem):
    only, seen = [name for name in traits_of(problem) if name not in OF_LAWS], []

    def fails_on_long_instances(instance):
        seen.append(instance)
        if max(len(part) for part in instance.values() if isinstance(part, list)) > 2:
            raise ValueError
        return {"status": "unsupported"}

    [failure] = fuzz(problem, fails_on_long_instances, takes_json=True, seed=0, only=only).failures
    assert max(len(part) for part in failure.instance.values() if isinstance(part, list)) == 3
    assert [instance for instance in seen if not has(instance, only)] == []


@pytest.mark.parametrize("trait", ["iid", "common-support", "whole-numbers"])
def test_a_climb_keeps_the_traits(trait):
    seen = []

    def takes_the_first(instance):
        seen.append(instance)
        return {"solution": {"subset": [0]}}

    shape = Shape(only=[trait], **PLAIN)
    report = fuzz(
        "probemax", takes_the_first, takes_json=True, epsilon="99.9%", seed=0, cases=60, shape=shape
    )
    assert report.worst_ratio < 1
    assert all(has(instance, [trait]) for instance in seen)


def test_whole_degrees_still_leave_something_to_round():
    for only in (["whole-degrees"], ["whole-degrees", "one-vertex"]):
        made = vectors("rounding", count=40, only=only)
        assert sum(has_fraction(vector["instance"]) for vector in made) >= 5


@settings(max_examples=20)
@given(strategies.json_instances("lp", Shape(only=["standard-form"])))
def test_strategies_take_traits_from_the_shape(instance):
    assert has(instance, ["standard-form"])


def test_the_command_line_takes_traits_and_repeats_them(run):
    code, out, _ = run("vectors santa --count 9 --only equal-demands --only one-dimension")
    lines = [json.loads(line)["instance"] for line in out.splitlines()]
    assert (code, [has(line, ["equal-demands", "one-dimension"]) for line in lines]) == (0, [True] * 9)
    code, out, _ = run("fuzz prophets --seed 1 --only iid --only whole-numbers", ["false"])
    assert (code, "--seed 1 --only iid --only whole-numbers -- false" in out) == (1, True)


def test_a_trait_that_is_unknown_or_of_another_problem_is_refused(run):
    code, _, err = run("vectors lp --only iid")
    assert (code, "lp has no trait iid; choose from whole-numbers, standard-form" in err) == (2, True)
    with pytest.raises(InputError, match="rounding has no trait iid"):
        fuzz("rounding", solve, only=["iid"])
    with pytest.raises(InputError, match="'idd' is not a trait"):
        Shape(only=["idd"])


def test_counts_may_be_numpy_integers():
    three = np.int64(3)
    assert fuzz("lp", solve, cases=three, max_failures=three, shape=Shape(max_size=three)).accepted == 3
    assert len(list(vectors("lp", count=three))) == 3
