"""Hypothesis strategies for instances of every problem, from the families that `fuzz` uses.

There is one for each problem, such as `prophets` and `top_r`, and `distributions` for single variables.
Each takes a `Shape`. In the examples, `given` is that of Hypothesis.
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
from exactstoch.pandora.problem import Pandora
from exactstoch.probemax.problem import ProbeMax
from exactstoch.prophets.problem import Prophets
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.related.pandora_recall.problem import PandoraWithRecall
from exactstoch.related.probemax_paired.problem import PairedProbeMax
from exactstoch.related.prophets_fixed.problem import FixedOrderProphets
from exactstoch.related.prophets_multi.problem import MultiUnitProphets
from exactstoch.related.prophets_random.problem import RandomOrderProphets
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
    "probemax_paired",
    "prophets",
    "prophets_fixed",
    "prophets_multi",
    "prophets_random",
    "rounding",
    "santa",
    "top_r",
]


def json_instances(problem: ProblemName, shape: Shape | None = None) -> st.SearchStrategy[dict[str, Json]]:
    """Valid instances as JSON data, in which values may still be repeated or have probability 0.

    Parameters
    ----------
    problem : str
        The name of a problem, such as "top-r".
    shape : Shape, optional
        The bounds, features and traits of the instances.

    Returns
    -------
    SearchStrategy of dict

    Raises
    ------
    InputError
        If the problem is unknown, or cannot have a trait of the shape.

    Examples
    --------
    >>> @given(strategies.json_instances("probemax", Shape(empty=False)))
    ... def test(data):
    ...     assert data["k"] >= 1
    >>> test()
    """
    problem, shape = known_problem(problem), shape_or_default(shape)
    require_traits(problem, shape)
    return _generated(problem, shape)


def instances(problem: ProblemName, shape: Shape | None = None) -> st.SearchStrategy[Problem[object, object]]:
    """Those of `json_instances`, as instances of the problem's class. The parameters are the same.

    Examples
    --------
    >>> @given(strategies.instances("top-r", Shape(max_size=3)))
    ... def test_solver(problem):
    ...     assert_accepted(problem, solve(problem).solution)
    >>> test_solver()
    """
    return json_instances(problem, shape).map(read_instance)


def distributions(shape: Shape | None = None) -> st.SearchStrategy[Distribution]:
    """Laws with at most `shape.max_values` values, or continuous ones with the trait "continuous".

    Examples
    --------
    >>> @given(strategies.distributions(Shape(max_values=2)))
    ... def test(x):
    ...     assert len(x.values) <= 2
    >>> test()
    """
    single = replace(shape_or_default(shape), max_size=1, empty=False)
    return prophets(single).map(lambda problem: problem.variables[0])


def prophets(shape: Shape | None = None) -> st.SearchStrategy[Prophets]:
    """`Prophets` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.prophets(Shape(max_size=3)))
    ... def test(problem):
    ...     assert len(problem.variables) <= 3
    >>> test()
    """
    return cast(st.SearchStrategy[Prophets], instances("prophets", shape))


def pandora(shape: Shape | None = None) -> st.SearchStrategy[Pandora]:
    """`Pandora` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.pandora(Shape(max_size=3)))
    ... def test(problem):
    ...     assert solve(problem).value >= 0
    >>> test()
    """
    return cast(st.SearchStrategy[Pandora], instances("pandora", shape))


def prophets_fixed(shape: Shape | None = None) -> st.SearchStrategy[FixedOrderProphets]:
    """`FixedOrderProphets` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.prophets_fixed(Shape(empty=False)))
    ... def test(problem):
    ...     assert len(problem.variables) >= 1
    >>> test()
    """
    return cast(st.SearchStrategy[FixedOrderProphets], instances("prophets-fixed", shape))


def prophets_random(shape: Shape | None = None) -> st.SearchStrategy[RandomOrderProphets]:
    """`RandomOrderProphets` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.prophets_random(Shape(negative=False)))
    ... def test(problem):
    ...     assert all(x.mean >= 0 for x in problem.variables)
    >>> test()
    """
    return cast(st.SearchStrategy[RandomOrderProphets], instances("prophets-random", shape))


def prophets_multi(shape: Shape | None = None) -> st.SearchStrategy[MultiUnitProphets]:
    """`MultiUnitProphets` instances with at most `shape.max_size` variables, and any arrival.

    Examples
    --------
    >>> @given(strategies.prophets_multi(Shape(oversized=False)))
    ... def test(problem):
    ...     assert problem.units <= len(problem.variables)
    >>> test()
    """
    return cast(st.SearchStrategy[MultiUnitProphets], instances("prophets-multi", shape))


def pandora_recall(shape: Shape | None = None) -> st.SearchStrategy[PandoraWithRecall]:
    """`PandoraWithRecall` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.pandora_recall(Shape(max_size=3)))
    ... def test(problem):
    ...     assert solve(problem).value >= 0
    >>> test()
    """
    return cast(st.SearchStrategy[PandoraWithRecall], instances("pandora-recall", shape))


def probemax(shape: Shape | None = None) -> st.SearchStrategy[ProbeMax]:
    """`ProbeMax` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.probemax(Shape(oversized=False)))
    ... def test(problem):
    ...     assert problem.k <= len(problem.variables)
    >>> test()
    """
    return cast(st.SearchStrategy[ProbeMax], instances("probemax", shape))


def probemax_paired(shape: Shape | None = None) -> st.SearchStrategy[PairedProbeMax]:
    """`PairedProbeMax` instances with at most `shape.max_size` variables and `shape.max_values` scenarios.

    Examples
    --------
    >>> @given(strategies.probemax_paired(Shape(max_values=3)))
    ... def test(problem):
    ...     assert len(problem.weights) <= 3
    >>> test()
    """
    return cast(st.SearchStrategy[PairedProbeMax], instances("probemax-paired", shape))


def adaptive_probemax(shape: Shape | None = None) -> st.SearchStrategy[AdaptiveProbeMax]:
    """`AdaptiveProbeMax` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.adaptive_probemax(Shape(empty=False)))
    ... def test(problem):
    ...     assert problem.k >= 1
    >>> test()
    """
    return cast(st.SearchStrategy[AdaptiveProbeMax], instances("adaptive-probemax", shape))


def top_r(shape: Shape | None = None) -> st.SearchStrategy[TopR]:
    """`TopR` instances with at most `shape.max_size` variables.

    Examples
    --------
    >>> @given(strategies.top_r(Shape(oversized=False)))
    ... def test(problem):
    ...     assert problem.r <= problem.k
    >>> test()
    """
    return cast(st.SearchStrategy[TopR], instances("top-r", shape))


def santa(shape: Shape | None = None) -> st.SearchStrategy[SantaClaus]:
    """`SantaClaus` instances with at most `shape.max_size` jobs.

    Examples
    --------
    >>> @given(strategies.santa(Shape(only=["no-capacities"])))
    ... def test(problem):
    ...     assert all(machine.capacity is None for machine in problem.machines)
    >>> test()
    """
    return cast(st.SearchStrategy[SantaClaus], instances("santa", shape))


def max_min(shape: Shape | None = None) -> st.SearchStrategy[MaxMin]:
    """`MaxMin` instances with at most `shape.max_size` jobs.

    Examples
    --------
    >>> @given(strategies.max_min(Shape(max_size=3)))
    ... def test(problem):
    ...     assert len(problem.jobs) <= 3
    >>> test()
    """
    return cast(st.SearchStrategy[MaxMin], instances("max-min", shape))


def lp(shape: Shape | None = None) -> st.SearchStrategy[LinearProgram]:
    """`LinearProgram` instances with at most `shape.max_size` columns, and as many rows.

    Examples
    --------
    >>> @given(strategies.lp(Shape(only=["standard-form"])))
    ... def test(problem):
    ...     assert problem.sense == "max"
    >>> test()
    """
    return cast(st.SearchStrategy[LinearProgram], instances("lp", shape))


def rounding(shape: Shape | None = None) -> st.SearchStrategy[Rounding]:
    """`Rounding` instances with at most `shape.max_size` edges and `shape.max_draws` draws.

    Examples
    --------
    >>> @given(strategies.rounding(Shape(max_draws=20)))
    ... def test(problem):
    ...     assert problem.draws <= 20
    >>> test()
    """
    return cast(st.SearchStrategy[Rounding], instances("rounding", shape))


@st.composite
def _generated(draw: st.DrawFn, problem: ProblemName, shape: Shape) -> dict[str, Json]:
    dice = Dice(lambda bound: draw(st.integers(0, bound - 1)))
    return draw_plan(dice, problem, shape).make(dice).to_json()
