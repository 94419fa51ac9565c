"""Depth-first branch and bound that writes its proof as it goes."""

from collections.abc import Iterator, Sequence

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.proof.rules import Branch, Farkas
from exactstoch.santa.search.basis import Basis, dot, unit_vector
from exactstoch.santa.search.branching import Branching, Choice
from exactstoch.santa.search.relaxation import Relaxation

_SHORT_BITS = 16
# JSON integers are limited to about 4,000 digits.
_LONGEST_BITS = 12_000


class Tree:
    """`steps` prove infeasibility once `walk` has ended, unless it ended at a solution of the rows."""

    def __init__(self, rows: Rows, coins: Coins, budget: Budget) -> None:
        self._budget = budget
        self._held_bytes = 200 * (len(rows.entries) * (len(rows.needs) + len(rows.spans)))
        self._basis_bytes = 100 * len(rows.needs) ** 2
        budget.reserve(self._held_bytes + 2 * self._basis_bytes)
        self.node = Node(rows)
        self.steps: list[Branch | Farkas] = []
        self.refuted_by_counts = self._apply(_count_prices(rows))
        self.relaxation = Relaxation(self.node, coins, budget)
        self.root_prices = self.relaxation.basis.prices
        self.is_proof = True
        self.nodes = 0
        self._branching = Branching()
        self._open: list[tuple[Choice, int, Basis]] = []
        self._last_turn: tuple[Choice, bool] | None = None

    def walk(self) -> Iterator[list[int]]:
        """At each node that stands, the places of the jobs in its rounded LP solution."""
        node, relaxation = self.node, self.relaxation
        while not self.refuted_by_counts:
            self._budget.check()
            self._budget.reserve(self._held_bytes + (len(self._open) + 2) * self._basis_bytes)
            self.nodes += 1
            if not self._refute():
                fractions = relaxation.fractions()
                yield self._rounded(fractions)
                if node.free:
                    self._descend(fractions)
                    continue
                if max(node.needs) > 0:
                    continue
                # The caller went on, so this solves the rounded rows but not the instance.
                self.is_proof = False
                return
            if not self._backtrack():
                return

    def _refute(self) -> bool:
        needs = self.node.needs
        if not self.node.free:
            return max(needs) > 0 and self._apply(unit_vector(len(needs), needs.index(max(needs))))
        prices = self.relaxation.solve()
        if self.nodes == 1:
            self.root_prices = prices
        if self._last_turn is not None:
            self._branching.observe(*self._last_turn, self.relaxation.margin())
        spare_bits = min(price for price in prices if price).bit_length() - _SHORT_BITS
        excess_bits = max(max(prices).bit_length() - _LONGEST_BITS, 0)
        should_refute = dot(self.relaxation.surplus, prices) < 0
        shifts = [max(spare_bits, excess_bits), *[excess_bits] * should_refute]
        return any(self._apply([price >> shift for price in prices]) for shift in shifts)

    def _apply(self, prices: Sequence[int]) -> bool:
        mark = len(self.node.trail)
        refuted = self.node.apply_prices(prices)
        if refuted or len(self.node.trail) > mark:
            self.steps.append(Farkas(tuple(prices)))
            self._held_bytes += 1000 + len(prices) * (150 + max(prices).bit_length())
        return refuted

    def _rounded(self, fractions: dict[int, dict[int, Rational]]) -> list[int]:
        keys, places = self.relaxation.keys, self.node.places
        rounded = [key if key in options else options[0] for key, options in zip(keys, places, strict=True)]
        for job, parts in fractions.items():
            if (place := max(parts, key=parts.__getitem__)) in places[job]:
                rounded[job] = place
        return rounded

    def _descend(self, fractions: dict[int, dict[int, Rational]]) -> None:
        choice = self._branching.choose(self.node, fractions, self.relaxation.margin())
        self.steps.append(choice.branch)
        self._open.append((choice, len(self.node.trail), self.relaxation.basis.copy()))
        self.node.restrict(choice.branch.job, (choice.branch.place,))
        self._last_turn = choice, True

    def _backtrack(self) -> bool:
        """Move to the other side of the nearest open branch. False when none is left."""
        while self._open:
            choice, mark, self.relaxation.basis = self._open.pop()
            self.node.undo(mark)
            if not self.node.exclude(choice.branch.job, choice.branch.place):
                self._last_turn = choice, False
                return True
        return False


def _count_prices(rows: Rows) -> list[int]:
    """Prices that need no LP. They refute a machine with too little room, or else too few jobs in all."""
    prices = [0] * len(rows.needs)
    for fewest, room in rows.count_rows:
        if rows.needs[fewest] + rows.needs[room] > 0:
            return [int(row in (fewest, room)) for row in range(len(prices))]
        prices[fewest] = 1
    return prices
