"""What a chosen set keeps, as a curve whose area is its value, over the tails of its members."""

from collections.abc import Sequence
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.plots.axes import Scale, coordinate
from exactstoch.plots.names import variable_names
from exactstoch.probemax.problem import Probing, Subset
from exactstoch.reflection.problem import Reflection
from exactstoch.topr.problem import count_laws

_MOST_NAMED = 10


def draw(axes: Axes, problem: Probing, solution: Subset, reflection: Reflection | None = None) -> None:
    """With a `reflection`, the problem is its plain instance, and the axis shows the user's own values."""
    laws = [problem.variables[index] for index in solution.subset]
    levels = sorted({ZERO, *(value for law in laws for value in law.values)})
    outward = (lambda level: level) if reflection is None else reflection.outward
    scale, labels, named = (
        Scale(map(outward, levels)),
        variable_names(problem.variables),
        len(laws) <= _MOST_NAMED,
    )
    lines: list[Line2D] = []
    names = []
    for index, law in zip(solution.subset, laws, strict=True):
        tails = [1 - coordinate(below) for below in accumulate(law.probabilities, initial=ZERO)]
        start = 0 if law.values[0] else 1
        corners = [scale(outward(level)) for level in (ZERO, *law.values)]
        [line] = axes.step(corners[start:], tails[start:], where="post", lw=1, c=None if named else "0.75")
        if named or not lines:
            lines.append(line)
            # Some versions of matplotlib leave out a label that starts with an underscore.
            names.append(
                " " * labels[index].startswith("_") + labels[index] if named else "each chosen variable"
            )
    kept = min(problem.r, len(laws))
    if problem.r == 1:
        heights = _tail_of_maximum(laws, levels)
        meaning, ylabel = "their maximum\n(the area is its mean)", "probability of exceeding v"
    else:
        heights = _kept_above(laws, kept) if kept else [0.0] * len(levels)
        meaning = f"the {kept:,} largest together\n(the area is the mean of their sum)"
        ylabel = "expected number of values that exceed v"
    costs = reflection is not None and reflection.sign < 0
    if reflection is not None:
        best = "the least" if costs else "the largest"
        whole = best if problem.r == 1 else f"{best} {kept:,} together"
        area = f"{'saving on' if costs else 'gain over'} {decimal(reflection.origin)}"
        meaning = f"{whole}\n(the area is the mean {area})"
    if costs:
        ylabel = "probability of a cost below v" if problem.r == 1 else "expected number of costs below v"
    positions = [scale(outward(level)) for level in levels]
    axes.fill_between(positions, heights, step="post", color="0.93", zorder=0)
    lines += axes.step(positions, heights, where="post", c="black", lw=2.5)
    axes.legend(lines, [*names, meaning], frameon=False, loc="upper left", bbox_to_anchor=(1.01, 1))
    axes.set(
        xlabel=scale.label("cost v" if costs else "value v"), ylabel=ylabel, ylim=(0, 1.03 * max(1, *heights))
    )


def _tail_of_maximum(laws: Sequence[Distribution], levels: Sequence[Rational]) -> list[float]:
    """P(max > level) at each level."""
    # From the top down, each atom takes its variable's share out of P(max <= level).
    shares = dict.fromkeys(levels, 1.0)
    for law in laws:
        for (value, mass), cdf in zip(law.atoms, accumulate(law.probabilities), strict=True):
            shares[value] *= coordinate(1 - mass / cdf)
    cdfs = accumulate((shares[level] for level in levels[:0:-1]), lambda a, b: a * b, initial=1.0)
    return [1 - cdf for cdf in cdfs][::-1]


def _kept_above(laws: Sequence[Distribution], r: int) -> list[float]:
    """E[min(N, r)] at 0 and at each positive value, where N variables exceed that level.

    To exceed a level is to reach the next, and E[min(N, r)] = r - the sum over i < r of P(N <= i).
    """
    reaching = [r - int(sum(accumulate(ways))) / int(outcomes) for _, ways, outcomes in count_laws(laws, r)]
    return [*reversed(reaching), 0.0]
