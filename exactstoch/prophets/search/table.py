"""The subset DP, for few variables or few kinds of them."""

from exactstoch.core.budget import Budget
from exactstoch.prophets.proof.rules import Table
from exactstoch.prophets.proof.subsets import Recurrence, Subsets

_STATES_PER_POLL = 64


def table_work(subsets: Subsets) -> int:
    """About the time that `tabulate` takes, in steps on short numbers."""
    return len(subsets.groups) * subsets.table_bytes // 512


def tabulate(subsets: Subsets, budget: Budget) -> tuple[list[int], Table]:
    """An optimal order and its proof. Raises `LimitReached`."""
    budget.reserve(subsets.table_bytes)
    recurrence, worth, firsts = Recurrence(subsets), [0], []
    for state in range(1, subsets.count):
        if state % _STATES_PER_POLL == 1:
            budget.check()
            budget.report(f"{state:,} of {subsets.count:,} subsets")
        options = recurrence.options(state, worth)
        first = max(options, key=options.__getitem__)
        firsts.append(first)
        worth.append(options[first])
    order, state = [], subsets.count - 1
    unseen = [iter(group) for group in subsets.groups]
    while state:
        order.append(next(unseen[firsts[state - 1]]))
        state -= subsets.strides[firsts[state - 1]]
    return order, Table(tuple(firsts))
