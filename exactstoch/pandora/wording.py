"""A policy for boxes in words."""

from exactstoch.arithmetic.display import readable
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.wording import CUTOFF_NOTE, describe_steps


def describe_boxes(problem: Pandora, policy: StoppingPolicy) -> list[str]:
    if not policy.order:
        return ["Open no box, and take nothing."]

    def terms(box: int) -> str:
        return f"; it costs {readable(problem.costs[box])} and has index {readable(problem.indices[box])}"

    steps = describe_steps(problem.variables, problem.costs, policy, terms)
    return ["Open the boxes in this order, and stop at the first prize taken:", *steps, CUTOFF_NOTE]
