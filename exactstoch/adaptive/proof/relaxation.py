"""Relaxations that bound every policy: probing more than k variables, or one variable again.

Values are counted in multiples of 1/unit and only ever rounded up.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from math import prod
from operator import itemgetter

from gmpy2 import gcd, lcm, powmod

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.arithmetic.grid import ceil, ceil_quotient
from exactstoch.arithmetic.rational import ZERO, Integer, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.variables import copies
from exactstoch.distribution import Distribution
from exactstoch.pandora.problem import weitzman_index
from exactstoch.probemax.problem import cdf_product_mean

MAX_TABLE_BYTES = 512 * 2**20
MAX_TABLE_STEPS = 300_000_000


class Law:
    """The law that some copies share: it takes `levels[i]` with probability `weights[i] / total`.

    A level is a position on a grid. A value between two points of the grid is split between them
    with its mean kept, which can only raise the expectation of a convex function.
    """

    def __init__(self, variable: Distribution, members: Sequence[int], grid: Sequence[Rational]) -> None:
        masses: dict[int, Rational] = {}
        for value, probability in variable.atoms:
            level = bisect_left(grid, value)
            if grid[level] != value:
                lowered = probability * (grid[level] - value) / (grid[level] - grid[level - 1])
                masses[level - 1] = masses.get(level - 1, ZERO) + lowered
                probability -= lowered
            masses[level] = masses.get(level, ZERO) + probability
        self.members = members
        self.total = int(lcm(*(mass.denominator for mass in masses.values())))
        self.levels = sorted(masses)
        self.weights = [int((masses[level] * self.total).numerator) for level in self.levels]
        self.below = list(accumulate(self.weights, initial=0))

    def outcomes(self, best: int) -> list[tuple[int, int]]:
        """The levels that max(best, X) takes, with their weights."""
        cut = bisect_right(self.levels, best)
        higher = list(zip(self.levels[cut:], self.weights[cut:], strict=True))
        return [(best, self.below[cut]), *higher] if cut else higher

    def tails(self, worth: Sequence[int]) -> list[int]:
        """For each i, the sum of weight times worth over the atoms from the i-th on."""
        terms = [weight * worth[level] for level, weight in zip(self.levels, self.weights, strict=True)]
        return list(accumulate(reversed(terms), initial=0))[::-1]

    def expectations(self, worth: Sequence[int]) -> list[int]:
        """E[worth[max(best, X)]], rounded up, for each best below the top level."""
        total, result = self.total, []
        pieces = zip(pairwise([0, *self.levels]), self.below, self.tails(worth), strict=False)
        for (start, end), below, tail in pieces:
            rest = tail + total - 1
            result += [(below * stay + rest) // total for stay in worth[start:end]]
        return result


class Game:
    """An instance on a grid that rises from 0 to at least every value. Level l is worth `heights[l]`.

    Without a `unit`, one is chosen in which every policy's value, from any state, is an integer.
    """

    def __init__(
        self, problem: AdaptiveProbeMax, grid: Sequence[Rational], unit: Rational | None = None
    ) -> None:
        self.k = min(problem.k, len(problem.variables))
        self.grid = grid
        groups = copies(variable.atoms for variable in problem.variables)
        self.laws = [Law(problem.variables[group[0]], group[: self.k], grid) for group in groups]
        self.unit = self._exact_unit() if unit is None else unit
        self.number_bytes = 48 + ceil(grid[-1] * self.unit).bit_length() // 7

    @cached_property
    def heights(self) -> list[int]:
        return [ceil(point * self.unit) for point in self.grid]

    @property
    def table_bytes(self) -> int:
        """The memory that `FreeBounds` takes."""
        return (self.k + 1) * (len(self.grid) + sum(len(law.below) for law in self.laws)) * self.number_bytes

    @property
    def table_steps(self) -> int:
        """The work that `FreeBounds` takes, in operations on short integers."""
        steps = sum(law.levels[-1] * (1 + law.total.bit_length() // 256) for law in self.laws)
        return self.k * steps * (1 + self.number_bytes // 128)

    def fits(self) -> bool:
        """Whether `FreeBounds` is within the limits that keep a small proof from asking too much."""
        return self.table_bytes <= MAX_TABLE_BYTES and self.table_steps <= MAX_TABLE_STEPS

    def _exact_unit(self) -> Rational:
        totals = [law.total for law in self.laws for _ in law.members]
        everyone = prod(map(Integer, totals), start=Integer(1))
        # The product of any k totals divides both the product of all and the k-th power of their lcm.
        paths = gcd(everyone, powmod(lcm(*totals), self.k, everyone))
        return Rational(paths * lcm(*(point.denominator for point in self.grid)))


class FreeBounds:
    """Bounds on every state and every first probe, from the relaxation that allows probing a variable again.

    `rows[left][best]` bounds the state with `left` probes left, whatever has been probed. A law whose
    top is at most the best so far is left out, since probing it changes nothing.
    """

    def __init__(self, game: Game, budget: Budget) -> None:
        self._laws = game.laws
        self.rows = [game.heights]
        self._tails: list[list[list[int]]] = []
        for _ in range(game.k):
            later, row = self.rows[-1], list(game.heights)
            for law in game.laws:
                budget.check()
                for best, expectation in enumerate(law.expectations(later)):
                    if expectation > row[best]:
                        row[best] = expectation
            self._tails.append([law.tails(later) for law in game.laws])
            self.rows.append(row)

    def first_probes(self, left: int, best: int) -> dict[int, int]:
        """For each law that can beat `best`, a bound on probing it first with `left` probes left."""
        stay, bounds = self.rows[left - 1][best], {}
        for index, (law, tails) in enumerate(zip(self._laws, self._tails[left - 1], strict=True)):
            if law.levels[-1] > best:
                cut = bisect_right(law.levels, best)
                bounds[index] = ceil_quotient(law.below[cut] * stay + tails[cut], law.total)
        return bounds


def all_values(problem: AdaptiveProbeMax) -> list[Rational]:
    """The grid on which no value is split."""
    return sorted({ZERO}.union(*(variable.values for variable in problem.variables)))


def common_price_bound(problem: AdaptiveProbeMax, price: Rational) -> Rational:
    """OPT <= k price + E[max of min(X, its Weitzman index)], for a price of 0 or more.

    The expectation is the value of Pandora's Box at that price, where any number may be probed.
    """
    jumps = []
    for variable in problem.variables:
        cap = weitzman_index(variable.atoms, price)
        if cap > 0:
            cdfs = pairwise(accumulate(variable.probabilities, initial=ZERO))
            jumps += [(min(value, cap), *cdf) for value, cdf in zip(variable.values, cdfs, strict=True)]
    return problem.k * price + cdf_product_mean(sorted(jumps, key=itemgetter(0)), ZERO)
