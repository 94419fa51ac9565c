"""A stopping policy in words."""

from collections.abc import Sequence

from exactstoch.arithmetic.display import readable
from exactstoch.core.phrases import abridged
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem.stopping import StoppingPolicy


def describe_policy(variables: Sequence[Distribution], policy: StoppingPolicy) -> list[str]:
    if not policy.order:
        return ["Look at nothing, and take nothing."]
    steps = describe_steps(variables, policy)
    return ["Look in this order, and stop at the first one taken:", *abridged(steps)]


def describe_steps(variables: Sequence[Distribution], policy: StoppingPolicy) -> list[str]:
    steps = []
    for step, index in enumerate(policy.order):
        line = f"{step + 1:>3}. {variable_label(variables, index)}"
        if policy.thresholds is not None:
            threshold = policy.thresholds[step]
            line += ": pass" if threshold is None else f": take it if it is at least {readable(threshold)}"
        steps.append(line)
    return steps
