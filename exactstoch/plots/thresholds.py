"""Thresholds along the order of a stopping policy."""

from matplotlib.axes import Axes

from exactstoch.core.maximisation import HasVariables
from exactstoch.core.variables import variable_label
from exactstoch.plots.axes import MOST_NAMES, Scale, coordinate, name_positions
from exactstoch.prophets.problem.stopping import StoppingPolicy


def draw(axes: Axes, problem: HasVariables, policy: StoppingPolicy) -> None:
    laws = [problem.variables[index] for index in policy.order]
    scale = Scale(value for law in laws for value in law.values)
    steps = list(enumerate(zip(laws, policy.thresholds or (), strict=True), 1))
    roomy = len(steps) <= MOST_NAMES
    for taken, colour, meaning in ((False, "0.65", "a value passed over"), (True, "C0", "a value taken")):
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
            label=f"{meaning} (area shows probability)" if roomy else meaning,
            rasterized=not roomy,
        )
    limits = [(step, scale(threshold)) for step, (_, threshold) in steps if threshold is not None]
    axes.scatter(
        [step for step, _ in limits],
        [height for _, height in limits],
        s=500 if roomy else 12,
        marker="_",
        c="C3",
        label="threshold: the least value taken",
    )
    name_positions(
        axes, [variable_label(problem.variables, index) for index in policy.order], "order of looking"
    )
    axes.set_ylabel(scale.label("value"))
    axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)
