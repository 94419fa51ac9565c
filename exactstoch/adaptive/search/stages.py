"""The stages on a coarse grid: a price for each law, a good order, then a price for each state."""

from collections.abc import Generator, Sequence

import numpy as np

from exactstoch.adaptive.proof.priced import MAX_CELLS, WHOLE, Coarse, array
from exactstoch.adaptive.proof.relaxation import all_values
from exactstoch.adaptive.proof.rules import Prices
from exactstoch.adaptive.relaxation.grid import grid_points
from exactstoch.adaptive.relaxation.pricing import PRICE_STEPS, STATE_PRICE_STEPS, Pricing, StatePricing
from exactstoch.adaptive.search.interval import Interval, Strategy
from exactstoch.adaptive.search.ordering import Ordering

_LEVELS = 64
_STATE_LEVELS = 24
_FEWEST_LEVELS = 4
_PRICE_STAGES = 7
_ORDER_ROUNDS = 8
_STATE_PRICE_STAGES = 16
# The largest tables built, in cells, and the most that a proof makes the checker go through.
_MOST_CELLS = 12_000_000
_MOST_CHECKED_CELLS = 400_000_000
_MOST_EDGES = 300_000
# Bytes for each cell of a stage's largest table, and cells for each unit of work.
_CELL_BYTES = 40
_CELLS_PER_WORK = 200


def on_a_grid(interval: Interval) -> Strategy:
    problem, budget = interval.problem, interval.run.budget
    values, count = all_values(problem), len({variable.atoms for variable in problem.variables})
    width = max(count, _order_length(problem.k))
    levels = min(_LEVELS, MAX_CELLS // count, _MOST_CELLS // (problem.k * width))
    if levels < _FEWEST_LEVELS:
        return
    interval.reserve("grid", problem.k * width * min(levels, len(values)) * _CELL_BYTES)
    points = grid_points(problem, values, interval.fixed.solution.subset, levels)
    grid = tuple(sorted(points))
    coarse = Coarse(problem, [values[position] for position in grid], budget)
    pricing = yield from _price_laws(interval, coarse, grid)
    ordering = Ordering(coarse, _first_order(coarse, pricing), budget)
    yield from _improve(interval, coarse, ordering)
    grid = tuple(sorted(points[:_STATE_LEVELS]))
    coarser = Coarse(problem, [values[position] for position in grid], budget)
    yield from _price_states(interval, coarser, grid, pricing, ordering.laws_by_use())


def _price_laws(interval: Interval, coarse: Coarse, grid: tuple[int, ...]) -> Generator[int, None, Pricing]:
    budget = interval.run.budget
    pricing = Pricing(coarse, budget)
    temperature = pricing.bound // (32 * coarse.k)
    for stage in range(_PRICE_STAGES):
        yield _work(coarse.k * (2 * coarse.cdf.size + PRICE_STEPS * _order_length(coarse.k) * len(grid)))
        pricing.tune((temperature >> stage) + 1)
        bound = coarse.bound_by_prices(pricing.prices, budget)
        interval.offer_bound(bound / coarse.unit, Prices(grid, tuple(pricing.prices.tolist())))
        # A rough order now, in case the instance is so large that the later stages are never reached.
        if stage == 0 and not interval.settled:
            _offer(interval, Ordering(coarse, _first_order(coarse, pricing), budget))
    return pricing


def _first_order(coarse: Coarse, pricing: Pricing) -> list[int]:
    """The variables that the priced policy uses most, by the mean step at which it does."""
    use = pricing.use.sum(axis=0)
    when = 64 * (np.arange(coarse.k) @ pricing.use) // (use + 1)
    wanted = [
        (law, variable)
        for law in np.argsort(-use, kind="stable").tolist()
        for variable in coarse.members[law][: 1 + use[law] // WHOLE]
    ]
    chosen = wanted[: _order_length(coarse.k)]
    return [variable for _, variable in sorted(chosen, key=lambda pair: when[pair[0]])]


def _improve(interval: Interval, coarse: Coarse, ordering: Ordering) -> Strategy:
    """Move each variable in turn, and exchange the least used for the most promising."""
    for _ in range(_ORDER_ROUNDS):
        before = ordering.value
        _offer(interval, ordering)
        for variable in [*ordering.order, *ordering.outsiders(coarse.k)]:
            yield _work(len(ordering.order) * (coarse.k * len(coarse.grid) + 2_000))
            ordering.move(variable)
        gained = ordering.value - before
        ordering.keep(_order_length(coarse.k) - coarse.k // 2)
        if gained <= before >> 16:
            break
    _offer(interval, ordering)


def _offer(interval: Interval, ordering: Ordering) -> None:
    if (policy := ordering.policy(interval.problem, _MOST_EDGES)) is not None:
        interval.offer_policy(policy, interval.problem.value(policy))


def _price_states(
    interval: Interval, coarse: Coarse, grid: tuple[int, ...], start: Pricing, useful: Sequence[int]
) -> Strategy:
    budget, layer = interval.run.budget, coarse.k * len(grid)
    laws = np.union1d(array(useful[: 2 * coarse.k]), np.flatnonzero(start.prices))
    pricing = StatePricing(coarse, laws, start.prices, budget)
    temperature = start.bound // (100 * coarse.k)
    for _ in range(_STATE_PRICE_STAGES):
        size = len(pricing.laws)
        checked = layer * len(coarse.laws) * (size + 1)
        if not size or layer * size**2 > _MOST_CELLS or checked > _MOST_CHECKED_CELLS:
            return
        interval.reserve("states", layer * size**2 * _CELL_BYTES)
        yield _work(STATE_PRICE_STEPS * (2 * layer * size**2 + coarse.k * 10_000) + 2 * checked)
        pricing.tune(temperature + 1)
        interval.offer_bound(*pricing.proved(grid))
        pricing.admit(temperature + 1, 1 + coarse.k // 2)
        temperature = temperature * 3 // 4


def _order_length(k: int) -> int:
    return 3 * k


def _work(cells: int) -> int:
    return 1 + cells // _CELLS_PER_WORK
