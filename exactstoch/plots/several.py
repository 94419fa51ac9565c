"""The pictures of paired scenarios, and of prophets who take several values."""

from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted, label
from exactstoch.core.terms import sign_of
from exactstoch.distribution import Law
from exactstoch.plots.axes import Scale, coordinate, name_positions
from exactstoch.plots.names import short_names, variable_names
from exactstoch.probemax.problem import Subset
from exactstoch.related.probemax_paired.problem import PairedProbeMax
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy

_MOST_NAMED, _MOST_LINES, _MOST_STEPS = 10, 6, 200


def draw_scenarios(axes: Axes, problem: PairedProbeMax, solution: Subset) -> None:
    """Each scenario is a bar as wide as its weight, in the colour of its best chosen variable."""
    subset, weights = solution.subset, problem.weights
    sign = sign_of(problem)
    names = short_names([label(x.name, f"variable {j}") for j, x in enumerate(problem.variables)])
    bars = []
    for s in range(len(weights) if subset else 0):
        values = [sign * problem.variables[j].values[s] for j in subset]
        top = max(sign * x.values[s] for x in problem.variables)
        held = [] if problem.fallback is None else [sign * problem.fallback]
        bars.append(
            (values.index(max(values)), sign * max(values + held), sign * max([top, *held]), weights[s])
        )
    bars.sort(key=lambda bar: (bar[0], -sign * bar[1]))
    scale = Scale(height for bar in bars for height in bar[1:3])
    edges = [*map(coordinate, accumulate((bar[3] for bar in bars), initial=ZERO))]
    handles, titles = [], []
    for place, j in enumerate(subset):
        if own := [i for i, bar in enumerate(bars) if bar[0] == place]:
            heights, span = [scale(bars[i][1]) for i in own], edges[own[0] : own[-1] + 2]
            patch = axes.stairs(heights, span, fill=True, color=f"C{place % 10}")
            if len(subset) <= _MOST_NAMED:
                handles.append(patch)
                # Some versions of matplotlib leave out a label that starts with an underscore.
                titles.append(" " * names[j].startswith("_") + names[j])
    if bars:
        handles.append(
            axes.stairs([scale(bar[2]) for bar in bars], edges, color="black", lw=0.8, baseline=None)
        )
        axes.legend(
            handles,
            [*titles, "the best of all the variables"],
            frameon=False,
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
        )
    axes.set(
        xlabel="scenarios, each as wide as its probability",
        ylabel=scale.label("best chosen value" if sign > 0 else "least chosen cost"),
        xlim=(0, 1),
    )


def draw_cutoffs(axes: Axes, problem: MultiUnitProphets[Law], policy: UnitPolicy) -> None:
    """A line for each of some numbers of units left. An order that is not known is drawn as listed."""
    n, units, order = len(problem.variables), problem.units, problem._order(policy)
    steps = range(0, n, n // _MOST_STEPS + 1)
    lines: dict[int, list[tuple[int, Rational]]] = {}
    for taken in sorted(
        {(min(units, n) - 1) * i // (_MOST_LINES - 1) for i in range(_MOST_LINES)} if units and n else ()
    ):
        cutoffs = (
            (i, problem.cutoff(policy, (order or range(n))[: i + 1], taken)) for i in steps if i >= taken
        )
        if points := [(i + 1, cutoff) for i, cutoff in cutoffs if isinstance(cutoff, Rational)]:
            lines[units - taken] = points
    scale = Scale(cutoff for points in lines.values() for _, cutoff in points)
    for left, points in lines.items():
        places, heights = [place for place, _ in points], [scale(cutoff) for _, cutoff in points]
        axes.plot(places, heights, marker="o" if n <= 40 else "", label=f"{counted(left, 'unit')} left")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    names = variable_names(problem.variables)
    meaning = (
        "variable, if they happen to come as listed" if order is None else "variable, in the order of looking"
    )
    name_positions(axes, [names[j] for j in order or range(n)], meaning)
    axes.set_ylabel(scale.label("cut-off" if policy.thresholds == "best" else "threshold"))
    if lines:
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1.01, 1))
