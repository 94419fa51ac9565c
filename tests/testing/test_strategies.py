import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import exactstoch
from exactstoch import Distribution, InputError, dump, load, solve
from exactstoch.testing import Shape, assert_accepted, strategies

CLASSES = {
    "prophets": exactstoch.Prophets,
    "pandora": exactstoch.Pandora,
    "probemax": exactstoch.ProbeMax,
    "adaptive_probemax": exactstoch.AdaptiveProbeMax,
    "top_r": exactstoch.TopR,
    "santa": exactstoch.SantaClaus,
    "max_min": exactstoch.MaxMin,
    "prophets_fixed": exactstoch.FixedOrderProphets,
    "prophets_random": exactstoch.RandomOrderProphets,
    "pandora_recall": exactstoch.PandoraWithRecall,
    "lp": exactstoch.LinearProgram,
    "rounding": exactstoch.Rounding,
}


@pytest.mark.parametrize("name", CLASSES)
@settings(max_examples=10)
@given(data=st.data())
def test_each_strategy_gives_instances_of_its_problem(name, data):
    problem = data.draw(getattr(strategies, name)())
    assert type(problem) is CLASSES[name]
    assert load(dump(problem)) == problem


@settings(max_examples=25)
@given(strategies.distributions(Shape(max_values=2, negative=False)))
def test_distributions_keep_to_their_shape(law):
    assert isinstance(law, Distribution)
    assert (len(law.values) <= 2, law.values[0] >= 0) == (True, True)


@settings(max_examples=10)
@given(strategies.probemax(Shape(max_size=4)))
def test_assertions_work_inside_a_property(problem):
    assert_accepted(problem, solve(problem).solution)


def test_hypothesis_can_shrink_an_instance():
    instance = find(strategies.json_instances("probemax"), lambda found: len(found["variables"]) >= 2)
    assert [variable["probabilities"] for variable in instance["variables"]] == [["1"], ["1"]]


def test_an_unknown_problem_is_refused():
    with pytest.raises(InputError, match="choose one of"):
        strategies.instances("topr")
