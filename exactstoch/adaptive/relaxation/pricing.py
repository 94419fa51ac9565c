"""Tuning one price for each law, by descent on the softened bound.

Each stage runs at one temperature, and the caller lowers it.
"""

from itertools import islice, repeat

import numpy as np

from exactstoch.adaptive.proof.priced import WHOLE, Array, Coarse
from exactstoch.adaptive.relaxation.descent import Point, descend
from exactstoch.adaptive.relaxation.softened import Softened, at_start, softness_of
from exactstoch.core.budget import Budget

PRICE_STEPS = 24


class Pricing:
    """One price for each law. The bound is least when each priced variable is probed once on average.

    `prices` are the best found, and `use[step, law]` is the chance of each probe under them.
    """

    def __init__(self, coarse: Coarse, budget: Budget) -> None:
        self._coarse = coarse
        self._budget = budget
        self._current = np.zeros_like(coarse.laws)
        self.prices = self._current.copy()
        self.bound, self.use = self._evaluate(coarse.laws, self.prices, softness_of(WHOLE), hard=True)

    def tune(self, temperature: int) -> None:
        """One stage. It works on the laws in use, and looks at all of them before and after."""
        coarse, softness = self._coarse, softness_of(temperature)
        demand = self._evaluate(coarse.laws, self._current, softness + 1, hard=True)[1].sum(axis=0)
        wanted = np.argsort(-demand, kind="stable")[: 3 * coarse.k + 20]
        laws = np.union1d(wanted, np.flatnonzero((self._current > 0) | (demand > WHOLE // 16)))
        supply = coarse.copies[laws] * WHOLE

        def evaluate(prices: Array) -> Point:
            bound, use = self._evaluate(laws, prices, softness)
            demand = use.sum(axis=0)
            factors = 1 + 1024 * WHOLE // (supply + demand)
            return Point(prices, bound, supply - demand, lambda gradient: gradient * factors)

        for point in islice(descend(evaluate, self._current[laws], 1 << softness), PRICE_STEPS):
            self._current[laws] = point.prices
        bound, use = self._evaluate(coarse.laws, self._current, softness, hard=True)
        if bound < self.bound:
            self.bound, self.use, self.prices = bound, use, self._current.copy()

    def _evaluate(
        self, laws: Array, prices: Array, softness: int, *, hard: bool = False
    ) -> tuple[int, Array]:
        """The bound if only `laws` existed, and their use. The first option is to let a probe go unused."""
        coarse = self._coarse
        cdf = np.insert(coarse.cdf[laws].T, 0, WHOLE, axis=1).copy()
        earned = np.insert(coarse.excess[laws].T - prices, 0, 0, axis=1).copy()
        policy = Softened(cdf, repeat(earned, coarse.k), softness, self._budget, hard=hard)
        use = policy.flows(at_start(coarse)).sum(axis=1)[::-1, 1:]
        return int(policy.gains[0] + prices @ coarse.copies[laws]), use
