"""The distribution of a chosen set's maximum, over those of its members."""

from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.maximisation import HasVariables
from exactstoch.core.variables import variable_label
from exactstoch.plots.axes import Scale, coordinate, short
from exactstoch.probemax.problem import Subset

_MOST_NAMED = 10


def draw(axes: Axes, problem: HasVariables, solution: Subset) -> None:
    laws = {index: problem.variables[index] for index in solution.subset}
    scale = Scale(value for law in laws.values() for value in law.values)
    named = len(laws) <= _MOST_NAMED
    lines: list[Line2D] = []
    names = []
    for index, law in laws.items():
        tails = [1 - coordinate(below) for below in accumulate(law.probabilities, initial=ZERO)]
        start = 0 if law.values[0] else 1
        corners = [0, *map(scale, law.values)]
        [line] = axes.step(corners[start:], tails[start:], where="post", lw=1, c=None if named else "0.75")
        if named or not lines:
            lines.append(line)
            names.append(short(variable_label(problem.variables, index)) if named else "each chosen variable")
    levels = sorted({ZERO, *(value for law in laws.values() for value in law.values)})
    # From the top down, each atom takes its variable's share out of P(max <= level).
    shares = dict.fromkeys(levels, 1.0)
    for law in laws.values():
        for (value, mass), cdf in zip(law.atoms, accumulate(law.probabilities), strict=True):
            shares[value] *= coordinate(1 - mass / cdf)
    cdfs = accumulate((shares[level] for level in levels[:0:-1]), lambda a, b: a * b, initial=1.0)
    heights, positions = [1 - cdf for cdf in cdfs][::-1], [scale(level) for level in levels]
    axes.fill_between(positions, heights, step="post", color="0.93", zorder=0)
    lines += axes.step(positions, heights, where="post", c="black", lw=2.5)
    axes.legend(lines, [*names, "their maximum (the area is its mean)"], frameon=False, loc="upper right")
    axes.set(xlabel=scale.label("value v"), ylabel="probability of exceeding v", ylim=(0, 1.03))
