"""The searches for a policy on a grid: along an order if k is small, and by a timetable if it is large."""

from collections.abc import Generator
from copy import copy

import numpy as np

from exactstoch.adaptive.proof.priced import WHOLE, Coarse
from exactstoch.adaptive.relaxation.pricing import Pricing
from exactstoch.adaptive.search.interval import Interval, work_of
from exactstoch.adaptive.search.ordering import Ordering
from exactstoch.adaptive.search.timetable import Timetable
from exactstoch.arithmetic.rational import Rational

_ORDER_ROUNDS = 8
_TIMETABLE_ROUNDS = 10
_SETTLED = Rational(1, 2**16)
_MOST_EDGES = 300_000


def by_first_order(interval: Interval, coarse: Coarse, pricing: Pricing) -> None:
    _offer(interval, Ordering(coarse, _first_order(coarse, pricing), interval.run.budget))


def by_order(interval: Interval, coarse: Coarse, pricing: Pricing) -> Generator[int, None, list[int]]:
    """Move each variable in turn, exchange the least used for the most promising. Returns laws by use."""
    ordering = Ordering(coarse, _first_order(coarse, pricing), interval.run.budget)
    for _ in range(_ORDER_ROUNDS):
        before = ordering.value
        _offer(interval, ordering)
        for variable in [*ordering.order, *ordering.outsiders(coarse.k)]:
            yield work_of(len(ordering.order) * (coarse.k * len(coarse.grid) + 2_000))
            ordering.move(variable)
        gained = ordering.value - before
        ordering.keep(3 * coarse.k - coarse.k // 2)
        if gained <= before >> 16:
            break
    _offer(interval, ordering)
    return ordering.laws_by_use()


def by_timetable(interval: Interval, coarse: Coarse) -> Generator[int, None, list[int]]:
    """Offer the timetable that is best on the grid. Returns the laws that it uses."""
    timetable = Timetable(coarse, interval.fixed.solution.subset, interval.run.budget)
    best = copy(timetable)
    for rounds in range(_TIMETABLE_ROUNDS):
        yield work_of(coarse.k * (4 * coarse.cdf.size + 4_000 * len(coarse.grid)))
        before = timetable.value
        timetable.improve()
        if timetable.value > best.value:
            best = copy(timetable)
        if rounds and abs(timetable.value - before) <= before * max(interval.run.epsilon / 32, _SETTLED):
            break
    policy = best.policy(interval.problem)
    interval.offer_policy(policy, interval.problem.value(policy))
    return best.laws_by_use()


def _first_order(coarse: Coarse, pricing: Pricing) -> list[int]:
    """The variables that the priced policy uses most, by the mean step at which it does."""
    use = pricing.use.sum(axis=0)
    when = 64 * (np.arange(coarse.k) @ pricing.use) // (use + 1)
    wanted = [
        (law, variable)
        for law in np.argsort(-use, kind="stable").tolist()
        for variable in coarse.members[law][: 1 + use[law] // WHOLE]
    ]
    chosen = wanted[: 3 * coarse.k]
    return [variable for _, variable in sorted(chosen, key=lambda pair: when[pair[0]])]


def _offer(interval: Interval, ordering: Ordering) -> None:
    if (policy := ordering.policy(interval.problem, _MOST_EDGES)) is not None:
        interval.offer_policy(policy, interval.problem.value(policy))
