"""A policy of indices in words."""

from exactstoch.arithmetic.display import plain_number, readable
from exactstoch.core.phrases import abridged_from, counted
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution, Law
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall


def describe_indices(problem: PandoraWithRecall[Law], policy: IndexPolicy) -> list[str]:
    order = policy.order
    if not order:
        return ["Open no box, and take nothing."]

    def line(step: int) -> str:
        box = order[step]
        shown = readable if isinstance(problem.variables[box], Distribution) else plain_number
        terms = f"index {shown(policy.indices[box])}, cost {shown(problem.costs[box])}"
        return f"{step + 1:>3}. {variable_label(problem.variables, box)}: {terms}"

    closed = len(policy.indices) - len(order)
    return [
        "Open the boxes in this order. Once the best prize seen reaches the next index, stop and take it:",
        *abridged_from(line, len(order)),
        *[f"Leave {counted(closed, 'other box', 'other boxes')} closed, at an index of 0 or less."]
        * (closed > 0),
    ]
