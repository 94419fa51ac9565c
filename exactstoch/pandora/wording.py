"""A policy for boxes in words."""

from exactstoch.arithmetic.display import readable
from exactstoch.core.phrases import abridged
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.wording import CUTOFF_NOTE, describe_steps


def describe_boxes(problem: Pandora, policy: StoppingPolicy) -> list[str]:
    if not policy.order:
        return ["Open no box, and take nothing."]
    rules = describe_steps(problem.variables, policy, problem.cutoffs(policy))
    steps = [
        f"{line}; it costs {readable(problem.costs[box])} and has index {readable(problem.indices[box])}"
        for box, line in zip(policy.order, rules, strict=True)
    ]
    return ["Open the boxes in this order, and stop at the first prize taken:", *abridged(steps), CUTOFF_NOTE]
