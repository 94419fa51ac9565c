"""Results on any laws, in words. A figure shows the digits that are proved, and is rounded outward."""

from typing import Any, cast

from exactstoch.adaptive.wording import describe_policy
from exactstoch.arithmetic.display import between, decimal, outward, percent, plain_number
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import abridged, abridged_from, counted
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.problem import Instance, costs_of
from exactstoch.infinite.proof.values import Solution
from exactstoch.laws.families import Family, Mixture
from exactstoch.laws.identity import is_own
from exactstoch.pandora.problem import index_bounds
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.related.pandora_recall.problem import IndexPolicy
from exactstoch.related.pandora_recall.wording import describe_indices
from exactstoch.related.prophets_random.problem import ArrivalPolicy
from exactstoch.related.prophets_random.wording import describe_arrivals


def figures_in_words(problem: Instance, outcome: Outcome[Any, Any]) -> list[str] | None:
    value, bound = outcome.value, outcome.bound
    if value is None or bound is None or value == bound or bound == 0:
        return None
    low, high = outward(value, bound)
    gap = f"{decimal(bound - value, 3, upward=True)}, which is {percent(1 - value / bound)} of the bound"
    return [f"Value:  at least {low}", f"Bound:  at most {high}", f"Gap:    at most {gap}"]


def trust_in_words(problem: Instance) -> list[str]:
    own = sorted({type(x).__name__ for x in problem.variables if is_own(x)})
    return [""] * bool(own) + [f"This rests on the enclosures that your {name} gave." for name in own]


def describe_solution(problem: Instance, solution: Solution) -> list[str]:
    if isinstance(solution, StoppingPolicy):
        return _stopping(problem, solution)
    if isinstance(solution, Subset):
        return _subset(problem, solution)
    if isinstance(solution, IndexPolicy):
        return describe_indices(cast(Any, problem), solution)
    if isinstance(solution, ArrivalPolicy):
        return describe_arrivals(cast(Any, problem), solution)
    return describe_policy(problem.variables, solution)


def law_in_words(x: Law) -> str:
    if isinstance(x, Distribution):
        return counted(len(x.values), "value")
    if isinstance(x, Family):
        return ", ".join([x.law_name, *(f"{key} {plain_number(v)}" for key, v in x.parameters.items())])
    return f"a mixture of {counted(len(x.parts), 'law')}" if isinstance(x, Mixture) else type(x).__name__


def _stopping(problem: Instance, policy: StoppingPolicy) -> list[str]:
    boxes = hasattr(problem, "costs")
    if not policy.order:
        return ["Open no box, and take nothing." if boxes else "Look at nothing, and take nothing."]
    if policy.thresholds is None:
        labels = [f"  {variable_label(problem.variables, j)}" for j in policy.order]
        return ["Go in this order, and follow the best stopping rule:", *abridged(labels)]
    order, thresholds = policy.order, policy.thresholds

    # An index takes a bisection, so it is found only for the lines that are shown.
    def line(step: int) -> str:
        j, t = order[step], thresholds[step]
        rule = "pass" if t is None else f"take it if it is at least {plain_number(t)}"
        price = _price(problem, j) if boxes else ""
        return f"{step + 1:>3}. {variable_label(problem.variables, j)}: {rule}{price}"

    steps = abridged_from(line, len(order))
    if boxes:
        return ["Open the boxes in this order, and stop at the first prize taken:", *steps]
    return ["Look in this order, and stop at the first one taken:", *steps]


def _price(problem: Instance, j: int) -> str:
    cost = costs_of(problem)[j]
    index = index_bounds(problem.variables[j], cost, 24)
    return (
        "; it is free"
        if index is None
        else f"; it costs {plain_number(cost)}, and its index is {between(*index)}"
    )


def _subset(problem: Instance, solution: Subset) -> list[str]:
    size, r = len(solution.subset), getattr(problem, "r", 1)
    if not size:
        return ["Probe nothing."]
    kept = "the largest value" if r == 1 else f"the {r:,} largest values"
    lines = [
        f"  {variable_label(problem.variables, j)}: {law_in_words(problem.variables[j])}"
        for j in solution.subset
    ]
    return [f"Probe {counted(size, 'variable')}, and keep {kept}:", *abridged(lines)]
