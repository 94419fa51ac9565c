"""The stages on a coarse grid: a price for each law, a good policy, a price for each state, then sets."""

from collections.abc import Generator, Sequence

import numpy as np

from exactstoch.adaptive.proof.priced import MAX_CELLS, MAX_STEPS, Array, Coarse, array
from exactstoch.adaptive.proof.relaxation import all_values
from exactstoch.adaptive.proof.rules import Prices
from exactstoch.adaptive.relaxation.levels import grid_points
from exactstoch.adaptive.relaxation.pricing import PRICE_STEPS, Pricing
from exactstoch.adaptive.relaxation.states import StatePricing, most_priced, steps_to_check
from exactstoch.adaptive.search import policies
from exactstoch.adaptive.search.interval import Interval, Strategy, work_of
from exactstoch.adaptive.search.lattice import MOST_CANDIDATES, Lattice
from exactstoch.arithmetic.grid import floor

_LADDER = (8, 12, 16, 24, 32, 48, 64)
_FEWEST_LEVELS = 4
_PRICE_STAGES = 7
_FEWEST_STAGES, _STATE_PRICE_STAGES = 4, 14
# A bound by state prices that takes more cells than this is costly to prove.
_QUICK_TO_PROVE = 400_000_000
# The greatest k for orders and for sets. Beyond the first, prices for laws are tuned on a small grid.
_MOST_FOR_ORDERS, _MOST_FOR_SETS = 40, 20
# How many sets of each size a round follows, and a policy may use.
_WIDTHS = (100, 100, 300, 300, 1000, 1000, 1000, 3000, 3000, 3000, 3000, 9000, 9000, 9000)
_POLICY_WIDTH = 200
# How many laws the rule of sets remembers everywhere.
_CORE, _LARGER_CORE = 5, 8
_FEWEST_LEVELS_FOR_SETS = 24
# The largest tables built, in cells, and the bytes for each cell.
_MOST_CELLS = 24_000_000
_CELL_BYTES = 40


class _Grids:
    """Grids of any size up to `most`, each within the next."""

    def __init__(self, interval: Interval, most: int) -> None:
        self._interval, self._values = interval, all_values(interval.problem)
        self._points = grid_points(interval.problem, self._values, interval.fixed.solution.subset, most)
        self._built: dict[tuple[int, ...], Coarse] = {}
        self.most = len(self._points)

    def positions(self, levels: int) -> tuple[int, ...]:
        return tuple(sorted(self._points[:levels]))

    def coarse(self, levels: int) -> Coarse:
        if (grid := self.positions(levels)) not in self._built:
            points = [self._values[position] for position in grid]
            self._built[grid] = Coarse(self._interval.problem, points, self._interval.run.budget)
        return self._built[grid]


def on_a_grid(interval: Interval) -> Strategy:
    problem = interval.problem
    k = min(problem.k, len(problem.variables))
    count = len({variable.atoms for variable in problem.variables})
    width = max(count, 3 * k)
    levels = min(_LADDER[-1], MAX_CELLS // count, _MOST_CELLS // (k * width))
    if levels < _FEWEST_LEVELS:
        return
    grids = _Grids(interval, levels)
    interval.reserve("grid", k * width * grids.most * _CELL_BYTES)
    if k <= _MOST_FOR_ORDERS:
        pricing = yield from _price_laws(interval, grids, levels)
        useful = yield from policies.by_order(interval, grids.coarse(levels), pricing)
    else:
        useful = yield from policies.by_timetable(interval, grids.coarse(32))
        pricing = yield from _price_laws(interval, grids, 12)
    laws = np.union1d(array(useful[: 2 * k]), np.flatnonzero(pricing.prices))
    levels = yield from _levels_needed(interval, grids, pricing.prices)
    while levels >= _FEWEST_LEVELS and steps_to_check(k, levels * count, len(laws)) > MAX_STEPS // 2:
        levels -= 1
    if levels >= _FEWEST_LEVELS:
        coarse, grid = grids.coarse(levels), grids.positions(levels)
        states = StatePricing(coarse, laws, pricing.prices, interval.run.budget)
        if k <= _MOST_FOR_SETS and k * count * levels << _CORE <= _MOST_CELLS:
            states.remember(_CORE)
        yield from _price_states(interval, coarse, grid, states)
        # A wide gap that is left comes from more dominant variables than the core holds.
        wide = interval.run.epsilon and 500 * interval.shortfall(interval.bound) > interval.value
        if wide and states.core and k * count * levels << _LARGER_CORE <= _MOST_CELLS:
            states.remember(_LARGER_CORE)
            yield from _price_states(interval, coarse, grid, states)
        if k <= _MOST_FOR_SETS:
            yield from _by_sets(interval, coarse, grid, states)


def _price_laws(interval: Interval, grids: _Grids, levels: int) -> Generator[int, None, Pricing]:
    """The prices are tuned on `levels` values, and prove their bound on the finest grid."""
    budget, coarse, finest = interval.run.budget, grids.coarse(levels), grids.coarse(grids.most)
    pricing = Pricing(coarse, budget)
    temperature = pricing.bound // (32 * coarse.k)
    for stage in range(_PRICE_STAGES):
        yield work_of(coarse.k * (3 * finest.cdf.size + PRICE_STEPS * 3 * coarse.k * len(coarse.grid)))
        before = pricing.bound
        pricing.tune((temperature >> stage) + 1)
        bound = finest.bound_by_prices(pricing.prices, budget) / finest.unit
        interval.offer_bound(bound, Prices(grids.positions(grids.most), tuple(pricing.prices.tolist())))
        if coarse.k <= _MOST_FOR_ORDERS:
            # A rough order now, in case the instance is so large that the later stages are never reached.
            if stage == 0 and not interval.settled:
                policies.by_first_order(interval, coarse, pricing)
        elif 0 < 8 * (before - pricing.bound) < interval.shortfall(interval.bound) * coarse.unit:
            break
    return pricing


def _levels_needed(interval: Interval, grids: _Grids, prices: Array) -> Generator[int, None, int]:
    """The size of the least grid on which the prices prove little more than on the finest."""
    budget, finest = interval.run.budget, grids.coarse(grids.most)
    # Sets can close nearly all of the present gap, and state prices alone only most of it.
    fewest, share = (_FEWEST_LEVELS_FOR_SETS, 200) if finest.k <= _MOST_FOR_SETS else (0, 50)
    allowed = max(interval.run.epsilon * interval.value / 8, (interval.bound - interval.value) / share)
    enough = finest.bound_by_prices(prices, budget) + allowed * finest.unit
    for levels in (size for size in _LADDER if size >= fewest):
        yield work_of(finest.k * finest.cdf.size)
        if levels < grids.most and grids.coarse(levels).bound_by_prices(prices, budget) <= enough:
            return levels
    return grids.most


def _price_states(
    interval: Interval, coarse: Coarse, grid: tuple[int, ...], states: StatePricing
) -> Strategy:
    """Halve the temperature until it makes up little of the gap. It adds about k times itself to the bound.

    Proving a bound may take longer than a stage. If so, only a bound that would end the run is proved, or
    the last, and the stages end once one gains less than is still needed.
    """
    temperature = floor((interval.bound - interval.value) * coarse.unit / (3 * coarse.k))
    share, before = 12 if coarse.k <= _MOST_FOR_SETS else 32, interval.bound
    for stage in range(1, _STATE_PRICE_STAGES + 1):
        tables = states.cells // 8 + (coarse.k * coarse.cdf.size << len(states.core))
        interval.reserve("states", tables * _CELL_BYTES)
        for _ in states.tune(temperature):
            yield work_of(states.cells + 10_000 * coarse.k)
        states.survey(temperature)
        estimate = states.estimate / coarse.unit
        checked = steps_to_check(coarse.k, coarse.cdf.size, len(states.laws))
        costly = checked > _QUICK_TO_PROVE
        cold = share * coarse.k * temperature <= (estimate - interval.value) * coarse.unit
        # Sets cannot make up for stopping early: a first probe that they leave out keeps this bound.
        slow = before - estimate < interval.shortfall(estimate)
        last = (slow and (cold or (costly and stage >= _FEWEST_STAGES))) or stage == _STATE_PRICE_STAGES
        if estimate < interval.bound and (last or not costly or interval.would_settle(estimate)):
            yield work_of(checked)
            interval.offer_bound(*states.proved(grid))
        if last:
            return
        room = most_priced(coarse.k, len(coarse.laws) * len(grid)) - len(states.laws)
        states.admit(min(1 + coarse.k // 2, room))
        temperature, before = temperature // 2, estimate


def _by_sets(interval: Interval, coarse: Coarse, grid: tuple[int, ...], states: StatePricing) -> Strategy:
    """The lattice tries only some laws, so its bound is an estimate until the rule has tried them all."""
    problem, laws = interval.problem, _candidates(coarse, states)
    lattice, proved = Lattice(coarse, laws, states, interval.run.budget), 0
    most = min(MAX_CELLS // len(grid), MAX_STEPS // 2 // (len(coarse.laws) * len(grid)))
    for width in _WIDTHS:
        if lattice.size + coarse.k * width > most:
            return
        interval.reserve("sets", (lattice.size + (coarse.k + 8) * width) * (len(grid) + 30) * _CELL_BYTES)
        yield work_of(2 * coarse.k * width * len(laws) * len(grid))
        gap = min(lattice.upper, states.estimate) - floor(interval.value * coarse.unit)
        lattice.grow(width, 1 + max(gap, 0) // 30)
        policy = lattice.policy(problem, _POLICY_WIDTH)
        interval.offer_policy(policy, problem.value(policy))
        estimate = lattice.upper / coarse.unit
        if interval.settled:
            return
        if lattice.size > 4 * proved or width == _WIDTHS[-1] or interval.would_settle(estimate):
            yield work_of(lattice.size * (coarse.cdf.size + 5_000))
            interval.offer_bound(*states.proved(grid, lattice.sets()))
            proved = lattice.size


def _candidates(coarse: Coarse, states: StatePricing) -> Sequence[int]:
    """The laws that the relaxed policy uses most, each as often as it may be needed."""
    use = states.use - states.use.min()
    use[states.laws] += 1 << 20
    copies = [
        (-int(use[law]) >> 2 * i, law)
        for law, members in enumerate(coarse.members)
        for i in range(len(members))
    ]
    return [law for _, law in sorted(copies)[: min(max(len(states.laws), 4 * coarse.k), MOST_CANDIDATES)]]
