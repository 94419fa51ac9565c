"""The greedy set, for ProbeMax and ProbeTop-r."""

from heapq import heapify, heappop, heapreplace

from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.budget import Budget
from exactstoch.probemax.problem import Probing, Subset


def greedy(problem: Probing, budget: Budget | None = None) -> Subset:
    """A set worth at least 1 - 1/e of the optimum: add the variable that gains most, k times.

    Gains are exact, and ties go to the lowest index. A gain only falls as the set grows, so one
    is computed again only when it comes to the top. On a large instance, `search` with an epsilon
    is faster and finds a better set.
    """
    budget = budget or Budget()
    chosen: list[int] = []
    worth = ZERO
    queue = [(-variable.mean, j, -1) for j, variable in enumerate(problem.variables)]
    heapify(queue)
    while queue and len(chosen) < problem.k:
        budget.check()
        negated_gain, j, size_when_computed = queue[0]
        if size_when_computed == len(chosen):
            heappop(queue)
            chosen.append(j)
            worth -= negated_gain
        else:
            heapreplace(queue, (worth - problem.value(Subset((*chosen, j))), j, len(chosen)))
    return Subset(tuple(sorted(chosen)))
