"""Pictures with one mark for each demand, column or edge."""

from collections import Counter

from matplotlib.axes import Axes

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.lp.problem import LinearProgram, Point
from exactstoch.plots.axes import MOST_NAMES, Scale, coordinate, name_positions
from exactstoch.plots.names import short_names
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.rounding.problem import Draws, Rounding
from exactstoch.santa.problem import Assignment, SantaClaus

# A load far above its demand would flatten all the others.
_HIGHEST_SHARE = Rational(3)


def draw_loads(axes: Axes, problem: SantaClaus, solution: Assignment) -> None:
    loads = problem.loads(solution)
    shares = [loads[i][d] / problem.machines[i].demand[d] for i, d in problem.active]
    heights = [100 * coordinate(min(share, _HIGHEST_SHARE)) for share in shares]
    bars = axes.bar(
        range(1, len(shares) + 1), heights, color=["C0" if share >= 1 else "C1" for share in shares]
    )
    if len(shares) <= MOST_NAMES // 2:
        cut = ["over " if share > _HIGHEST_SHARE else "" for share in shares]
        axes.bar_label(bars, [f"{over}{height:.4g}%" for over, height in zip(cut, heights, strict=True)])
    axes.margins(y=0.08)
    axes.axhline(100, c="black", ls="--", lw=1, label="the demand")
    _name_demands(axes, problem)
    axes.set_ylabel("load, as a percentage of the demand (cut at 300)")
    axes.figure.legend(loc="outside lower center", frameon=False)


def draw_ratios(axes: Axes, problem: MaxMin, solution: Assignment) -> None:
    loads, least = problem.santa.loads(solution), problem.value(solution)
    ratios = [loads[i][d] / problem.machines[i].demand[d] for i, d in problem.santa.active]
    heights = [min(ratio, _HIGHEST_SHARE * least) if least else ratio for ratio in ratios]
    scale = Scale(heights)
    colours = ["C1" if ratio == least else "C0" for ratio in ratios]
    bars = axes.bar(range(1, len(ratios) + 1), [*map(scale, heights)], color=colours)
    if len(ratios) <= MOST_NAMES // 2:
        axes.bar_label(bars, [decimal(ratio, 4) for ratio in ratios])
    axes.margins(y=0.08)
    axes.axhline(scale(least), c="black", ls="--", lw=1, label="the least ratio, which is the value")
    _name_demands(axes, problem.santa)
    axes.set_ylabel(scale.label("load / demand" + ", cut at 3 times the least" * (heights != ratios)))
    axes.figure.legend(loc="outside lower center", frameon=False)


def _name_demands(axes: Axes, problem: SantaClaus) -> None:
    machines = short_names([problem.machine_label(i) for i in range(len(problem.machines))], 22)
    name_positions(axes, [f"{machines[i]}, dim. {d}" for i, d in problem.active], "machine and dimension")


def draw_point(axes: Axes, problem: LinearProgram, solution: Point) -> None:
    values = problem.coordinates(solution)
    scale = Scale(values)
    width = 12 if len(values) <= MOST_NAMES else 1
    axes.vlines(range(1, len(values) + 1), 0, [scale(value) for value in values], lw=width)
    axes.axhline(0, c="black", lw=0.8)
    name_positions(axes, [column.name for column in problem.columns], "column")
    axes.set(xlim=(0.5, max(len(values), 1) + 0.5), ylabel=scale.label("value"))


def draw_marginals(axes: Axes, problem: Rounding, solution: Draws) -> None:
    chosen = Counter(edge for draw in solution.draws for edge in draw)
    frequencies = [chosen[edge] / max(len(solution.draws), 1) for edge in range(len(problem.edges))]
    axes.plot([0, 1], [0, 1], c="black", ls="--", lw=1, label="what many draws tend to")
    weights = [coordinate(edge.weight) for edge in problem.edges]
    axes.scatter(weights, frequencies, s=24, alpha=0.6, linewidths=0, label="an edge", rasterized=True)
    axes.set(xlabel="weight of the edge", ylabel="share of the draws that chose it")
    axes.figure.legend(loc="outside lower center", ncols=2, frameon=False)
