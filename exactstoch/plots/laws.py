"""The pictures of a solution when some laws have infinitely many values."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.terms import sign_of
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.problem import Instance, with_variables
from exactstoch.infinite.proof.cells import gathered
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copy_key, name_of
from exactstoch.plots.axes import MOST_NAMES, Scale, name_positions
from exactstoch.plots.names import variable_names
from exactstoch.plots.thresholds import Captions, noun
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy

_BITS = 64
_BISECTIONS = 12
# A curve has this many steps, shared among its laws.
_STEPS = 1500


def draw_thresholds(
    axes: Axes,
    problem: Instance,
    policy: StoppingPolicy,
    captions: Captions,
    marks: Sequence[Rational] | None = None,
) -> None:
    """The marks are at the thresholds, unless others are given."""
    laws = [problem.variables[j] for j in policy.order]
    distinct = {copy_key(x): x for x in laws}
    ends = {key: [_level(x, Rational(share, 20)) for share in (19, 1)] for key, x in distinct.items()}
    lows, highs = ([ends[copy_key(x)][side] for x in laws] for side in (0, 1))
    thresholds = policy.thresholds or ()
    cuts = [(step, t) for step, t in enumerate(marks or thresholds, 1) if t is not None]
    worst, best = (lows, highs)[:: sign_of(problem)]
    middles = [
        top if t is None else min(max(t, a), b)
        for a, b, top, t in zip(lows, highs, best, thresholds, strict=False)
    ]
    # A last step with no threshold takes any value.
    middles += worst[len(middles) :]
    scale, steps = Scale([*lows, *highs, *(t for _, t in cuts)]), range(1, len(laws) + 1)
    for bottoms, tops, colour, meaning in (
        (worst, middles, "0.65", f"a {noun(problem)} {captions.below}"),
        (middles, best, "C0", f"a {noun(problem)} {captions.above}"),
    ):
        width = min(14, 300 / max(len(steps), 1))
        axes.vlines(
            steps, [*map(scale, bottoms)], [*map(scale, tops)], colors=colour, lw=width, label=meaning
        )
    size = min(900, (400 / max(len(steps), 1)) ** 2) if len(steps) <= MOST_NAMES else 12
    levels = [scale(t) for _, t in cuts]
    axes.scatter(
        [step for step, _ in cuts], levels, s=size, marker="_", c="C3", label=captions.mark, zorder=3
    )
    names = variable_names(problem.variables)
    name_positions(axes, [names[j] for j in policy.order], captions.steps)
    axes.set_xlim(0.4, max(len(steps), 1) + 0.6)
    axes.set_ylabel(scale.label(noun(problem)) + "; a bar spans the middle 90% of a law")
    for handle in axes.figure.legend(loc="outside lower center", ncols=3, frameon=False).get_lines():
        handle.set_linewidth(6)


def in_fine_steps(problem: Instance, solution: Subset) -> Any:
    """The instance with each chosen law in even steps, up to where little of any of them is left."""
    chosen, variables = set(solution.subset), problem.variables
    rare = Rational(1, 50 * max(len(chosen), 1))
    top = max((_level(variables[j], rare) for j in chosen), default=ONE)
    count = max(_STEPS // max(len(chosen), 1), 150)
    cuts = [max(top, ZERO) * step / count for step in range(1, count + 1)]

    def finite(j: int, x: Law) -> Distribution:
        if isinstance(x, Distribution):
            return x
        atoms = gathered(x, cuts, _BITS).law.atoms if j in chosen else ((ZERO, ONE),)
        return Distribution(((min(value, cuts[-1]), mass) for value, mass in atoms), name=name_of(x))

    return with_variables(problem, [finite(j, x) for j, x in enumerate(variables)])


def _level(x: Law, chance: Rational) -> Rational:
    """About the level that x reaches with this chance."""

    def reaches(t: Rational) -> bool:
        return tail_and_excess(x, t, _BITS)[0].high >= chance

    if isinstance(x, Distribution):
        return max(value for value in x.values if reaches(value))
    centre = tail_and_excess(x, ZERO, _BITS)[1].high
    # The two ends start at neighbouring sizes of step, so that bisection finds a narrow law far from 0.
    upward, step, near = reaches(centre), (centre or ONE) / 2**32, centre
    while reaches(far := centre + step if upward else centre - step) == upward:
        near, step = far, 4 * step
    low, high = sorted((near, far))
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if reaches(middle) else (low, middle)
    return low
