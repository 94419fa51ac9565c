"""Dependent rounding of any bipartite graph: one draw, or the exact law of a draw."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeAlias, TypeVar

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget
from exactstoch.errors import InputError
from exactstoch.rounding.lemmas import p2
from exactstoch.rounding.problem.graph import Graph, balanced_sum
from exactstoch.rounding.search.cycles import Flip, Sides, coin_tree, round_cycles
from exactstoch.rounding.search.scaling import round_by_digits

T = TypeVar("T", bound=Hashable)
# From the sides that the coins have shown so far to the odds of the next coin, or to the edges chosen.
_Memory: TypeAlias = dict[Sides, Rational | tuple[int, ...]]

# With this few fractional edges the exact law costs no more than a few dozen draws.
MOST_EDGES_FOR_LAW = 6
# Up to this many fractional edges, full steps are quicker than rounding digit by digit.
_FEW_EDGES = 100
_MOST_BRANCHES = 2**18
_MOST_COINS = 40
# Counting those of the spare vertices, a graph with m fractional edges has at most 3m + 1.
_MOST_REMEMBERED_EDGES = 19


class DependentRounding:
    """A graph prepared for any number of draws, whose law has the properties P1 to P3.

    Each side gets a spare vertex, whose edges raise every degree to a whole number. The paths of
    the published algorithm then close into cycles.

    Parameters
    ----------
    graph : Graph
        The `graph` of a `Rounding`.
    by_digits : bool, optional
        Round binary digit by digit, and not in full steps. By default, above 100 fractional edges.

    Examples
    --------
    >>> graph = Rounding([Edge("u", "a", "1/3"), Edge("u", "b", "2/3")]).graph
    >>> {chosen: str(chance) for chosen, chance in sorted(DependentRounding(graph).outcomes().items())}
    {(0,): '1/3', (1,): '2/3'}
    """

    def __init__(self, graph: Graph, *, by_digits: bool | None = None) -> None:
        self.graph = graph
        self._by_digits = len(graph.fractional) > _FEW_EDGES if by_digits is None else by_digits
        self._certain = [edge for edge, weight in enumerate(graph.weights) if weight == 1]
        self._remembered: _Memory = {}
        self._ends = list(graph.ends)
        self._weights = {edge: graph.weights[edge] for edge in graph.fractional}
        self._degrees = [high for _, high in graph.allowed_degrees]
        for edge in self._certain:
            for vertex in graph.ends[edge]:
                self._degrees[vertex] -= 1
        self._add_spare_vertices()

    def draw(self, coins: Coins, ledger: Ledger, budget: Budget | None = None) -> tuple[int, ...]:
        """One rounding, with P2 checked. Raises `LimitReached` if the budget ends first."""

        def flip(probability: Rational) -> bool:
            if budget is not None:
                budget.check()
            return coins.flip(probability)

        chosen = self._round_from_memory(flip) if self._remembered else self._round(flip)
        p2(ledger, self.graph, chosen)
        return chosen

    def outcomes(self) -> dict[tuple[int, ...], Rational]:
        """The exact probability of every result of `draw`, which is a tuple of edges.

        The time is exponential in the fractional edges. Raises `InputError` if they are too many.
        """
        return follow_coins(self._round)

    def remembered_outcomes(self) -> dict[tuple[int, ...], Rational]:
        """`outcomes`. Then `draw` on a small graph gets the same result from the same coins, in no steps."""
        if self._by_digits or len(self._weights) > _MOST_REMEMBERED_EDGES:
            return self.outcomes()
        remembered: _Memory = {}
        law: dict[tuple[int, ...], Rational] = {}
        chances: dict[Sides, Rational] = {(): ONE}
        # A coin comes before those that follow it.
        for sides, entry in coin_tree(self._ends, self._weights).items():
            if isinstance(entry, set):
                remembered[sides] = chosen = self._as_draw(entry)
                law[chosen] = law.get(chosen, ZERO) + chances[sides]
            else:
                remembered[sides] = entry
                chances[(*sides, True)] = chances[sides] * entry
                chances[(*sides, False)] = chances[sides] * (1 - entry)
        self._remembered = remembered
        return law

    def _round_from_memory(self, flip: Flip) -> tuple[int, ...]:
        sides: Sides = ()
        while not isinstance(entry := self._remembered[sides], tuple):
            sides += (flip(entry),)
        return entry

    def _round(self, flip: Flip) -> tuple[int, ...]:
        if self._by_digits:
            raised = round_by_digits(self._ends, self._weights, self._degrees, flip)
        else:
            raised = round_cycles(self._ends, self._weights, flip)
        return self._as_draw(raised)

    def _as_draw(self, raised: Iterable[int]) -> tuple[int, ...]:
        real = len(self.graph.ends)
        return tuple(sorted(self._certain + [edge for edge in raised if edge < real]))

    def _add_spare_vertices(self) -> None:
        graph = self.graph
        spare = {"left": len(graph.vertices), "right": len(graph.vertices) + 1}
        gaps: dict[str, list[Rational]] = {"left": [], "right": []}
        for vertex, ((side, _), degree) in enumerate(zip(graph.vertices, graph.degrees, strict=True)):
            opposite = "right" if side == "left" else "left"
            gaps[opposite].append(self._top_up(vertex, spare[opposite], degree))
        left, right = balanced_sum(gaps["left"]), balanced_sum(gaps["right"])
        # Both sides have the same total weight, so one edge makes both spare degrees whole.
        self._top_up(spare["left"], spare["right"], left)
        self._degrees += [ceil(left), ceil(right)]

    def _top_up(self, vertex: int, spare: int, degree: Rational) -> Rational:
        if gap := ceil(degree) - degree:
            self._weights[len(self._ends)] = gap
            self._ends.append((vertex, spare))
        return gap


def follow_coins(procedure: Callable[[Flip], T]) -> dict[T, Rational]:
    """The exact law of a procedure's result, found by running it down both sides of every coin."""
    law: dict[T, Rational] = {}
    pending: list[list[bool]] = [[]]
    for _ in range(_MOST_BRANCHES):
        branch = _Branch(pending.pop(), pending)
        result = procedure(branch.flip)
        law[result] = law.get(result, ZERO) + branch.probability
        if not pending:
            return law
        if len(pending) > _MOST_COINS:
            break
    raise InputError("the coins can fall in too many ways to list; give fewer fractional edges")


class _Branch:
    """Replays a script of coins. Past its end they fall true, and each other side joins `pending`."""

    def __init__(self, script: list[bool], pending: list[list[bool]]) -> None:
        self._script = script
        self._pending = pending
        self._flipped = 0
        self.probability = ONE

    def flip(self, probability: Rational) -> bool:
        if self._flipped == len(self._script):
            self._pending.append([*self._script, False])
            self._script.append(True)
        side = self._script[self._flipped]
        self._flipped += 1
        self.probability *= probability if side else 1 - probability
        return side
