"""Cut-offs along the order of a stopping policy."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PathCollection

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import HasVariables
from exactstoch.core.phrases import worth
from exactstoch.core.terms import sign_of
from exactstoch.plots.axes import MOST_NAMES, Scale, coordinate, name_positions
from exactstoch.plots.names import variable_names
from exactstoch.prophets.problem.stopping import StoppingPolicy, waiting_values
from exactstoch.reflection.methods import waiting


class Captions(NamedTuple):
    """What values worse and better than a threshold mean, what each mark is, and what the steps are."""

    below: str = "passed over"
    above: str = "taken"
    mark: str = "cut-off: what waiting is worth"
    steps: str = "order of looking"


def noun(problem: object) -> str:
    return "value" if sign_of(problem) > 0 else "cost"


def waiting_caption(problem: object) -> str:
    return f"cut-off: what waiting {worth(sign_of(problem))}"


def draw(axes: Axes, problem: Any, policy: StoppingPolicy) -> None:
    if not problem._is_plain:
        cutoffs = waiting(problem, policy, exact=False)
        draw_steps(axes, problem, policy, cutoffs, Captions(mark=waiting_caption(problem)))
        return
    costs = getattr(problem, "costs", [ZERO] * len(problem.variables))
    draw_steps(
        axes, problem, policy, waiting_values(problem.variables, costs, policy, exact=False), Captions()
    )


def draw_steps(
    axes: Axes, problem: HasVariables, policy: StoppingPolicy, cutoffs: Sequence[Rational], captions: Captions
) -> None:
    laws = [problem.variables[index] for index in policy.order]
    # A step that must take any value has an infinite cut-off, and no mark.
    marks, sign = {step: t for step, t in enumerate(cutoffs, 1) if isinstance(t, Rational)}, sign_of(problem)
    scale = Scale([*marks.values(), *(value for law in laws for value in law.values)])
    steps = list(enumerate(zip(laws, policy.thresholds or cutoffs, strict=True), 1))
    roomy = len(steps) <= MOST_NAMES
    for taken, colour, meaning in ((False, "0.65", captions.below), (True, "C0", captions.above)):
        atoms = [
            (step, value, mass)
            for step, (law, threshold) in steps
            for value, mass in law.atoms
            if taken == (threshold is not None and sign * value >= sign * threshold)
        ]
        axes.scatter(
            [step for step, _, _ in atoms],
            [scale(value) for _, value, _ in atoms],
            s=[8 + 240 * coordinate(mass) if roomy else 3 for _, _, mass in atoms],
            c=colour,
            linewidths=0,
            label=f"a {noun(problem)} {meaning}" + " (area shows probability)" * roomy,
            rasterized=not roomy,
        )
    axes.scatter(
        list(marks),
        [*map(scale, marks.values())],
        s=min(900, (400 / max(len(steps), 1)) ** 2) if roomy else 12,
        marker="_",
        c="C3",
        label=captions.mark,
    )
    names = variable_names(problem.variables)
    name_positions(axes, [names[index] for index in policy.order], captions.steps)
    axes.set_xlim(0.4, max(len(steps), 1) + 0.6)
    axes.set_ylabel(scale.label(noun(problem)))
    legend = axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)
    for handle in legend.legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([60])
