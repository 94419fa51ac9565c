"""The pictures of boxes with recall, and of prophets in a random order, on any laws."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Law
from exactstoch.plots.axes import Scale
from exactstoch.plots.laws import draw_thresholds
from exactstoch.plots.thresholds import Captions, draw_steps
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets

_MOST_SETS = 5000
# A prime above any table's size, so that its multiples fall on different states and spread over them all.
_STRIDE = 2654435761


def draw_indices(axes: Axes, problem: PandoraWithRecall[Law], policy: IndexPolicy) -> None:
    """The search ends once the best prize reaches the next box's index, which is 0 after the last box."""
    captions = Captions("below the next index", "that ends the search", "index", "order of opening")
    indices = [policy.indices[box] for box in policy.order]
    _draw_levels(
        axes, problem, dict(zip(policy.order, [*indices[1:], ZERO], strict=False)), captions, indices
    )


def draw_arrivals(axes: Axes, problem: RandomOrderProphets[Law], policy: ArrivalPolicy) -> None:
    if policy.thresholds != "best":
        levels = {j: t for j, t in enumerate(policy.thresholds) if t is not None}
        _draw_levels(axes, problem, levels, Captions(mark="threshold", steps="variable, whenever it arrives"))
        return
    table = problem._table
    sets = table.count - 1
    sample = {step * _STRIDE % sets for step in range(min(sets, _MOST_SETS))}
    # Few sets are nearly empty or nearly full, so a sample would miss both ends.
    ends = {state for stride in table.strides for state in (stride % sets, sets - stride)}
    states = sorted(sample | ends)
    cutoffs = [*map(table.cutoff, states)]
    scale, roomy = Scale(cutoffs), len(states) <= 200
    axes.scatter(
        [table.to_come(state).total() for state in states],
        [*map(scale, cutoffs)],
        s=300 if roomy else 30,
        marker="_",
        c="C3",
        alpha=1 if roomy else 0.3,
        label="a set of variables that may be still to come" + " (a sample)" * (len(states) < sets),
        rasterized=not roomy,
    )
    axes.invert_xaxis()
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="number of variables still to come", ylabel=scale.label("cut-off: what waiting is worth"))
    axes.figure.legend(loc="outside lower center", frameon=False)


def _draw_levels(
    axes: Axes,
    problem: Any,
    levels: dict[int, Rational],
    captions: Captions,
    marks: list[Rational] | None = None,
) -> None:
    steps = StoppingPolicy(levels.keys(), levels.values())
    if problem._is_finite:
        draw_steps(axes, problem, steps, marks or [*levels.values()], captions)
    else:
        draw_thresholds(axes, problem, steps, captions, marks)
