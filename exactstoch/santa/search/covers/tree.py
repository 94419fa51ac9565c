"""Depth-first branch and price that writes its proof as it goes."""

from collections.abc import Generator, Iterator, Sequence

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Budget
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.proof.rules import Branch, Farkas, Step
from exactstoch.santa.search.basis import dot, unit_vector
from exactstoch.santa.search.branching import Branching, Choice
from exactstoch.santa.search.covers.generation import Generation
from exactstoch.santa.search.covers.greedy import Greedy
from exactstoch.santa.search.covers.master import Master
from exactstoch.santa.search.covers.simplex import UNIT, Simplex
from exactstoch.santa.search.covers.sizes import WORTH_BITS, fixed_bytes

_NOISE = UNIT >> 8


class CoverTree:
    """`steps` prove infeasibility once `walk` has ended, unless it ended at a solution of the rows.

    A job's worth is what it earns at `prices`, which should be good prices of the rows.
    """

    def __init__(self, rows: Rows, prices: Sequence[int], coins: Coins, budget: Budget) -> None:
        self._budget, self._node = budget, Node(rows)
        self._worth = _worth(rows, prices)
        self._master = Master(self._node, self._worth, coins, budget)
        self._generation = Generation(self._node, self._master, coins, budget)
        self._greedy = Greedy(rows, self._worth, self._master.pool, coins, budget)
        self._branching = Branching()
        self._open: list[tuple[Choice, int, Simplex]] = []
        self.steps: list[Step] = []
        self.is_proof = False
        self.nodes = 0

    @property
    def work(self) -> int:
        return self._master.work + self._generation.work + self._greedy.work

    @property
    def overwhelmed(self) -> bool:
        return self._generation.overwhelmed

    def walk(self) -> Iterator[list[int] | None]:
        """Greedy placements, the rounded LP solution of each node that stands, and `None` at pauses."""
        yield from self._greedy.attempts()
        node, master = self._node, self._master
        step_bytes = 200 * (len(node.places) + len(node.needs))
        turn: tuple[Choice, bool] | None = None
        while True:
            self._budget.reserve(fixed_bytes(node.rows) + len(self.steps) * step_bytes)
            self.nodes += 1
            refuted = yield from self._refute()
            margin = Rational(0 if refuted else -master.excess(), 1 << WORTH_BITS)
            if turn is not None:
                self._branching.observe(*turn, margin)
            if refuted:
                if (turn := self._backtrack()) is None:
                    self.is_proof = True
                    return
                continue
            shares = [[*row, 0] for row in master.shares().tolist()]
            yield [max(places, key=row.__getitem__) for places, row in zip(node.places, shares, strict=True)]
            # That gave idle jobs a machine, where there may be no room.
            yield [row.index(max(row)) if max(row) > UNIT // 2 else node.rows.nobody for row in shares]
            if not node.free:
                return
            turn = self._descend(shares, margin), True

    def _descend(self, shares: list[list[int]], margin: Rational) -> Choice:
        """Branch, and go on while the LP's solution wholly agrees, since it then still stands."""
        node, simplex = self._node, self._master.simplex.copy()
        while True:
            choice = self._choose(shares, margin)
            job, place = choice.branch.job, choice.branch.place
            self.steps.append(choice.branch)
            self._open.append((choice, len(node.trail), simplex))
            node.restrict(job, (place,))
            if not node.free or abs(shares[job][place] - UNIT) + abs(sum(shares[job]) - UNIT) > _NOISE:
                return choice

    def _refute(self) -> Generator[None, None, bool]:
        needs = self._node.needs
        step: Step | None = None
        if self._node.free:
            step = yield from self._generation.refutation()
        elif max(needs) > 0:
            step = Farkas(tuple(unit_vector(len(needs), needs.index(max(needs)))))
        if step is not None:
            self.steps.append(step)
        return step is not None

    def _choose(self, shares: list[list[int]], margin: Rational) -> Choice:
        node, kinds = self._node, self._master.pool.kinds
        if len(set(kinds)) < len(kinds) and (branch := self._filling(shares)) is not None:
            return Choice(branch, ONE, margin)
        fractions = {}
        for job in sorted(node.free):
            total = max(sum(shares[job]), UNIT)
            if _NOISE < max(shares[job]) < total - _NOISE:
                fractions[job] = {i: Rational(share, total) for i, share in enumerate(shares[job]) if share}
        return self._branching.choose(node, fractions, margin)

    def _filling(self, shares: list[list[int]]) -> Branch | None:
        """Fill one machine at a time, by the LP's largest shares, so that the empty ones stay twins."""
        node = self._node
        short = [i for i, span in enumerate(node.rows.spans) if max(node.needs[span], default=0) > 0]
        begun = [i for i in short if (i,) in node.places]
        options = [
            (shares[job][i] // _NOISE, self._worth[job], job, i)
            for i in begun or short
            for job in node.free
            if i in node.places[job]
        ]
        return Branch(*max(options)[2:]) if options else None

    def _backtrack(self) -> tuple[Choice, bool] | None:
        """Move to the other side of the nearest open branch, if there is one."""
        while self._open:
            choice, mark, simplex = self._open.pop()
            self._master.simplex = simplex.copy()
            self._node.undo(mark)
            if not self._node.exclude(choice.branch.job, choice.branch.place):
                return choice, False
        return None


def _worth(rows: Rows, prices: Sequence[int]) -> list[int]:
    """Each job's highest earning, scaled to `WORTH_BITS` bits and kept positive."""
    earnings = [
        max(dot(prices[span], entries) for span, entries in zip(rows.spans, of_job, strict=True))
        for of_job in rows.entries
    ]
    most = max([1, *earnings])
    return [max((earned << WORTH_BITS) // most, 1 << WORTH_BITS - 10) for earned in earnings]
