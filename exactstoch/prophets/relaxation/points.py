"""Fractional orders for a scheme to read its guesses off, and a bound that branching lowers."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from heapq import heappop, heappush
from itertools import chain, count
from typing import NamedTuple, TypeAlias

from exactstoch.arithmetic.grid import ceil, log_size, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Integer, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.refining import PointSource
from exactstoch.guessing.stages import BestPoint
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.regions import WHOLE, Region, Tangent
from exactstoch.prophets.proof.rules import (
    Close,
    Drop,
    Level,
    ProphetsProof,
    Tree,
    level_bound,
    most_precision,
)
from exactstoch.prophets.relaxation.bound import descend, inherited, open_gambles
from exactstoch.prophets.relaxation.branching import pivot
from exactstoch.prophets.relaxation.level import best_level
from exactstoch.prophets.relaxation.nodes import Node, point_of, steps_for

_MOST_DESCENTS = 40
# A descent ends once the tangent is within this part of epsilon of the point's own value.
_SLACK = Rational(1, 16)


class Piece(NamedTuple):
    """A share of a variable at one place of an order, and the value that it adds to the later pieces."""

    variable: int
    share: Rational
    rise: Rational


# The pieces against time: the first is seen last.
FractionalOrder: TypeAlias = tuple[Piece, ...]


class _Waiting(NamedTuple):
    negated_bound: Rational
    newest_first: int
    node: Node
    region: Region
    shares: dict[int, int]


class OrderSource(PointSource[StoppingPolicy, ProphetsProof]):
    """Best-first branching on the thresholds of variables. A subclass adds `outputs` for `best.point`."""

    def __init__(self, problem: Prophets, run: Run) -> None:
        self._problem, self._run = problem, run
        self._level = best_level(problem.variables)
        self._level_bound = level_bound(problem.variables, self._level)
        self._root: Node | None = None
        self._waiting: list[_Waiting] = []
        self._closed, self._bytes, self._arrivals = ZERO, 0, count()
        self.best: BestPoint[FractionalOrder] = BestPoint()

    def bound(self) -> Rational:
        if self._root is None:
            return self._level_bound
        waiting = -self._waiting[0].negated_bound if self._waiting else ZERO
        return min(self._level_bound, max(self._closed, waiting))

    def proof(self) -> ProphetsProof:
        if self._root is None or self.bound() == self._level_bound:
            return ProphetsProof(Level(self._level))
        return ProphetsProof(
            Tree(self._all.precision, steps_for(self._root, self._all.loss_at(self.bound())))
        )

    def stages(self) -> Iterable[int]:
        return self.best.stages(self.bound(), self._run)

    def advance(self, value: Rational, run: Run) -> bool:
        cutoff = self.best.cutoff(value, run.epsilon)
        if self._root is None:
            self._root = self._queued([self._explore(self._all, _even_shares(self._all), cutoff)], None)[0]
            return True
        if not self._waiting or -self._waiting[0].negated_bound <= cutoff:
            return False
        run.budget.check()
        run.budget.reserve(self._bytes)
        run.budget.report(f"branching, {counted(len(self._waiting), 'region')} waiting", value, self.bound())
        # The region stays in the queue until both parts are bounded, in case a limit comes between them.
        top = self._waiting[0]
        parts = [top.region.part(top.node.pivot, high) for high in (False, True)]
        found = [None if p is None else self._explore(p, inherited(p, top.shares), cutoff) for p in parts]
        heappop(self._waiting)
        self._bytes -= self._size(top.region)
        top.node.parts = self._queued(found, -top.negated_bound)
        return True

    @cached_property
    def _all(self) -> Region:
        budget = self._run.budget
        gambles = Gambles(self._problem.variables, budget.check)
        precision = min(gambles.bits + 2 * len(gambles).bit_length() + 128, most_precision(gambles))
        self._bytes = 12 * len(gambles) * (256 + precision // 8)
        budget.reserve(self._bytes)
        return Region.of_all_choices(gambles, precision)

    def _size(self, region: Region) -> int:
        return len(region.widths) * (256 + region.precision // 8)

    def _queued(
        self, found: list[_Waiting | None], inherited_bound: Rational | None
    ) -> tuple[Node | None, ...]:
        for part in filter(None, found):
            bound = (
                -part.negated_bound if inherited_bound is None else min(-part.negated_bound, inherited_bound)
            )
            self._bytes += 2048 + 64 * len(part.shares)
            if part.node.pivot < 0:
                self._closed = max(self._closed, bound)
            else:
                self._bytes += self._size(part.region)
                heappush(self._waiting, part._replace(negated_bound=-bound))
        return tuple(None if part is None else part.node for part in found)

    def _explore(self, region: Region, shares: dict[int, int], cutoff: Rational) -> _Waiting:
        """Bound a region, and offer its point. The node gets a pivot unless it needs no split."""
        node, needed = Node(), region.loss_at(cutoff)
        while region.widths:
            tangent = self._descended(region, shares, needed)
            room = needed - tangent.loss
            dropped = {g for g, regret in tangent.regrets.items() if regret >= room}
            # Narrowing costs a step of the proof, so it waits until it removes a fair part of the region.
            if room <= 0 or 8 * len(dropped) < len(region.widths):
                node.closing, node.loss = Close(point_of(shares)), tangent.loss
                if room > 0:
                    node.pivot = pivot(region, shares, tangent)
                    order = self._fractional_order(region, shares)
                    self.best.offer(order, sum((piece.rise for piece in order), ZERO), whole=False)
                return _Waiting(-self._value_at(tangent.loss), -next(self._arrivals), node, region, shares)
            node.drops.append(Drop(point_of(shares), tuple(sorted(dropped))))
            self._bytes += 64 * (len(shares) + len(dropped))
            least_regret = min(tangent.regrets[g] for g in dropped)
            self._closed = max(self._closed, self._value_at(tangent.loss + least_regret))
            region = region.without(dropped)
            shares = inherited(region, shares)
        ceiling = region.ceiling()
        self.best.offer(self._fractional_order(region, {}), ceiling, whole=True)
        return _Waiting(-ceiling, 0, node, region, {})

    def _descended(self, region: Region, shares: dict[int, int], needed: Integer) -> Tangent:
        """The tangent at `shares`, once they have been moved near the relaxation's optimum."""
        budget, bits = self._run.budget, region.gambles.bits
        for _ in range(_MOST_DESCENTS):
            budget.check()
            tangent = region.tangent(shares)
            own_loss = (region.settled + next(reversed(tangent.below.values()))) << bits
            near = self._value_at(own_loss) >= (1 - _SLACK * self._run.epsilon) * self._value_at(tangent.loss)
            if tangent.loss >= needed or near or not descend(region, shares, tangent, budget):
                return tangent
        return region.tangent(shares)

    def _value_at(self, loss: Integer) -> Rational:
        gambles = self._all.gambles
        return gambles.top * (1 - Rational(loss, Integer(1) << (self._all.precision + gambles.bits)))

    def _fractional_order(self, region: Region, shares: Mapping[int, int]) -> FractionalOrder:
        """The gambles by rising prize. A share s of X adds s E[(X - V)+] to a value V, rounded down.

        That is what X adds if it is there with probability s, so the rises sum to at most the optimum.
        """
        variables, owner = self._problem.variables, region.gambles.owner
        places = 64 + len(owner).bit_length() + 2 * ceil(1 / self._run.epsilon).bit_length()
        step = Rational(2) ** (log_size(self._level_bound) - places)
        pieces, value = [], ZERO
        for g in sorted(chain(shares, *region.fixed)):
            share = Rational(shares[g], WHOLE) if g in shares else ONE
            if rise := round_down(share * variables[owner[g]].excess(value), step):
                pieces.append(Piece(owner[g], share, rise))
                value += rise
        return tuple(pieces)


def _even_shares(region: Region) -> dict[int, int]:
    """A start that favours no threshold."""
    return {
        g: (WHOLE + place) // len(own) for own in open_gambles(region).values() for place, g in enumerate(own)
    }
