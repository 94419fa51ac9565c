"""The certificate of an upper bound on every adaptive policy, and its checker.

V(T, t, v) is the most that a policy can expect with t probes left, the variables T used up, and
best value v so far. It is convex and increasing in v, and it falls as T grows.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import TypeAlias

from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.proof import subsets
from exactstoch.adaptive.proof.relaxation import FreeBounds, Game, all_values, common_price_bound
from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.records import Record
from exactstoch.errors import require

_TOO_LARGE = "the proof asks for a larger table than the checker will build"
_SPARE_PRICE_BITS = 256


class CommonPrice(Record, frozen=True, tag="common-price", tag_field="rule"):
    """Lift the limit of k probes, charge `price` for each, and refund k times the price."""

    price: Rational


class Prices(Record, frozen=True, tag="prices", tag_field="rule"):
    """Let a variable be probed again, charge its law's price each time, and refund each price once.

    `grid` lists positions among the instance's values, and prices are in the unit of `Coarse`.
    """

    grid: tuple[int, ...]
    prices: tuple[int, ...]


class StatePrices(Record, frozen=True, tag="state-prices", tag_field="rule"):
    """Like `Prices`, but `laws[i]` costs `prices[t - 1][i][l]` with t probes left at level l.

    With `blocks`, `prices[b]` holds at t = `blocks[0] + ... + blocks[b]`, and prices are linear in between.
    """

    grid: tuple[int, ...]
    laws: tuple[int, ...]
    prices: tuple[tuple[tuple[int, ...], ...], ...]
    blocks: tuple[int, ...] = ()


class Sets(Record, frozen=True, tag="sets", tag_field="rule"):
    """Like `StatePrices`, but remember which laws of `core` are used, and all that is used within `sets`."""

    grid: tuple[int, ...]
    laws: tuple[int, ...]
    prices: tuple[tuple[tuple[int, ...], ...], ...]
    core: tuple[int, ...]
    sets: tuple[tuple[int, ...], ...]


class Enumerate(Record, frozen=True, tag="enumerate", tag_field="rule"):
    """Compute V for every set of used variables."""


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


Argument: TypeAlias = CommonPrice | Prices | StatePrices | Sets | Enumerate | Cases


class AdaptiveProof(Record, frozen=True):
    argument: Argument


def check_bound(problem: AdaptiveProbeMax, bound: Rational, proof: AdaptiveProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    match proof.argument:
        case CommonPrice(price):
            proved = _bound_by_common_price(problem, price)
        case Prices() | StatePrices() | Sets() as prices:
            proved = _bound_by_prices(problem, prices)
        case Enumerate():
            proved = _bound_by_enumeration(problem)
        case Cases(tables):
            proved = _bound_by_cases(problem, tables)
    require(proved <= bound, f"the proof shows a bound of {readable(proved)}, not {readable(bound)}")


def _bound_by_common_price(problem: AdaptiveProbeMax, price: Rational) -> Rational:
    require(price >= 0, "the common price is negative")
    longest = max((_bit_length(variable.mean) for variable in problem.variables), default=0)
    require(_bit_length(price) <= longest + _SPARE_PRICE_BITS, "the common price has too many digits")
    return common_price_bound(problem, price)


def _bit_length(number: Rational) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


def _bound_by_prices(problem: AdaptiveProbeMax, proof: Prices | StatePrices | Sets) -> Rational:
    from exactstoch.adaptive.proof.priced import MAX_CELLS, MAX_STEPS, WHOLE, Coarse, array
    from exactstoch.adaptive.proof.sets import bound_by_sets

    values, grid = all_values(problem), proof.grid
    require(all(low < high for low, high in pairwise(grid)), "the grid does not increase")
    require(len(grid) > 1 and grid[0] == 0 and grid[-1] == len(values) - 1, "the grid misses an end")
    require(problem.k > 0, "there is no probe to price")
    k, count = min(problem.k, len(problem.variables)), len({x.atoms for x in problem.variables})
    priced = 0 if isinstance(proof, Prices) else len(proof.laws)
    lengths = proof.blocks if isinstance(proof, StatePrices) and proof.blocks else (1,) * k
    require(min(lengths) > 0, "a block is empty")
    require(sum(lengths) == k, "the lengths of the blocks do not add up to k")
    cells, ends = count * len(grid), sum(min(length, 2) for length in lengths)
    require(cells <= MAX_CELLS and cells * (ends * priced + k) <= MAX_STEPS, _TOO_LARGE)
    coarse = Coarse(problem, [values[position] for position in grid], Budget())

    def require_prices(prices: Sequence[int], length: int) -> None:
        require(len(prices) == length, "a list of prices has the wrong length")
        require(all(0 <= price <= WHOLE for price in prices), "a price is negative or too large")

    if isinstance(proof, Prices):
        require_prices(proof.prices, count)
        return coarse.bound_by_prices(array(proof.prices), Budget()) / coarse.unit
    require(_in_order(proof.laws, count), "the priced laws are not known laws in order")
    require(
        priced > 0 and [len(rows) for rows in proof.prices] == [priced] * len(lengths),
        "the table of prices has the wrong shape",
    )
    for row in chain.from_iterable(proof.prices):
        require_prices(row, len(grid) - 1)
    laws, prices = array(proof.laws), array(proof.prices)
    if isinstance(proof, StatePrices):
        blocks = list(zip(lengths, prices, strict=True))
        for start, (length, end) in zip([0, *prices], blocks, strict=False):
            require(not ((end - start) % length).any(), "a price does not move by a whole number each step")
        return coarse.bound_by_state_prices(laws, blocks, Budget()) / coarse.unit
    require(all(len(used) < k for used in proof.sets), "a set leaves no probe")
    require(all(0 <= law < count for law in chain.from_iterable(proof.sets)), "a set names an unknown law")
    require(_in_order(proof.core, count), "the core is not known laws in order")
    require(all(coarse.copies[law] == 1 for law in proof.core), "a law of the core has copies")
    table, rows = cells << len(proof.core), len(proof.sets)
    require(max(table, rows * len(grid)) <= MAX_CELLS and k * table + rows * cells <= MAX_STEPS, _TOO_LARGE)
    return bound_by_sets(coarse, laws, prices, proof.core, proof.sets, Budget()) / coarse.unit


def _in_order(laws: Sequence[int], count: int) -> bool:
    return all(low < high for low, high in pairwise([-1, *laws, count]))


def _bound_by_enumeration(problem: AdaptiveProbeMax) -> Rational:
    game = Game(problem, all_values(problem))
    require(game.fits() and subsets.within(game, subsets.MAX_CELLS), _TOO_LARGE)
    return subsets.AllSets(game).row(0)[0] / game.unit


def _bound_by_cases(problem: AdaptiveProbeMax, tables: Iterable[Table]) -> Rational:
    game = Game(problem, all_values(problem))
    require(game.fits(), _TOO_LARGE)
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
        self._free = FreeBounds(game, Budget())
        # A mask is as long as the instance, so only those in use are kept.
        self._copies = lru_cache(maxsize=1024)(lambda law: self._mask(game.laws[law].members))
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
        require(1 <= left <= game.k and 0 <= best < len(game.grid), "a table is for no state")
        entries: _Entries = {}
        free = self._free.first_probes(left, best)
        outcomes = {
            law: game.laws[law].outcomes(best)
            for law in {j for c in cases for j in c.rechecked} & free.keys()
        }
        for case, used, inherited in self._descents(cases, free):
            for law in case.rechecked:
                require(law in free, "a case rechecks a law that is unknown or cannot beat the best")
                unused = self._copies(law) & ~used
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
            require(len(line) > 0, "a case's parent is neither the case before it nor an ancestor of that")
            require(len(line) <= self._game.k, "cases are nested more than k deep")
            _, used, bounds = line[-1]
            line.append((position, used | self._mask(case.added), dict(bounds)))
            yield case, line[-1][1], line[-1][2]

    def _mask(self, variables: Sequence[int]) -> int:
        require(all(0 <= j < self._count for j in variables), "a case names an unknown variable")
        return sum({1 << j for j in variables})
