"""Ever lower bounds on all policies, and how often the relaxed policies behind them probe each variable."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from heapq import nlargest
from math import comb
from typing import TYPE_CHECKING

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.proof import subsets
from exactstoch.adaptive.proof.relaxation import Game, all_values, common_price_bound
from exactstoch.adaptive.proof.rules import Argument, CommonPrice, Enumerate, Prices
from exactstoch.adaptive.relaxation.levels import grid_points
from exactstoch.adaptive.trivial import trivial_bound
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget

if TYPE_CHECKING:
    from exactstoch.adaptive.proof.priced import Coarse
    from exactstoch.adaptive.relaxation.pricing import Pricing

_LEVELS, _STATE_LEVELS = 64, 24
_PRICE_STAGES, _STATE_PRICE_STAGES = 7, 8
_PRICE_LADDER = 96
# The largest tables built, in cells, and the most that a proof makes the checker go through.
_MOST_CELLS = 12_000_000
_MOST_CHECKED_CELLS = 400_000_000
_CELL_BYTES = 40


@dataclass(frozen=True)
class Usage:
    """Numbers in proportion to each variable's chance of being probed, and to the mean step of that."""

    chances: list[int]
    steps: list[int]


class Bounds:
    """`argument` proves OPT <= `bound` from the start. `price` is the best common price so far."""

    def __init__(self, problem: AdaptiveProbeMax, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._k = min(problem.k, len(problem.variables))
        self.largest_mean = max((variable.mean for variable in problem.variables), default=ZERO)
        self.price = self.largest_mean
        self.bound, self.argument = trivial_bound(problem)
        # A common price is exact for these k.
        self._is_exact = problem.k <= 1 or problem.k >= len(problem.variables)

    @cached_property
    def values(self) -> list[Rational]:
        return all_values(self._problem)

    @cached_property
    def _favourites(self) -> list[int]:
        variables = self._problem.variables
        return nlargest(self._k, range(len(variables)), key=lambda j: variables[j].excess(self.bound / 2))

    def lower(self) -> Iterator[Usage | None]:
        """Take the steps that lower the bound, cheapest first. Some end with a new `Usage`.

        The optimum must be positive.
        """
        from exactstoch.adaptive.proof.priced import MAX_CELLS
        from exactstoch.adaptive.relaxation.pricing import Pricing

        self._by_table()
        laws = len({variable.atoms for variable in self._problem.variables})
        levels = max(min(_LEVELS, MAX_CELLS // laws, _MOST_CELLS // (self._k * laws)), 2)
        self._budget.reserve(self._k * laws * min(levels, len(self.values)) * _CELL_BYTES)
        coarse, grid = self._coarse(levels)
        pricing = Pricing(coarse, self._budget)
        temperature = pricing.bound // (32 * coarse.k)
        for stage in range(_PRICE_STAGES):
            pricing.tune((temperature >> stage) + 1)
            bound = coarse.bound_by_prices(pricing.prices, self._budget)
            self._offer(bound / coarse.unit, Prices(grid, tuple(pricing.prices.tolist())))
            yield self._usage(coarse, pricing) if stage == 1 else None
        self._by_common_price()
        yield self._usage(coarse, pricing)
        if not self._is_exact:
            yield from self._by_state_prices(pricing)

    def _offer(self, bound: Rational, argument: Argument) -> None:
        if bound < self.bound:
            self.bound, self.argument = bound, argument

    def _coarse(self, levels: int) -> tuple["Coarse", tuple[int, ...]]:
        from exactstoch.adaptive.proof.priced import Coarse

        grid = tuple(sorted(grid_points(self._problem, self.values, self._favourites, levels)))
        return Coarse(self._problem, [self.values[position] for position in grid], self._budget), grid

    def _usage(self, coarse: "Coarse", pricing: "Pricing") -> Usage:
        """Copies share their law's probes evenly."""
        usage = Usage([0] * len(self._problem.variables), [0] * len(self._problem.variables))
        for members, by_step in zip(coarse.members, pricing.use.T.tolist(), strict=True):
            total = sum(by_step)
            moment = sum(step * use for step, use in enumerate(by_step))
            for j in members:
                usage.chances[j] = total // len(members)
                usage.steps[j] = 1024 * moment // total if total else 1024 * coarse.k
        return usage

    def _by_table(self) -> None:
        """A tiny instance has an exact bound. Only the number is taken from the table."""
        n = len(self._problem.variables)
        if self._is_exact or comb(n, self._k - 1) * len(self.values) > subsets.MAX_CELLS:
            return
        game = Game(self._problem, self.values)
        if game.fits() and subsets.within(game, subsets.MAX_CELLS):
            self._budget.check()
            self._offer(subsets.AllSets(game).row(0)[0] / game.unit, Enumerate())
            self._is_exact = True

    def _by_common_price(self) -> None:
        self._budget.check()
        for bound, price in common_prices(self._problem, self.largest_mean):
            self._budget.check()
            self.price = price
            self._offer(bound, CommonPrice(price))

    def _by_state_prices(self, start: "Pricing") -> Iterator[None]:
        import numpy as np

        from exactstoch.adaptive.relaxation.states import StatePricing, steps_to_check

        coarse, grid = self._coarse(_STATE_LEVELS)
        used = np.argsort(-start.use.sum(axis=0), kind="stable")[: 2 * coarse.k]
        pricing = StatePricing(
            coarse, np.union1d(used, np.flatnonzero(start.prices)), start.prices, self._budget
        )
        temperature = start.bound // (100 * coarse.k)
        for _ in range(_STATE_PRICE_STAGES):
            checked = steps_to_check(coarse.k, len(coarse.laws) * len(grid), len(pricing.laws))
            if pricing.cells > _MOST_CELLS or checked > _MOST_CHECKED_CELLS:
                return
            self._budget.reserve(pricing.cells * _CELL_BYTES)
            deque(pricing.tune(temperature), maxlen=0)
            self._offer(*pricing.proved(grid))
            yield None
            pricing.survey(temperature)
            pricing.admit(1 + coarse.k // 2)
            temperature //= 2


def common_prices(problem: AdaptiveProbeMax, largest_mean: Rational) -> Iterator[tuple[Rational, Rational]]:
    """After each bound by a common price: the least bound so far, and its price.

    The bound is convex in the price, so bisection finds the best on a ladder of prices. They have few
    digits, and halve every four rungs.
    """
    tried: dict[int, tuple[Rational, Rational]] = {}
    low, high = 0, _PRICE_LADDER
    while low < high:
        middle = (low + high) // 2
        for rung in sorted({middle, middle + 1} - tried.keys()):
            price = largest_mean * Rational(8 - rung % 4, 8 << rung // 4)
            tried[rung] = common_price_bound(problem, price), price
            yield min(tried.values(), key=lambda pair: (pair[0], -pair[1]))
        low, high = (middle + 1, high) if tried[middle + 1][0] < tried[middle][0] else (low, middle)
