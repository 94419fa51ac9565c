import json
from dataclasses import replace
from fractions import Fraction
from typing import get_args

import pytest

from exactstoch import InputError, check, load
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.fuzzing.generation import draw_plan, families
from exactstoch.fuzzing.generators.base import Dice
from exactstoch.fuzzing.planning import draw_plans
from exactstoch.fuzzing.saved import read_cases
from exactstoch.fuzzing.shape import Feature
from exactstoch.testing import Shape, fuzz, vectors
from tests.fuzzing.solvers import EXACT
from tests.fuzzing.solvers.zoo import ZOO

FEATURES = {
    "prophets": {"negative", "empty", "unmerged", "extreme", "inexact"},
    "pandora": {"negative", "empty", "unmerged", "extreme", "inexact"},
    "prophets-fixed": {"negative", "empty", "unmerged", "extreme", "inexact"},
    "prophets-random": {"negative", "empty", "unmerged", "extreme", "inexact"},
    "pandora-recall": {"negative", "empty", "unmerged", "extreme", "inexact"},
    "probemax": {"oversized", "empty", "unmerged", "extreme", "inexact"},
    "adaptive-probemax": {"oversized", "empty", "unmerged", "extreme", "inexact"},
    "top-r": {"oversized", "empty", "unmerged", "extreme", "inexact"},
    "probemax-paired": {"oversized", "empty", "unmerged", "extreme", "inexact"},
    "prophets-multi": {"negative", "oversized", "empty", "unmerged", "extreme", "inexact"},
    "santa": {"empty", "extreme", "inexact"},
    "max-min": {"empty", "extreme", "inexact"},
    "lp": {"empty", "extreme", "inexact"},
    "rounding": {"empty", "inexact"},
}
PLAIN = Shape(**dict.fromkeys(get_args(Feature), False))


def cases(problem, shape, count):
    dice = Dice(Coins(0, problem).below)
    return [draw_plan(dice, problem, shape).make(dice) for _ in range(count)]


@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_each_feature_appears_if_and_only_if_it_is_allowed(problem):
    assert set().union(*(case.features() for case in cases(problem, PLAIN, 60))) == set()
    for feature in FEATURES[problem]:
        made = cases(problem, replace(PLAIN, **{feature: True}), 60)
        assert set().union(*(case.features() for case in made)) == {feature}


@pytest.mark.parametrize("problem", PROBLEM_NAMES)
@pytest.mark.parametrize("most", [1, 2, 9])
def test_instances_are_valid_and_within_their_bounds(problem, most):
    made = cases(problem, Shape(max_size=most, max_values=most, max_draws=most), 40)
    assert max(case.size for case in made) == most
    for instance in (case.to_json() for case in made):
        assert load(instance).problem_name == problem
        assert all(len(variable["values"]) <= most for variable in instance.get("variables", []))
        assert instance.get("draws", 0) <= most


def test_shrinking_and_climbing_keep_to_the_shape():
    def recording(instance):
        asked.append(instance)
        return ZOO["largest_means"][1](instance)

    asked, shape = [], replace(PLAIN, max_size=4)
    assert (
        fuzz("probemax", recording, takes_json=True, cases=80, seed=0, epsilon=0.9, shape=shape).worst_ratio
        < 1
    )
    assert fuzz("probemax", recording, takes_json=True, seed=0, shape=shape).failures
    for instance in asked:
        assert 1 <= instance["k"] <= len(instance["variables"]) <= 4
        for variable in instance["variables"]:
            values, masses = ([*map(Fraction, variable[key])] for key in ("values", "probabilities"))
            assert (values, all(masses)) == (sorted(set(values)), True)
            assert all(Fraction(float(number)) == number < 2**30 for number in values + masses)


@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_replay_sends_what_fuzz_sent(problem, tmp_path):
    instances = [case.to_json() for case in cases(problem, Shape(), 25)]
    for number, instance in enumerate(instances):
        (tmp_path / f"{number:02}.json").write_text(json.dumps({"format": 1, "instance": instance}))
    assert [case.instance for case in read_cases(tmp_path, None)] == instances


def test_plans_depend_on_the_seed_alone():
    plans = draw_plans("top-r", Shape(), 30, 1)
    assert plans == draw_plans("top-r", Shape(), 30, 1) != draw_plans("top-r", Shape(), 30, 2)
    assert len(draw_plans("rounding", Shape(max_size=1), 30, 1)) == 30


@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_vectors_cover_the_families_and_agree_with_an_independent_solver(problem):
    made = list(vectors(problem, count=20, seed=1))
    assert {vector["label"].split(";")[0] for vector in made} == {f.label for f in families(problem, Shape())}
    assert list(vectors(problem, count=3, seed=1)) == made[:3] != list(vectors(problem, count=3, seed=2))
    for vector in made:
        ours, theirs = vector["answer"], EXACT[problem](vector["instance"])
        assert check(load(vector), vector)
        assert ours["status"] == theirs.get("status", "feasible")
        assert ours["status"] != "optimal" or Fraction(ours["value"]) == theirs["value"]


@pytest.mark.parametrize("options", [{"max_size": 0}, {"max_values": 65}, {"max_draws": "5"}, {"empty": 0}])
def test_a_bad_shape_is_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        Shape(**options)
    with pytest.raises(InputError, match="such as Shape"):
        vectors("lp", shape=options)
