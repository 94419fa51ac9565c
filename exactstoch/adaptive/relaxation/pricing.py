"""Tuning prices, by softening the relaxed policy and following how it over- or under-uses each variable.

A temperature says how soft the policy is. Each stage runs at one temperature, and the caller lowers it.
"""

import numpy as np

from exactstoch.adaptive.proof.priced import WHOLE, Array, Coarse, clipped_best
from exactstoch.adaptive.proof.rules import StatePrices
from exactstoch.adaptive.relaxation.flows import advanced, at_start, shared_out
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget

PRICE_STEPS = 24
STATE_PRICE_STEPS = 60


class Pricing:
    """One price for each law. The bound is least when each priced variable is probed once on average.

    `prices` are the best found, and `use[step, law]` is the chance of each probe under them.
    """

    def __init__(self, coarse: Coarse, budget: Budget) -> None:
        self._coarse = coarse
        self._budget = budget
        self._current = np.zeros_like(coarse.laws)
        self.prices = self._current.copy()
        self.bound, self.use = self._evaluate(coarse.laws, self.prices, WHOLE)

    def tune(self, temperature: int) -> None:
        """One stage. It works on the laws in use, and looks at all of them before and after."""
        coarse = self._coarse
        demand = self._evaluate(coarse.laws, self._current, 2 * temperature)[1].sum(axis=0)
        wanted = np.argsort(-demand, kind="stable")[: 3 * coarse.k + 20]
        laws = np.union1d(wanted, np.flatnonzero((self._current > 0) | (demand > WHOLE // 16)))
        prices, supply = self._current[laws], coarse.copies[laws] * WHOLE
        velocity, least = np.zeros_like(prices), None
        for _ in range(PRICE_STEPS):
            bound, use = self._evaluate(laws, prices, temperature)
            if least is None or bound < least:
                least, self._current[laws] = bound, prices
            demand = use.sum(axis=0)
            velocity = (
                velocity * 5 // 8 + temperature * (1024 * (demand - supply) // (demand + supply)) // 1024
            )
            prices = np.clip(prices + velocity, 0, WHOLE)
            velocity[prices == 0] = 0
        bound, use = self._evaluate(coarse.laws, self._current, temperature)
        if bound < self.bound:
            self.bound, self.use, self.prices = bound, use, self._current.copy()

    def _evaluate(self, laws: Array, prices: Array, temperature: int) -> tuple[int, Array]:
        """The bound if only `laws` existed, and their use by the softened policy."""
        coarse = self._coarse
        stopping = gains = np.zeros_like(coarse.cdf[0])
        steps = []
        for _ in range(coarse.k):
            self._budget.check()
            steps.append(np.vstack([stopping, coarse.probe(laws, gains) - prices[:, None]]))
            gains = clipped_best(steps[-1])
        masses, use = at_start(coarse), []
        for options in reversed(steps):
            flows = shared_out(masses, options, temperature)[1:]
            use.append(flows.sum(axis=1))
            masses = np.maximum(advanced(coarse, laws, flows), 0)
        return int(gains[0] + prices @ coarse.copies[laws]), np.array(use)


class StatePricing:
    """A price for each of `laws` in each state, starting from one price for each law.

    Think of the chance that a variable is unused as a flow through the states. The bound is least
    when as much of it leaves each state as comes in, so a price rises where more leaves.
    """

    def __init__(self, coarse: Coarse, laws: Array, prices: Array, budget: Budget) -> None:
        self._coarse = coarse
        self._budget = budget
        self.laws = laws
        self.prices: Array = np.tile(prices[laws, None], (coarse.k, 1, coarse.cdf.shape[1]))

    def tune(self, temperature: int) -> None:
        """One stage. It keeps the prices that would be best if only `laws` existed."""
        prices, velocity, least = self.prices, np.zeros_like(self.prices), None
        for _ in range(STATE_PRICE_STEPS):
            bound, steps = self._backward(prices, temperature)
            if least is None or bound < least:
                least, self.prices = bound, prices
            velocity = velocity * 9 // 10 + self._imbalance(steps, temperature) * temperature * 3 // 2560
            prices = np.clip(prices + (velocity >> 8), 0, WHOLE)

    def proved(self, grid: tuple[int, ...]) -> tuple[Rational, StatePrices]:
        """The bound of the prices, and its argument. `grid` lists the positions of the coarse grid."""
        bound = self._coarse.bound_by_state_prices(self.laws, self.prices, self._budget)
        prices = tuple(tuple(map(tuple, rows)) for rows in self.prices.tolist())
        return bound / self._coarse.unit, StatePrices(grid, tuple(self.laws.tolist()), prices)

    def admit(self, temperature: int, most: int) -> None:
        """Give prices to the laws, at most `most`, that the relaxed policy most likes among the rest."""
        coarse = self._coarse
        masses, use = at_start(coarse), np.zeros_like(coarse.laws)
        for options in reversed(list(coarse.all_options(self.laws, self.prices, self._budget))):
            flows = shared_out(masses, options, temperature)
            use += flows.sum(axis=1)
            masses = np.maximum(advanced(coarse, coarse.laws, flows), 0)
        use[self.laws] = 0
        liked = np.argsort(-use, kind="stable")[:most]
        laws = np.union1d(self.laws, liked[use[liked] > WHOLE // 100])
        prices = np.zeros((coarse.k, len(laws), len(masses)), np.int64)
        prices[:, np.searchsorted(laws, self.laws)] = self.prices
        self.laws, self.prices = laws, prices

    def _backward(self, prices: Array, temperature: int) -> tuple[int, list[tuple[Array, Array]]]:
        """The bound and, step by step, the options and how far (of 256) each variable counts as unused."""
        coarse, laws = self._coarse, self.laws
        gains, later, steps = np.zeros_like(coarse.cdf[0]), np.zeros_like(prices[0]), []
        for now in prices:
            self._budget.check()
            options, unused = coarse.options(laws, laws, gains, later, now)
            unused <<= 8
            unused //= temperature
            unused += 128
            steps.append((options, np.clip(unused, 0, 256, out=unused)))
            gains, later = clipped_best(options), now
        return int(gains[0] + later[:, 0] @ coarse.copies[laws]), steps[::-1]

    def _imbalance(self, steps: list[tuple[Array, Array]], temperature: int) -> Array:
        """For each price, what leaves its state less what comes in, in 2^-16 of the state's probability."""
        coarse, laws = self._coarse, self.laws
        own, copies = np.arange(len(laws)), coarse.copies[laws, None]
        masses = at_start(coarse)
        incoming, result = np.tile(masses, (len(laws), 1)), []
        for options, kept in steps:
            self._budget.check()
            flows = shared_out(masses, options, temperature)
            kept *= flows[:, None]
            kept >>= 8
            kept[own, own] = kept[own, own] * (copies - 1) // copies
            result.append(((kept.sum(axis=0) + flows // copies - incoming) << 16) // (masses + 256))
            masses, incoming = np.maximum(advanced(coarse, laws, flows), 0), advanced(coarse, laws, kept)
        return np.array(result[::-1])
