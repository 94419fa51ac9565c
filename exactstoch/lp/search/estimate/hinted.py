"""A basis for someone else's answer, which has only a point and perhaps duals.

The columns and rows that are off their bounds must be basic. The basis is filled up with those whose reduced
cost is about 0, the nearest to 0 first, since any such basis has about the answer's point and duals.
"""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from statistics import median_low

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.lp.problem.model import Model
from exactstoch.lp.search.estimate.scaling import Scaled
from exactstoch.lp.search.estimate.sparse.markowitz import BITS, NOISE, UNIT, Guard, Markowitz, Vector
from exactstoch.lp.search.simplex.outcomes import Basis, Place, resting_value

# A sum is about 0 if it is below such a share of its terms. The first is the noise of doubles.
_NOISE_SHARES = (Rational(1, 2**46), Rational(1, 2**36), Rational(1, 2**26))
_OFF_BOUND = Rational(1, 2**36)
# What is left of a column below this size is taken for the rounding of the data, and is no pivot.
_LEAST_PIVOT = UNIT >> 24


def hinted_basis(
    model: Model, point: Sequence[Rational], multipliers: Sequence[Rational] | None, budget: Budget
) -> Basis | None:
    """A basis, unless the answer is plainly no optimal vertex. No bounds of the model may cross."""
    n, m = len(point), len(model.rows)
    places, off_bounds = _places(model, point)
    # Without duals, a row is the cheapest thing to fill up with.
    ranks = dict.fromkeys(range(n, n + m), 1) if multipliers is None else _ranks(model, multipliers)
    if len(off_bounds) > m or (multipliers is not None and not off_bounds <= ranks.keys()):
        return None
    ranks |= dict.fromkeys(off_bounds, 0)
    scaled = [*Scaled(model, BITS).columns, *({i: -UNIT} for i in range(m))]
    columns = {j: {i: entry for i, entry in scaled[j].items() if abs(entry) > NOISE} for j in sorted(ranks)}
    for j in _ByRank(columns, ranks, m, lambda _: budget.check()).head.values():
        places[j] = "basic"
    return Basis(tuple(places[:n]), tuple(places[n:]))


def _places(model: Model, point: Sequence[Rational]) -> tuple[list[Place], set[int]]:
    """The nearer bound of each column and then each row, and those that are off it. A free one rests at 0."""
    terms = [[x] for x in point] + [[a * point[j] for j, a in row.items() if point[j]] for row in model.rows]
    least_size = _typical(point)
    places: list[Place] = []
    off_bounds = set()
    for j, (lower, upper) in enumerate((*model.column_bounds, *model.row_bounds)):
        value = sum(terms[j], ZERO)
        is_upper = upper is not None and (lower is None or 2 * value > lower + upper)
        places.append("upper" if is_upper else "lower")
        distance = abs(value - resting_value(places[j], lower, upper, ZERO))
        if distance > _OFF_BOUND * max(sum(map(abs, terms[j]), ZERO), least_size):
            off_bounds.add(j)
    return places, off_bounds


def _ranks(model: Model, multipliers: Sequence[Rational]) -> dict[int, int]:
    """The columns and rows whose reduced cost is about 0, each with a rank from 1 up that says how nearly."""
    n = len(model.column_bounds)
    terms = [[model.objective.get(j, ZERO)] for j in range(n)]
    for row, y in zip(model.rows, multipliers, strict=True):
        for j, entry in row.items() if y else ():
            terms[j].append(-y * entry)
    sizes = [sum(map(abs, column), ZERO) for column in terms]
    least_size = _typical(sizes)
    sizes = [max(size, least_size) for size in sizes] + [_typical(multipliers)] * len(multipliers)
    ranks = {}
    for j, reduced in enumerate([*(abs(sum(column, ZERO)) for column in terms), *map(abs, multipliers)]):
        exceeded = sum(reduced > share * sizes[j] for share in _NOISE_SHARES)
        if exceeded < len(_NOISE_SHARES):
            ranks[j] = 2 + exceeded if reduced or j < n else 1
    return ranks


def _typical(numbers: Sequence[Rational]) -> Rational:
    """The median size of the numbers that are not noise beside the largest. A 0 may be written as noise."""
    noise = _NOISE_SHARES[0] * max(map(abs, numbers), default=ZERO)
    return median_low([abs(x) for x in numbers if abs(x) > noise] or [ZERO])


class _ByRank(Markowitz):
    """Takes a column only if those of a lower rank do not span it."""

    def __init__(
        self, columns: Mapping[int, Vector], ranks: Mapping[int, int], size: int, guard: Guard
    ) -> None:
        self._ranks = ranks
        self._waiting: list[tuple[int, int, int]] = []
        super().__init__(columns, size, guard)

    def _sparsest_pivot(self) -> tuple[int, int] | None:
        for length, j in self._short_columns:
            heappush(self._waiting, (self._ranks[j], length, j))
        self._short_columns.clear()
        while self._waiting:
            _, length, j = heappop(self._waiting)
            column = self._columns.get(j, {})
            if 0 < length == len(column) and max(map(abs, column.values())) >= _LEAST_PIVOT:
                least = self._least_pivot(j)
                return min((len(self._rows[i]), i) for i, entry in column.items() if abs(entry) >= least)[
                    1
                ], j
        return None
