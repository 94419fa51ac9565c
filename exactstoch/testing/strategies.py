"""Hypothesis strategies for instances of every problem, from the families that `fuzz` uses.

There is one for each problem, such as `prophets` and `top_r`, and `distributions` for single variables.
Each takes a `Shape`.
"""

from dataclasses import replace
from typing import cast

from hypothesis import strategies as st

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.records import Json
from exactstoch.distribution import Distribution
from exactstoch.formats.instances import read_instance
from exactstoch.fuzzing.generation import draw_plan, require_traits
from exactstoch.fuzzing.generators.base import Dice
from exactstoch.fuzzing.shape import Shape, shape_or_default
from exactstoch.kinds import known_problem
from exactstoch.lp.problem import LinearProgram
from exactstoch.max_min.problem import MaxMin
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora_recall.problem import PandoraWithRecall
from exactstoch.probemax.problem import ProbeMax
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets_fixed.problem import FixedOrderProphets
from exactstoch.prophets_random.problem import RandomOrderProphets
from exactstoch.rounding.problem import Rounding
from exactstoch.santa.problem import SantaClaus
from exactstoch.topr.problem import TopR

__all__ = [
    "adaptive_probemax",
    "distributions",
    "instances",
    "json_instances",
    "lp",
    "max_min",
    "pandora",
    "pandora_recall",
    "probemax",
    "prophets",
    "prophets_fixed",
    "prophets_random",
    "rounding",
    "santa",
    "top_r",
]


def json_instances(problem: ProblemName, shape: Shape | None = None) -> st.SearchStrategy[dict[str, Json]]:
    """Instances as JSON data, in which values may still be repeated or have probability 0."""
    problem, shape = known_problem(problem), shape_or_default(shape)
    require_traits(problem, shape)
    return _generated(problem, shape)


def instances(problem: ProblemName, shape: Shape | None = None) -> st.SearchStrategy[Problem[object, object]]:
    """Instances of a problem that is given by name."""
    return json_instances(problem, shape).map(read_instance)


def distributions(shape: Shape | None = None) -> st.SearchStrategy[Distribution]:
    single = replace(shape_or_default(shape), max_size=1, empty=False)
    return prophets(single).map(lambda problem: problem.variables[0])


def prophets(shape: Shape | None = None) -> st.SearchStrategy[Prophets]:
    return cast(st.SearchStrategy[Prophets], instances("prophets", shape))


def pandora(shape: Shape | None = None) -> st.SearchStrategy[Pandora]:
    return cast(st.SearchStrategy[Pandora], instances("pandora", shape))


def prophets_fixed(shape: Shape | None = None) -> st.SearchStrategy[FixedOrderProphets]:
    return cast(st.SearchStrategy[FixedOrderProphets], instances("prophets-fixed", shape))


def prophets_random(shape: Shape | None = None) -> st.SearchStrategy[RandomOrderProphets]:
    return cast(st.SearchStrategy[RandomOrderProphets], instances("prophets-random", shape))


def pandora_recall(shape: Shape | None = None) -> st.SearchStrategy[PandoraWithRecall]:
    return cast(st.SearchStrategy[PandoraWithRecall], instances("pandora-recall", shape))


def probemax(shape: Shape | None = None) -> st.SearchStrategy[ProbeMax]:
    return cast(st.SearchStrategy[ProbeMax], instances("probemax", shape))


def adaptive_probemax(shape: Shape | None = None) -> st.SearchStrategy[AdaptiveProbeMax]:
    return cast(st.SearchStrategy[AdaptiveProbeMax], instances("adaptive-probemax", shape))


def top_r(shape: Shape | None = None) -> st.SearchStrategy[TopR]:
    return cast(st.SearchStrategy[TopR], instances("top-r", shape))


def santa(shape: Shape | None = None) -> st.SearchStrategy[SantaClaus]:
    return cast(st.SearchStrategy[SantaClaus], instances("santa", shape))


def max_min(shape: Shape | None = None) -> st.SearchStrategy[MaxMin]:
    return cast(st.SearchStrategy[MaxMin], instances("max-min", shape))


def lp(shape: Shape | None = None) -> st.SearchStrategy[LinearProgram]:
    return cast(st.SearchStrategy[LinearProgram], instances("lp", shape))


def rounding(shape: Shape | None = None) -> st.SearchStrategy[Rounding]:
    return cast(st.SearchStrategy[Rounding], instances("rounding", shape))


@st.composite
def _generated(draw: st.DrawFn, problem: ProblemName, shape: Shape) -> dict[str, Json]:
    dice = Dice(lambda bound: draw(st.integers(0, bound - 1)))
    return draw_plan(dice, problem, shape).make(dice).to_json()
