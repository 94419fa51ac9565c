"""Rows that belong together, because the variables were measured on the same tasks, years or fields.

`probemax-paired` reads them as scenarios. Any other problem takes the variables as independent, which is a
doubt if the rows look paired, as those of a wide table always do, and the variables move together.

To tell that, up to 12 variables are ranked over up to 200 scenarios that they share. They move together, the
same way or opposite ways, if the mean square of their rank correlations is 1/20 more than chance gives, and
none of 500 shuffles does as well.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from heapq import nlargest
from itertools import combinations
from operator import mul
from typing import TypeAlias

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.display import plain_number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted

_MOST_VARIABLES, _MOST_SCENARIOS, _SHUFFLES = 12, 200, 500


# A variable's cells: the numbers of their scenarios, and their values. `None` is a blank.
Series: TypeAlias = tuple[Sequence[int], Sequence[Rational | None]]


def by_scenario(series: Series, wanted: Container[int] | None = None) -> dict[int, Rational | None]:
    """The values in the `wanted` scenarios, or in all. One that is given twice is `None`."""
    cells: dict[int, Rational | None] = {}
    for s, value in zip(*series, strict=True):
        if (wanted is None or s in wanted) and value is not None:
            cells[s] = None if s in cells else value
    return cells


@dataclass(frozen=True)
class Scenarios:
    """`called` words a scenario by its number. `columns` are the titles that label those of a long table."""

    series: Mapping[str, Series]
    size: int
    called: Callable[[int], str]
    columns: Sequence[str] = ()
    weights: list[Rational] | None = None

    def filled(self, fill: Rational | None) -> tuple[list[dict[str, object]], str]:
        """The variables of a paired instance, and words on the cells that were filled."""
        cells, size = {name: by_scenario(series) for name, series in self.series.items()}, self.size
        for name, own in cells.items():
            if twice := [s for s, value in own.items() if value is None]:
                raise InputError(
                    f"{quoted(name)} has more than one value for {self.called(twice[0])}; average them, "
                    "or give --scenario-column once more, for a column that tells them apart"
                )
        missing = sum(size - len(own) for own in cells.values())
        if missing and fill is None:
            name, own = next((name, own) for name, own in cells.items() if len(own) < size)
            where = self.called(next(s for s in range(size) if s not in own))
            others = f" ({counted(missing, 'cell is', 'cells are')} missing in all)" * (missing > 1)
            raise InputError(f"{quoted(name)} has no value for {where}{others}; give one, or give --fill V")
        variables: list[dict[str, object]] = [
            {"name": name, "values": [own.get(s, fill) for s in range(size)]} for name, own in cells.items()
        ]
        done = f"; filled {counted(missing, 'missing cell')} with {plain_number(fill or ZERO)}"
        return variables, done if missing else ""

    def move_together(self) -> bool:
        ranks = [ranked for values in self._block() if any(ranked := _centred_ranks(values))]
        if len(ranks) < 2:
            return False
        pairs, size, seen = len(ranks) * (len(ranks) - 1) // 2, len(ranks[0]), _squared_correlations(ranks)
        # By chance, each square has the mean 1 / (size - 1).
        if seen < pairs * (Rational(1, size - 1) + Rational(1, 20)):
            return False
        if seen * (size - 1) > 3 * pairs + 20:
            return True
        coins = Coins(0, "scenarios")
        shuffles = ([_shuffled(own, coins) for own in ranks] for _ in range(_SHUFFLES))
        return all(_squared_correlations(shuffled) < seen for shuffled in shuffles)

    def _block(self) -> list[list[Rational]]:
        """The values of some well-measured variables, in scenarios in which they all have one."""
        longest = nlargest(20 * _MOST_VARIABLES, self.series.values(), key=lambda series: len(series[0]))
        wanted = {s for places, _ in longest[:1] for s in places[:: len(places) // _MOST_SCENARIOS + 1]}
        fullest = sorted((by_scenario(series, wanted) for series in longest), key=len, reverse=True)
        shared, block = sorted(s for own in fullest[:1] for s in own), list[dict[int, Rational | None]]()
        least = max(len(shared) // 3, 3)
        for own in fullest:
            if (
                len(block) < _MOST_VARIABLES
                and len(kept := [s for s in shared if own.get(s) is not None]) >= least
            ):
                shared = kept
                block.append(own)
        return [[own[s] or ZERO for s in shared] for own in block]


def _centred_ranks(values: list[Rational]) -> list[int]:
    """Twice each value's rank, less their mean. Tied values share a rank."""
    ordered = sorted(values)
    return [bisect_left(ordered, x) + bisect_right(ordered, x) - len(values) for x in values]


def _squared_correlations(ranks: list[list[int]]) -> Rational:
    sized = [(own, sum(map(mul, own, own))) for own in ranks]
    return sum((Rational(sum(map(mul, a, b)) ** 2, m * n) for (a, m), (b, n) in combinations(sized, 2)), ZERO)


def _shuffled(items: list[int], coins: Coins) -> list[int]:
    rest = [*items]
    return [rest.pop(coins.below(len(rest))) for _ in items]
