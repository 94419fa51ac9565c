"""The pictures of boxes with recall, and of prophets in a random order, on any laws."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.terms import sign_of
from exactstoch.distribution import Law
from exactstoch.plots.axes import Scale
from exactstoch.plots.laws import draw_thresholds
from exactstoch.plots.thresholds import Captions, draw_steps, waiting_caption
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.reflection.problem import worst_value
from exactstoch.reflection.stand_ins import for_cutoffs
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets

_MOST_SETS = 5000
# A prime above any table's size, so that its multiples fall on different states and spread over them all.
_STRIDE = 2654435761


def draw_indices(axes: Axes, problem: PandoraWithRecall[Law], policy: IndexPolicy) -> None:
    """The search ends once the best prize reaches the next box's index, or at the end the fallback."""
    short = "below" if sign_of(problem) > 0 else "above"
    captions = Captions(f"{short} the next index", "that ends the search", "index", "order of opening")
    indices = [policy.indices[box] for box in policy.order]
    levels = [*indices[1:], *([] if problem.fallback is None else [problem.fallback])][: len(indices)]
    _draw_levels(axes, problem, StoppingPolicy(policy.order, levels), captions, indices)


def draw_arrivals(axes: Axes, problem: RandomOrderProphets[Law], policy: ArrivalPolicy) -> None:
    if policy.thresholds != "best":
        levels = {j: t for j, t in enumerate(policy.thresholds) if t is not None}
        steps = StoppingPolicy(levels.keys(), levels.values())
        _draw_levels(axes, problem, steps, Captions(mark="threshold", steps="variable, whenever it arrives"))
        return
    reflection = None if problem._is_plain else for_cutoffs(problem)
    table = problem._table if reflection is None else reflection.plain._table
    if not table.within_reach:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "The best rule has too many cut-offs to work out.", ha="center")
        return
    sets = table.count - 1
    sample = {step * _STRIDE % sets for step in range(min(sets, _MOST_SETS))}
    # Few sets are nearly empty or nearly full, so a sample would miss both ends.
    ends = {state for stride in table.strides for state in (stride % sets, sets - stride)}
    # With nothing to come and no fallback, any value is taken.
    states = sorted((sample | ends) - ({0} if problem.fallback is None else set()))
    cutoffs = [*map(table.cutoff, states)]
    cutoffs = cutoffs if reflection is None else [*map(reflection.outward, cutoffs)]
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
    axes.set(xlabel="number of variables still to come", ylabel=scale.label(waiting_caption(problem)))
    axes.figure.legend(loc="outside lower center", frameon=False)


def _draw_levels(
    axes: Axes,
    problem: Any,
    steps: StoppingPolicy,
    captions: Captions,
    marks: list[Rational] | None = None,
) -> None:
    """A last step with no threshold takes any value."""
    if problem._is_finite:
        levels = [t for t in steps.thresholds or () if t is not None]
        rest = [worst_value(problem.variables[j], sign_of(problem)) for j in steps.order[len(levels) :]]
        draw_steps(axes, problem, StoppingPolicy(steps.order, levels + rest), marks or levels, captions)
    else:
        draw_thresholds(axes, problem, steps, captions, marks)
