"""Cut-offs along the order of a stopping policy."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PathCollection

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import HasVariables
from exactstoch.plots.axes import MOST_NAMES, Scale, coordinate, name_positions
from exactstoch.plots.names import variable_names
from exactstoch.prophets.problem.stopping import StoppingPolicy, waiting_values


class Captions(NamedTuple):
    """What values below and above a threshold mean, what the mark at each step is, and what the steps are."""

    below: str = "passed over"
    above: str = "taken"
    mark: str = "cut-off: what waiting is worth"
    steps: str = "order of looking"


def draw(axes: Axes, problem: HasVariables, policy: StoppingPolicy) -> None:
    costs = getattr(problem, "costs", [ZERO] * len(problem.variables))
    draw_steps(
        axes, problem, policy, waiting_values(problem.variables, costs, policy, exact=False), Captions()
    )


def draw_steps(
    axes: Axes, problem: HasVariables, policy: StoppingPolicy, cutoffs: Sequence[Rational], captions: Captions
) -> None:
    laws = [problem.variables[index] for index in policy.order]
    scale = Scale([*cutoffs, *(value for law in laws for value in law.values)])
    steps = list(enumerate(zip(laws, policy.thresholds or cutoffs, strict=True), 1))
    roomy = len(steps) <= MOST_NAMES
    for taken, colour, meaning in ((False, "0.65", captions.below), (True, "C0", captions.above)):
        atoms = [
            (step, value, mass)
            for step, (law, threshold) in steps
            for value, mass in law.atoms
            if taken == (threshold is not None and value >= threshold)
        ]
        axes.scatter(
            [step for step, _, _ in atoms],
            [scale(value) for _, value, _ in atoms],
            s=[8 + 240 * coordinate(mass) if roomy else 3 for _, _, mass in atoms],
            c=colour,
            linewidths=0,
            label=f"a value {meaning}" + " (area shows probability)" * roomy,
            rasterized=not roomy,
        )
    axes.scatter(
        range(1, len(cutoffs) + 1),
        [scale(cutoff) for cutoff in cutoffs],
        s=min(900, (400 / max(len(steps), 1)) ** 2) if roomy else 12,
        marker="_",
        c="C3",
        label=captions.mark,
    )
    names = variable_names(problem.variables)
    name_positions(axes, [names[index] for index in policy.order], captions.steps)
    axes.set_xlim(0.4, max(len(steps), 1) + 0.6)
    axes.set_ylabel(scale.label("value"))
    legend = axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)
    for handle in legend.legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([60])
