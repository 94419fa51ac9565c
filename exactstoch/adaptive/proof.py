"""The certificate of an upper bound on every adaptive policy, and its checker.

V(T, t, v) is the most that a policy can expect with t probes left, the variables T used up, and
best value v so far. It is convex and increasing in v, and it falls as T grows.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.relaxation import FreeBounds, Game, all_values, common_price_bound
from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof


class CommonPrice(Record, frozen=True, tag="common-price", tag_field="rule"):
    """Lift the limit of k probes, charge `price` for each, and refund k times the price."""

    price: Rational


class Prices(Record, frozen=True, tag="prices", tag_field="rule"):
    """Let a variable be probed again, at a price of `prices[law] / unit`, and refund each price once."""

    grid: tuple[Rational, ...]
    unit: Rational
    prices: tuple[int, ...]


class Case(Record, frozen=True):
    """A set T of used variables: those of case `parent` in the same table, and `added`.

    The bound on probing a law first is the parent's, unless the law is `rechecked`. A look-up goes
    on to the case that also has its used variables among `watched`.
    """

    parent: int | None = None
    added: tuple[int, ...] = ()
    rechecked: tuple[int, ...] = ()
    watched: tuple[int, ...] = ()


class Table(Record, frozen=True):
    """The cases with `left` probes left in which the best so far is the value at position `best`."""

    left: int
    best: int
    cases: tuple[Case, ...]


class Cases(Record, frozen=True, tag="cases", tag_field="rule"):
    """Bounds on V, table by table. Each rests on tables with one probe fewer, listed before it."""

    tables: tuple[Table, ...]


class AdaptiveProof(Record, frozen=True):
    argument: CommonPrice | Prices | Cases


def check_bound(problem: AdaptiveProbeMax, bound: Rational, proof: AdaptiveProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    match proof.argument:
        case CommonPrice(price):
            _require(price >= 0, "the common price is negative")
            proved = common_price_bound(problem, price)
        case Prices() as prices:
            proved = _bound_by_prices(problem, prices)
        case Cases(tables):
            proved = _bound_by_cases(problem, tables)
    _require(proved <= bound, f"the proof shows a bound of {readable(proved)}, not {readable(bound)}")


def _bound_by_prices(problem: AdaptiveProbeMax, proof: Prices) -> Rational:
    grid = proof.grid
    _require(len(grid) > 0 and grid[0] == 0, "the grid does not start at 0")
    _require(all(low < high for low, high in pairwise(grid)), "the grid does not increase")
    _require(all(x.values[-1] <= grid[-1] for x in problem.variables), "the grid ends below a value")
    _require(proof.unit > 0, "the unit is not positive")
    _require(all(price >= 0 for price in proof.prices), "a price is negative")
    game = _within_limits(Game(problem, grid, proof.unit))
    _require(len(proof.prices) == len(game.laws), "there is not one price for each different law")
    return game.priced_bound(proof.prices, _never_stop)


def _bound_by_cases(problem: AdaptiveProbeMax, tables: Iterable[Table]) -> Rational:
    game = _within_limits(Game(problem, all_values(problem)))
    known = _KnownBounds(game, len(problem.variables))
    for table in tables:
        known.add(table)
    return known.look_up(game.k, 0, 0) / game.unit


# For each set of used variables, as a bit mask: a bound on V, and the variables watched.
_Entries: TypeAlias = dict[int, tuple[int, int]]


class _KnownBounds:
    def __init__(self, game: Game, count: int) -> None:
        self._game = game
        self._count = count
        self._free = FreeBounds(game, _never_stop)
        self._copies = [self._mask(law.members) for law in game.laws]
        self._tables: dict[tuple[int, int], _Entries] = {}

    def look_up(self, left: int, best: int, used: int) -> int:
        """A bound on V(used, left, best). Every case met on the way has used a subset of `used`."""
        bound, entries, subset = self._free.rows[left][best], self._tables.get((left, best), {}), 0
        while entry := entries.get(subset):
            if entry[0] < bound:
                bound = entry[0]
            grown = subset | entry[1] & used
            if grown == subset:
                break
            subset = grown
        return bound

    def add(self, table: Table) -> None:
        """V is the greater of stopping and the best first probe, among laws that can beat the best."""
        game, left, best, cases = self._game, table.left, table.best, table.cases
        _require(1 <= left <= game.k and 0 <= best < len(game.grid), "a table is for no state")
        entries: _Entries = {}
        free = self._free.first_probes(left, best)
        outcomes = {
            law: game.laws[law].outcomes(best)
            for law in {j for c in cases for j in c.rechecked} & free.keys()
        }
        for case, used, inherited in self._descents(cases, free):
            for law in case.rechecked:
                _require(law in free, "a case rechecks a law that is unknown or cannot beat the best")
                unused = self._copies[law] & ~used
                if not unused:
                    inherited[law] = 0
                    continue
                after = used | unused & -unused
                total = sum(
                    [weight * self.look_up(left - 1, level, after) for level, weight in outcomes[law]]
                )
                inherited[law] = min(inherited[law], ceil_quotient(total, game.laws[law].total))
            entries[used] = max([game.heights[best], *inherited.values()]), self._mask(case.watched)
        self._tables[left, best] = entries

    def _descents(
        self, cases: Sequence[Case], free: dict[int, int]
    ) -> Iterable[tuple[Case, int, dict[int, int]]]:
        """Each case with its used variables and a copy of its parent's bounds, for the caller to lower.

        Cases come depth first, so only the line of ancestors is kept.
        """
        line: list[tuple[int | None, int, dict[int, int]]] = [(None, 0, free)]
        for position, case in enumerate(cases):
            while line and line[-1][0] != case.parent:
                line.pop()
            _require(len(line) > 0, "a case's parent is neither the case before it nor an ancestor of that")
            _require(len(line) <= self._game.k, "cases are nested more than k deep")
            _, used, bounds = line[-1]
            line.append((position, used | self._mask(case.added), dict(bounds)))
            yield case, line[-1][1], line[-1][2]

    def _mask(self, variables: Sequence[int]) -> int:
        _require(all(0 <= j < self._count for j in variables), "a case names an unknown variable")
        return sum({1 << j for j in variables})


def _within_limits(game: Game) -> Game:
    _require(game.fits(), "the proof asks for a larger table than the checker will build")
    return game


def _never_stop() -> None:
    """The checker has no time limit."""


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise InvalidProof(fault)
