"""Solutions on any laws, in words."""

from collections.abc import Sequence

from exactstoch.arithmetic.display import between, plain_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import abridged, abridged_from, counted
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.problem import Instance
from exactstoch.laws.composed import Affine, Mixture
from exactstoch.laws.families import Family
from exactstoch.laws.identity import own_parts
from exactstoch.pandora.problem import FarIndex, index_bounds
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy


def trust_in_words(problem: Instance) -> list[str]:
    own = sorted({type(part).__name__ for x in problem.variables for part in own_parts(x)})
    return [""] * bool(own) + [f"This rests on the enclosures that your {name} gave." for name in own]


def law_in_words(x: Law) -> str:
    if isinstance(x, Distribution):
        return counted(len(x.values), "value")
    if isinstance(x, Family):
        return ", ".join([x.law_name, *(f"{key} {plain_number(v)}" for key, v in x.parameters.items())])
    if isinstance(x, Affine):
        shift = f"{plain_number(x.shift)} {'-' if x.factor < 0 else '+'} "
        return f"{shift}{plain_number(abs(x.factor))} times ({law_in_words(x.of)})"
    return f"a mixture of {counted(len(x.parts), 'law')}" if isinstance(x, Mixture) else type(x).__name__


def describe_stopping(
    variables: Sequence[Law], costs: Sequence[Rational] | None, policy: StoppingPolicy
) -> list[str]:
    boxes = costs is not None
    if not policy.order:
        return ["Open no box, and take nothing." if boxes else "Look at nothing, and take nothing."]
    if policy.thresholds is None:
        labels = [f"  {variable_label(variables, j)}" for j in policy.order]
        return ["Go in this order, and follow the best stopping rule:", *abridged(labels)]
    order, thresholds = policy.order, policy.thresholds

    # An index takes a bisection, so it is found only for the lines that are shown.
    def line(step: int) -> str:
        j, t = order[step], thresholds[step]
        rule = "pass" if t is None else f"take it if it is at least {plain_number(t)}"
        price = "" if costs is None else _price(variables[j], costs[j])
        return f"{step + 1:>3}. {variable_label(variables, j)}: {rule}{price}"

    steps = abridged_from(line, len(order))
    if boxes:
        return ["Open the boxes in this order, and stop at the first prize taken:", *steps]
    return ["Look in this order, and stop at the first one taken:", *steps]


def _price(x: Law, cost: Rational) -> str:
    try:
        index = index_bounds(x, cost, 24)
    except FarIndex:
        return f"; it costs {plain_number(cost)}, and its index is too far from 0 to be found"
    return (
        "; it is free"
        if index is None
        else f"; it costs {plain_number(cost)}, and its index is {between(*index)}"
    )


def describe_subset(variables: Sequence[Law], r: int, solution: Subset) -> list[str]:
    size = len(solution.subset)
    if not size:
        return ["Probe nothing."]
    kept = "the largest value" if r == 1 else f"the {r:,} largest values"
    lines = [f"  {variable_label(variables, j)}: {law_in_words(variables[j])}" for j in solution.subset]
    return [f"Probe {counted(size, 'variable')}, and keep {kept}:", *abridged(lines)]
