"""Coq's steps for Pandora's boxes are those of pandora/paper.py."""

from random import Random

from exactstoch import Pandora, Rational, StoppingPolicy
from exactstoch.pandora import paper
from tests.formal.checking import needs_coq
from tests.formal.paper.computing import computed, option
from tests.formal.paper.instances import SEEDS, variables

pytestmark = needs_coq
RUN = {
    "Indices": "map weitzman_index (combine Xs costs)",
    "Ys": "capped_variables (combine Xs costs)",
    "Best": "to_box_policy (combine Xs costs) (best_policy Ys order)",
    "Converted": "to_box_policy (combine Xs costs) (combine order limits)",
}


def steps(problem, capped_policy):
    policy = paper.to_box_policy(problem, capped_policy)
    return tuple(zip(policy.order, policy.thresholds, strict=True))


def runs():
    for random in map(Random, SEEDS):
        laws = variables(random, 6, negative=True)
        problem = Pandora(laws, [random.choice([0, 0, Rational(1, 8), 1, 2, 30]) for _ in laws])
        order = random.sample(range(len(laws)), len(laws))
        limits = [random.choice([None, Rational(1), Rational(5), problem.indices[box]]) for box in order]
        data = {"Xs": laws, "costs": problem.costs, "order": order, "limits": list(map(option, limits))}
        yield (
            data,
            {
                "Indices": problem.indices,
                "Ys": tuple(tuple(y.atoms) for y in problem.capped.variables),
                "Best": steps(problem, problem.capped.best_policy(order)),
                "Converted": steps(problem, StoppingPolicy(order, limits)),
            },
        )


def test_the_indices_the_capped_variables_and_the_output_agree():
    inputs, expected = zip(*runs(), strict=True)
    found = computed("paper.section6.Steps", [(data, RUN) for data in inputs])
    for ours, wanted in zip(found, expected, strict=True):
        assert ours == wanted
    assert any(0 < len(run["Best"]) < len(run["Ys"]) for run in expected)
