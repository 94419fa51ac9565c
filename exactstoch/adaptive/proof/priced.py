"""The two bounds that put prices on variables, in 64-bit arrays.

A *gain* is a state's worth less the best value so far. A table holds a gain or a price for each point of
the grid but the top, where both are 0. No policy gains more than the top value, or than k times the
largest mean. The lesser of those is scaled to W = `WHOLE` = 2^30, and so is probability 1.

Nothing overflows. Prices lie in [0, W] and gains in [-2 W, W], so neighbouring entries differ by at most
3 W, and a term of `expect` is at most 3 W^2 < 2^62 in size. A partial sum of terms is W times an average
of entries (or of 0), so it is at most 2 W^2 = 2^61 in size.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.proof.relaxation import Game
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget

BITS = 30
WHOLE = 1 << BITS
MAX_CELLS = 10_000_000
MAX_STEPS = 2_000_000_000
_CELLS_AT_ONCE = 50_000

Array: TypeAlias = NDArray[np.int64]
# A number of steps, and the prices after them. That number divides the change in each price.
Block: TypeAlias = tuple[int, Array]


def array(numbers: Sequence[object]) -> Array:
    return np.array(numbers, np.int64)


class Coarse:
    """An instance with a positive value and a positive k, on a grid.

    At the grid's point v with index l:

        cdf[law, l] <= W P(X <= v) < cdf[law, l] + 1,    E[(X - v)+] < excess[law, l] + 1.

    The second holds because `excess` is E[max(X, v)] rounded up, less v rounded up.
    """

    def __init__(self, problem: AdaptiveProbeMax, grid: Sequence[Rational], budget: Budget) -> None:
        self.unit = WHOLE / min(grid[-1], problem.k * max(variable.mean for variable in problem.variables))
        game = Game(problem, grid, self.unit)
        self.k, self.grid = game.k, grid
        self.members = [law.members for law in game.laws]
        self.copies = array([len(members) for members in self.members])
        self.laws: Array = np.arange(len(game.laws), dtype=np.int64)
        self.excess: Array = np.zeros((len(game.laws), len(grid) - 1), np.int64)
        self.cdf: Array = np.zeros_like(self.excess)
        for index, law in enumerate(game.laws):
            budget.check()
            worths = law.expectations(game.heights)
            self.excess[index, : len(worths)] = [w - v for w, v in zip(worths, game.heights, strict=False)]
            for level, below in zip(law.levels, law.below[1:], strict=True):
                self.cdf[index, level:] = below * WHOLE // law.total

    def expect(self, laws: Array | int, later: Array) -> Array:
        """At each level l, a number e with E[later[max(l, X)]] <= e + `_slack(later)`.

        With d_i = later[i] - later[i + 1], the expectation is the sum over i >= l of P(X <= v_i) d_i.
        Each probability is off by less than 1 / W, and the shift loses less than 1. So the error is less
        than (|d_0| + |d_1| + ...) / W + 1, which is at most the slack.
        """
        terms: Array = self.cdf[laws] * _drops(later)
        np.cumsum(terms[..., ::-1], axis=-1, out=terms[..., ::-1])
        terms >>= BITS
        return terms

    def probe(self, laws: Array | int, later: Array) -> Array:
        """At least E[(X - v)+] + E[later[max(l, X)]]: the first is < excess + 1, and see `expect`."""
        return self.expect(laws, later) + self.excess[laws] + (_slack(later) + 1)

    def bound_by_prices(self, prices: Array, budget: Budget) -> int:
        """OPT <= the best gain when any law may be probed at its price, plus each variable's price.

        A policy pays no variable's price twice, so the refund covers what it is charged.
        """
        gains = np.zeros_like(self.cdf[0])
        for _ in range(self.k):
            budget.check()
            gains = np.maximum(clipped_best(self.probe(self.laws, gains) - prices[:, None]), 0)
        return int(gains[0]) + int(prices @ self.copies)

    def bound_by_state_prices(self, priced: Array, blocks: Iterable[Block], budget: Budget) -> int:
        """OPT <= G(k, 0) + the prices at (k, 0) of all variables.

        By induction, a state gains at most G(t, l) plus the prices at (t, l) of its unused variables.
        """
        ((options, prices),) = deque(self.all_options(priced, blocks, budget), maxlen=1)
        return int(clipped_best(options)[0]) + int(prices[:, 0] @ self.copies[priced])

    def all_options(
        self, priced: Array, blocks: Iterable[Block], budget: Budget
    ) -> Iterator[tuple[Array, Array]]:
        """With 1 to k probes left: what G must be at least, for each law probed, and the prices.

        Within a block the prices are linear in the step. So the true `adjustments` are convex in the step,
        and lie below the line through those of the block's first step and its last.
        """
        gains = np.zeros_like(self.cdf[0])
        prices = np.zeros_like(self.cdf[priced])
        for length, end in blocks:
            slope = (end - prices) // length
            first = self.adjustments(priced, prices, prices + slope, budget)
            last = self.adjustments(priced, end - slope, end, budget) if length > 1 else first
            climb = -((first - last) // max(length - 1, 1))
            for step in range(length):
                options = self.probe(self.laws, gains) + first + step * climb
                gains, prices = clipped_best(options), prices + slope
                yield options, prices

    def adjustments(self, priced: Array, later: Array, now: Array, budget: Budget) -> Array:
        """What the prices add to a probe. For the probed variable j, the result is at least

            -p_j + the sum over variables i != j of max(0, E[p'_i[max(l, X_j)]] - p_i),

        where p are the prices `now` and p' those `later`. The price of j is lost. Any other variable may be
        unused, so the rise of its price counts, but not a fall.
        """
        result, floors = np.empty_like(self.cdf), now - _slack(later)
        at_once = 1 + _CELLS_AT_ONCE // later.size
        for start in range(0, len(self.laws), at_once):
            budget.check()
            laws = self.laws[start : start + at_once]
            rises = np.maximum(self.expect(laws[:, None], later) - floors, 0)
            result[laws] = np.einsum("jil,i->jl", rises, self.copies[priced])
            row, own = np.nonzero(laws[:, None] == priced)
            result[laws[row]] -= now[own] + rises[row, own]
        return result


def clipped_best(options: Array) -> Array:
    """The best option at each level, clipped to [-2 W, W].

    The bounds rest on: true gain <= entry + prices, with prices >= 0. Raising an entry keeps that true,
    and so does lowering it to W, since true gain <= W.
    """
    gains: Array = np.clip(options.max(axis=0), -2 * WHOLE, WHOLE)
    return gains


def _drops(table: Array) -> Array:
    drops = table.copy()
    drops[..., :-1] -= table[..., 1:]
    return drops


def _slack(table: Array) -> Array:
    """At least (the sum of the drops' sizes) / W + 1."""
    slack: Array = (abs(_drops(table)).sum(axis=-1, keepdims=True) >> BITS) + 2
    return slack
