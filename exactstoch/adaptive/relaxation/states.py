"""Tuning a price for each law and state, by descent on the softened bound.

Prices are tuned at a few numbers of probes left, the *knots*, and are linear in between. The steps between
two knots are a *block*, and share the rises of the block's middle. With k knots, each step has its own.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise

import numpy as np

from exactstoch.adaptive.proof.priced import BITS, MAX_STEPS, WHOLE, Array, Block, Coarse
from exactstoch.adaptive.proof.rules import Argument, Sets, StatePrices
from exactstoch.adaptive.proof.sets import Used, bound_by_sets
from exactstoch.adaptive.relaxation.descent import Point, descend, smoothed, weighted
from exactstoch.adaptive.relaxation.rises import Rises
from exactstoch.adaptive.relaxation.softened import Softened, at_start, softness_of
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget

_ALL_KNOTS_UP_TO, _KNOTS = 12, 8
# The steps of the descent in one stage, with a knot for each probe and with blocks.
_STEPS, _STEPS_WITH_BLOCKS = 50, 30
_CELLS_AT_ONCE = 30_000
# A state counts as at least this likely when steps are scaled, and smaller flows are left out of the rises.
_LEAST_MASS = WHOLE >> 12
_LEAST_FLOW = WHOLE >> 22
# The descent also starts at each higher level with this chance. Otherwise a level that no priced law
# reaches would keep a loose bound, and any other law that leads there would seem the best probe.
_STRAY = WHOLE >> 9
# A proof cuts each block into this many, since it pays for the curvature of the rises within each.
_PIECES = 2


def steps_to_check(k: int, cells: int, priced: int) -> int:
    """At least the checker's steps on a proof from here, with `cells` pairs of a law and a grid point.

    A proof by sets has no blocks, but its k is small.
    """
    return cells * (k + priced * min(k, 1 + 2 * _PIECES * (_KNOTS - 1)))


def most_priced(k: int, cells: int) -> int:
    """How many laws may have prices before the checker refuses the proof as too large."""
    unpriced = steps_to_check(k, cells, 0)
    return (MAX_STEPS - unpriced) // (steps_to_check(k, cells, 1) - unpriced)


class StatePricing:
    """Prices for `laws`, which increase, starting from one price for each law.

    `estimate` is about the bound that they prove, and `use` is the mean number of probes of each law.
    Both are those of the last `survey`. The relaxed policy probes no law of the `core` twice.
    """

    def __init__(self, coarse: Coarse, laws: Array, prices: Array, budget: Budget) -> None:
        self._coarse, self._budget = coarse, budget
        count = coarse.k if coarse.k <= _ALL_KNOTS_UP_TO else _KNOTS
        self._blocked = count < coarse.k
        self._knots = 1 + (coarse.k - 1) * np.arange(count) // max(count - 1, 1)
        self._lengths = np.diff(self._knots)[:, None, None]
        self._blocks = self._knots.searchsorted(np.arange(1, coarse.k + 1))
        self._prices: Array = np.tile(prices[laws], (count, coarse.cdf.shape[1], 1))
        # The more steps there are, the less a price moves in one, and the sharper its corner must be.
        self._sharpness = 1 + (coarse.k // 12).bit_length()
        self.core: list[int] = []
        self.laws, self.estimate, self.use = laws, WHOLE, np.zeros_like(coarse.laws)

    @property
    def cells(self) -> int:
        """The rises and options that one step of the descent computes."""
        options = self._coarse.k * int(self._prices[0].size) << len(self.core)
        return self._prices.size * len(self.laws) + 2 * options

    @property
    def prices(self) -> Array:
        """By probes left, law and level."""
        return self._each_step(self._prices).swapaxes(1, 2).copy()

    def tune(self, temperature: int) -> Iterator[None]:
        """One stage, with a pause after each step of the descent."""
        softness = softness_of(temperature)
        steps = _STEPS_WITH_BLOCKS if self._blocked else _STEPS
        for point in islice(descend(partial(self._evaluate, softness), self._prices, 1 << softness), steps):
            self._prices = point.prices
            yield None

    def survey(self, temperature: int) -> None:
        """Try the prices against all laws, priced or not."""
        coarse, softness = self._coarse, softness_of(temperature)
        laws = np.concatenate([self.laws, np.setdiff1d(coarse.laws, self.laws)])
        rises = [part.sums for part in self._rises(laws, self._prices, softness - self._sharpness - 4)]
        self.estimate, flows = self._follow(laws, self._prices, rises, softness, hard=True)
        self.use[laws] = flows.sum(axis=(0, 1))

    def admit(self, most: int) -> None:
        """Give prices to the laws, at most `most`, that were used most among the rest."""
        others = np.setdiff1d(self._coarse.laws, self.laws)
        if len(others):
            # Where nothing is left to gain, all laws tie, so only use well above the least counts.
            use = self.use[others] - 2 * self.use.min()
            liked = np.argsort(-use, kind="stable")[:most]
            laws = np.union1d(self.laws, others[liked[use[liked] > WHOLE // 100]])
            prices = np.zeros((*self._prices.shape[:2], len(laws)), np.int64)
            prices[:, :, laws.searchsorted(self.laws)] = self._prices
            self.laws, self._prices = laws, prices

    def remember(self, most: int) -> None:
        """Move the dearest laws that have no copies into the `core`, until it has `most`."""
        dearness = self._prices[:, 0].sum(axis=0) * (self._coarse.copies[self.laws] == 1)
        dearness[self.laws.searchsorted(self.core)] = 0
        dearest = np.argsort(-dearness, kind="stable")[: most - len(self.core)]
        dearest = dearest[dearness[dearest] > 0]
        self._prices[:, :, dearest] = 0
        self.core = sorted(self.core + self.laws[dearest].tolist())

    def proved(self, grid: tuple[int, ...], sets: tuple[Used, ...] = ()) -> tuple[Rational, Argument]:
        """The bound of the prices, and its argument. `grid` lists the positions of the coarse grid."""
        coarse, prices, laws = self._coarse, self.prices, tuple(self.laws.tolist())
        if self.core or sets:
            bound = bound_by_sets(coarse, self.laws, prices, self.core, sets, self._budget)
            return bound / coarse.unit, Sets(grid, laws, _listed(prices), tuple(self.core), sets)
        blocks = list(_in_blocks(prices, self._knots.tolist()))
        bound = coarse.bound_by_state_prices(self.laws, blocks, self._budget)
        lengths = tuple(length for length, _ in blocks) if len(blocks) < coarse.k else ()
        return bound / coarse.unit, StatePrices(grid, laws, _listed(end for _, end in blocks), lengths)

    def _each_step(self, prices: Array) -> Array:
        blocks = [
            low + ((high - low) * (np.arange(1, length + 1)[:, None, None] * WHOLE // length) >> BITS)
            for (low, high), length in zip(pairwise(prices), self._lengths.flat, strict=True)
        ]
        return np.concatenate([prices[:1], *blocks])

    def _rises(self, laws: Array, prices: Array, softness: int) -> Iterator[Rises]:
        tails, copies = WHOLE - self._coarse.cdf[laws].T.copy(), self._coarse.copies[self.laws]
        slopes = np.diff(prices, axis=0) // self._lengths
        later = (prices[:-1] + prices[1:] - slopes) // 2
        at_once = 1 + _CELLS_AT_ONCE // (len(laws) * len(self.laws))
        for start in range(0, len(later), at_once):
            self._budget.check()
            part = slice(start, start + at_once)
            yield Rises(tails, copies, later[part], later[part] + slopes[part], max(softness, 0))

    def _follow(
        self, laws: Array, prices: Array, rises: list[Array], softness: int, *, hard: bool = False
    ) -> tuple[int, Array]:
        """The bound if only `laws` existed, of which the priced ones come first, and the flows."""
        coarse = self._coarse
        excess = coarse.excess[laws].T.copy()
        earnings = np.concatenate([excess[None], *(excess + part for part in rises)])[self._blocks]
        earnings[:, :, : len(self.laws)] -= self._each_step(prices)
        core = self.laws.searchsorted(self.core).tolist()
        policy = Softened(coarse.cdf[laws].T.copy(), earnings, softness, self._budget, core, hard=hard)
        start = at_start(coarse).clip(0 if hard else _STRAY)
        bounds = policy.gains + prices[-1] @ coarse.copies[self.laws]
        return int((bounds.clip(0, 4 * WHOLE) * start).sum()) >> BITS, policy.flows(start)

    def _evaluate(self, softness: int, prices: Array) -> Point:
        laws, lengths, starts = self.laws, self._lengths, [0, *self._knots[:-1]]
        parts = list(self._rises(laws, prices, softness - self._sharpness))
        value, flows = self._follow(laws, prices, [part.sums for part in parts], softness)
        # A step's price is that of the knot above it, less its distance from there times the slope.
        distances = self._knots[self._blocks] - np.arange(1, len(flows) + 1)
        by_slope = np.add.reduceat(flows * distances[:, None, None], starts)[1:]
        gradient = -np.add.reduceat(flows, starts)
        mean_flows, start = -gradient[1:] // lengths, 0
        mean_flows *= mean_flows > _LEAST_FLOW
        for part in parts:
            end = start + len(part.sums)
            by_later, by_now = (x * lengths[start:end] for x in part.gradients(mean_flows[start:end]))
            gradient[start:end] += (by_later + by_now) // 2
            gradient[start + 1 : end + 1] += (by_later + by_now) // 2
            by_slope[start:end] += (by_now - by_later) // 2
            start = end
        gradient[1:] += by_slope // lengths
        gradient[:-1] -= by_slope // lengths
        gradient[-1] += at_start(self._coarse).clip(_STRAY)[:, None] * self._coarse.copies[laws]
        masses = flows[self._knots - 1].sum(axis=2, keepdims=True) + _LEAST_MASS
        return Point(prices, value, gradient, partial(smoothed if self._blocked else weighted, masses))


def _in_blocks(prices: Array, knots: Sequence[int]) -> Iterator[Block]:
    """The prices of each step, as blocks. Slopes are rounded toward 0, so no price leaves its range."""
    cuts = {low + (high - low) * i // _PIECES for low, high in pairwise(knots) for i in range(_PIECES)}
    reached = np.zeros_like(prices[0])
    for low, high in pairwise(sorted({0, *knots, *cuts})):
        change = prices[high - 1] - reached
        reached = reached + change - np.fmod(change, high - low)
        yield high - low, reached


def _listed(prices: Iterable[Array]) -> tuple[tuple[tuple[int, ...], ...], ...]:
    return tuple(tuple(map(tuple, rows.tolist())) for rows in prices)
