"""The optimum over a growing family of sets of used variables, with every level of a set in one row.

A set outside the family counts as its state-price bound from above, and as stopping from below. Each
round follows the policy that is best from above, softened, and adds the likeliest sets that it comes to.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.adaptive.proof.priced import BITS, WHOLE, Array, Coarse, array
from exactstoch.adaptive.proof.sets import core_bits, core_tables
from exactstoch.adaptive.relaxation.levels import nearest_levels
from exactstoch.adaptive.relaxation.softened import shared_out
from exactstoch.adaptive.relaxation.states import StatePricing
from exactstoch.core.budget import Budget

# A set is a bit mask of this many candidates.
MOST_CANDIDATES = 62
_CELLS_AT_ONCE = 60_000


class Lattice:
    """`masks[d]` lists the sets of d candidates in increasing order, and `uppers[d]` bounds their gains."""

    def __init__(self, coarse: Coarse, laws: Sequence[int], states: StatePricing, budget: Budget) -> None:
        """Each entry of `laws` is a candidate: the next copy of that law."""
        self._coarse, self._budget = coarse, budget
        self._laws = array(sorted(laws))
        copy = np.arange(len(laws)) - self._laws.searchsorted(self._laws)
        self._variables = [coarse.members[law][i] for law, i in zip(self._laws, copy, strict=True)]
        self._bits: Array = 1 << np.arange(len(laws), dtype=np.int64)
        self._previous_copies: Array = (self._bits >> 1) * (copy > 0)
        self._cdf, self._excess = coarse.cdf[self._laws], coarse.excess[self._laws]
        self.masks = [np.zeros(int(depth == 0), np.int64) for depth in range(coarse.k)]
        self.uppers = [np.full((len(masks), self._cdf.shape[1]), WHOLE) for masks in self.masks]
        prices, bits = states.prices, core_bits(coarse, states.core)
        self._core_bits = bits[self._laws]
        tables = np.array(list(core_tables(coarse, states.laws, prices, bits, budget)))
        every = np.zeros((coarse.k, *coarse.cdf.shape), np.int64)
        every[:, states.laws] = prices
        self._prices = every[::-1, self._laws]
        self._unused = (tables + np.einsum("tjl,j->tl", every, coarse.copies)[:, None])[::-1]

    @property
    def upper(self) -> int:
        return int(self.uppers[0][0, 0])

    @property
    def size(self) -> int:
        return sum(map(len, self.masks))

    def sets(self) -> tuple[tuple[int, ...], ...]:
        """The laws of each set but the empty one."""
        layers = (self._laws[self._members(depth, masks)] for depth, masks in enumerate(self.masks) if depth)
        return tuple(tuple(used) for layer in layers for used in layer.tolist())

    def grow(self, width: int, temperature: int) -> None:
        """Follow up to `width` sets of each size, and lower their bounds."""
        masks, masses = self.masks[0], np.zeros_like(self.uppers[0])
        masses[0, 0] = WHOLE
        followed = [masks]
        for depth in range(self._coarse.k - 1):
            moves = []
            for part in self._parts(len(masks)):
                options = self._options(depth, masks[part]).swapaxes(0, 1)
                flows = shared_out(masses[part], options, temperature)
                probes, rows = np.nonzero(flows.sum(axis=2) > WHOLE // (256 * width))
                moves.append(
                    (masks[part][rows] | self._bits[probes], self._advanced(probes, flows[probes, rows]))
                )
            masks, masses = _merged(width, *map(np.concatenate, zip(*moves, strict=True)))
            if not len(masks):
                break
            followed.append(masks)
        for depth, masks in reversed(list(enumerate(followed))):
            new = masks[~_located(self.masks[depth], masks)[1]]
            places = self.masks[depth].searchsorted(new)
            self.masks[depth] = np.insert(self.masks[depth], places, new)
            self.uppers[depth] = np.insert(self.uppers[depth], places, WHOLE, axis=0)
            for part in self._parts(len(masks)):
                best = self._options(depth, masks[part]).max(axis=1)
                self.uppers[depth][self.masks[depth].searchsorted(masks[part])] = best

    def policy(self, problem: AdaptiveProbeMax, width: int) -> AdaptivePolicy:
        """The best policy on `width` sets of each size. It takes each value for the nearest grid point."""
        family = self._likeliest(self.masks, self._choices(self.masks), width)
        choices = self._choices(family)
        levels = nearest_levels(problem, self._coarse.grid, self._variables)
        distinct = [set(seen) for seen in levels]
        layers: list[dict[tuple[int, int], int]] = []
        states = {(0, 0)}
        for masks, chosen in zip(family, choices, strict=True):
            rows = dict(zip(masks.tolist(), chosen.tolist(), strict=True))
            layers.append({(mask, level): rows[mask][level] for mask, level in states if mask in rows})
            states = {
                (mask | 1 << j, max(level, x))
                for (mask, level), j in layers[-1].items()
                if j >= 0
                for x in distinct[j]
            }
        builder = PolicyBuilder(problem.variables)
        built: dict[tuple[int, int], int] = {}
        for layer in reversed(layers):
            self._budget.check()
            for (mask, level), j in sorted(layer.items()):
                if j >= 0:
                    after = {x: built.get((mask | 1 << j, max(level, x)), STOP) for x in distinct[j]}
                    built[mask, level] = builder.add(self._variables[j], map(after.__getitem__, levels[j]))
        return builder.finish(built.get((0, 0), STOP))

    def _parts(self, count: int) -> Iterator[slice]:
        size = 1 + _CELLS_AT_ONCE // self._cdf.size
        for start in range(0, count, size):
            self._budget.check()
            yield slice(start, start + size)

    def _open(self, masks: Array) -> NDArray[np.bool_]:
        """Whether each candidate may be probed next. Copies are used in order."""
        seen = masks[:, None] & (self._bits | self._previous_copies)
        is_open: NDArray[np.bool_] = seen == self._previous_copies
        return is_open

    def _members(self, depth: int, masks: Array) -> Array:
        return np.nonzero(masks[:, None] & self._bits)[1].reshape(len(masks), depth)

    def _options(self, depth: int, masks: Array) -> Array:
        """By set, candidate and level, a bound on probing the candidate next."""
        if depth + 1 == self._coarse.k:
            options = np.tile(self._excess, (len(masks), 1, 1))
        else:
            used, prices = self._members(depth, masks), self._prices[depth + 1]
            later = self._unused[depth + 1][self._core_bits[used].sum(axis=1)[:, None] | self._core_bits]
            later -= prices[used].sum(axis=1)[:, None]
            later -= prices
            places, known = _located(self.masks[depth + 1], masks[:, None] | self._bits)
            later[known] = self.uppers[depth + 1][places[known]]
            options = self._coarse.expect(self._laws, later.clip(0, WHOLE, out=later)) + self._excess
        options[~self._open(masks)] = -WHOLE
        return options

    def _advanced(self, probes: Array, flows: Array) -> Array:
        below: Array = flows.cumsum(axis=1) * self._cdf[probes] >> BITS
        return np.diff(below, axis=1, prepend=0)

    def _choices(self, family: list[Array]) -> list[Array]:
        """For each set and level, the candidate that is best from below, or -1 to stop."""
        coarse, choices = self._coarse, []
        below, gains = np.zeros(0, np.int64), self._excess[:0]
        for masks in reversed(family):
            self._budget.check()
            best = np.zeros((len(masks), self._cdf.shape[1]), np.int64)
            choices.append(np.full_like(best, -1))
            places, known = _located(below, masks[:, None] | self._bits)
            for j, opened in enumerate(self._open(masks).T):
                rows = np.flatnonzero(opened & known[:, j] if len(choices) > 1 else opened)
                worth = self._excess[j] + (
                    coarse.expect(int(self._laws[j]), gains[places[rows, j]]) if len(choices) > 1 else 0
                )
                choices[-1][rows] = np.where(worth > best[rows], j, choices[-1][rows])
                best[rows] = np.maximum(best[rows], worth)
            below, gains = masks, best
        return choices[::-1]

    def _likeliest(self, family: list[Array], choices: list[Array], width: int) -> list[Array]:
        masks, masses = family[0], np.zeros_like(self.uppers[0])
        masses[0, 0] = WHOLE
        kept = [masks]
        for known, chosen in zip(family, choices[:-1], strict=False):
            chosen = chosen[known.searchsorted(masks)]
            flows = (chosen[:, None] == np.arange(len(self._bits))[:, None]) * masses[:, None]
            rows, probes = np.nonzero(flows.any(axis=2))
            masks, masses = _merged(
                width, masks[rows] | self._bits[probes], self._advanced(probes, flows[rows, probes])
            )
            kept.append(masks)
        return kept


def _located(known: Array, masks: Array) -> tuple[Array, Array]:
    """Where each mask is in the sorted array `known`, and whether it is there."""
    places = known.searchsorted(masks)
    return places, np.append(known, -1)[places] == masks


def _merged(width: int, masks: Array, masses: Array) -> tuple[Array, Array]:
    """The `width` likeliest of the distinct masks, in increasing order, with their summed masses."""
    distinct, places = np.unique(masks, return_inverse=True)
    total = np.zeros((len(distinct), masses.shape[1]), np.int64)
    np.add.at(total, places, masses)
    likeliest = np.sort(np.argsort(-total.sum(axis=1), kind="stable")[:width])
    return distinct[likeliest], total[likeliest]
