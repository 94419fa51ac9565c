"""Branch and bound that remembers only the used variables that matter.

A state is the probes left, the best so far and the set T of used variables. It is first solved as
if T were empty. That gives a bound, and the exact answer if the policy found avoids T. If not,
the variables in conflict are added and the state is solved again. Most sets T thus share a few cases.
"""

from collections.abc import Iterator
from heapq import heappop, heapreplace
from typing import TypeAlias

from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.adaptive.proof.relaxation import FreeBounds, Game
from exactstoch.adaptive.proof.rules import Case, Cases, Table
from exactstoch.arithmetic.grid import ceil_quotient, floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget

# Probes left, best level, used variables as a bit mask, and the bound that would be low enough.
Goal: TypeAlias = tuple[int, int, int, int]


class Subproblem:
    """V(used, left, best) lies between `lower` and `upper`, and it is solved when they meet.

    `queue` holds a bound on each first probe, packed with its law. The policy worth `lower` probes
    the law `choice`, goes on to `successors`, and may use the variables in `support`.
    """

    __slots__ = (
        "children", "choice", "lower", "queue", "rechecked", "successors", "support", "upper", "used",
    )  # fmt: skip

    def __init__(self, used: int, queue: list[int], lower: int, upper: int) -> None:
        self.used = used
        self.queue = queue
        self.lower = lower
        self.upper = upper
        self.choice: int | None = None
        self.successors: list[Subproblem] = []
        self.support = 0
        self.rechecked = 0
        self.children: list[Subproblem] = []


class ExactSearch:
    """For a positive k. `work` counts look-ups, and `bytes` estimates our memory and the checker's."""

    def __init__(self, problem: AdaptiveProbeMax, game: Game, budget: Budget) -> None:
        self._problem = problem
        self._game = game
        self._budget = budget
        self._free = FreeBounds(game, budget)
        self._shift = len(game.laws).bit_length()
        # A law with k copies never runs out, so its use is not recorded.
        self._copies = [sum(1 << j for j in law.members) * (len(law.members) < game.k) for law in game.laws]
        self._tables: list[dict[int, dict[int, Subproblem]]] = [{} for _ in range(game.k + 1)]
        self._finished = Subproblem(0, [], 0, 0)
        self.bytes = game.table_bytes
        self.work = 0

    def run(self, enough: Rational, most_work: int) -> None:
        """Work until OPT is known or proved at most `enough`, or `work` passes `most_work`.

        A later call takes up where this one ends.
        """
        stack = [self._tighten(self._game.k, 0, 0, floor(enough * self._game.unit))]
        while stack and self.work <= most_work:
            self._budget.check()
            if goal := next(stack[-1], None):
                stack.append(self._tighten(*goal))
            else:
                stack.pop()

    @property
    def value(self) -> Rational:
        """What `policy` is worth, after a first `run`."""
        return self._tables[self._game.k][0][0].lower / self._game.unit

    @property
    def bound(self) -> Rational:
        return self._look_up(self._game.k, 0, 0)[0] / self._game.unit

    def _look_up(self, left: int, best: int, used: int) -> tuple[int, Subproblem | None]:
        """The best bound known on a state and, if that is exact, a solved subproblem that attains it."""
        bound = self._free.rows[left][best]
        table = self._tables[left].get(best)
        if table is None:
            return bound, None if left else self._finished
        node: Subproblem | None = table[0]
        while node is not None:
            if node.upper < bound:
                bound = node.upper
            if node.lower < node.upper:
                break
            conflict = node.support & used
            if not conflict:
                return bound, node
            node = table.get(node.used | conflict)
        return bound, None

    def _tighten(self, left: int, best: int, used: int, target: int) -> Iterator[Goal]:
        """Solve a state or bring its bound down to `target`. Yields what must be tightened first."""
        if not left:
            return
        if best not in self._tables[left]:
            self._tables[left][best] = {0: self._root(left, best)}
        table = self._tables[left][best]
        node = table[0]
        while True:
            if node.lower < node.upper > target:
                yield from self._refine(node, left, best, target)
            conflict = node.support & used
            if node.upper <= target or not conflict:
                return
            key = node.used | conflict
            if key not in table:
                table[key] = Subproblem(key, list(node.queue), self._game.heights[best], node.upper)
                node.children.append(table[key])
                self.bytes += 1200 + 8 * len(node.queue) + 2 * self._game.number_bytes
            node = table[key]

    def _root(self, left: int, best: int) -> Subproblem:
        bounds = self._free.first_probes(left, best)
        queue = sorted(-bound << self._shift | law for law, bound in bounds.items())
        self.bytes += 2000 + self._game.number_bytes * len(queue)
        self.work += len(queue) // 8
        return Subproblem(0, queue, self._game.heights[best], self._free.rows[left][best])

    def _refine(self, node: Subproblem, left: int, best: int, target: int) -> Iterator[Goal]:
        """Lower the greatest bound on a first probe, until it is at most `target` or is attained.

        A probe's bound is first only looked up again. If it is then still the greatest, its
        outcomes are tightened in turn, each by as much as would rule the probe out.
        """
        queue, shift = node.queue, self._shift
        while queue and -(queue[0] >> shift) > (enough := max(target, node.lower)):
            bound, index = -(queue[0] >> shift), queue[0] & ~(-1 << shift)
            law, again = self._game.laws[index], node.rechecked >> index & 1
            node.rechecked |= 1 << index
            unused = self._copies[index] & ~node.used
            if self._copies[index] and not unused:
                heappop(queue)
                continue
            probed = unused & -unused
            used, outcomes = node.used | probed, law.outcomes(best)
            total, solved = 0, []
            for level, weight in outcomes:
                upper, successor = self._look_up(left - 1, level, used)
                total += weight * upper
                solved.append((upper, successor))
            for position, (level, weight) in enumerate(outcomes if again else ()):
                upper, successor = solved[position]
                if successor is None and total > enough * law.total:
                    yield left - 1, level, used, upper - ceil_quotient(total - enough * law.total, weight)
                    solved[position] = self._look_up(left - 1, level, used)
                    total -= weight * (upper - solved[position][0])
            worth = ceil_quotient(total, law.total)
            heapreplace(queue, -min(bound, worth) << shift | index)
            successors = [successor for _, successor in solved if successor is not None]
            if worth > node.lower and len(successors) == len(outcomes):
                node.lower, node.choice, node.successors, node.support = worth, index, successors, probed
                for successor in successors:
                    node.support |= successor.support
            self.work += len(outcomes)
            self.bytes += self._game.number_bytes
        node.upper = max(node.lower, -(queue[0] >> shift)) if queue else node.lower

    def policy(self) -> AdaptivePolicy:
        """The best policy found."""
        game = self._game
        root = self._tables[game.k][0][0]
        layers = [{root: 0}]
        while layers[-1]:
            layers.append(dict(pair for item in layers[-1].items() for pair in self._steps(*item)))
        builder, built = PolicyBuilder(self._problem.variables), {}
        for depth, layer in reversed(list(enumerate(layers))):
            for node, best in layer.items():
                if node.choice is None:
                    built[node] = STOP
                    continue
                law = game.laws[node.choice]
                unused = [j for j in law.members if not node.used >> j & 1]
                after = {level: built[successor] for successor, level in self._steps(node, best)}
                probe = unused[0 if self._copies[node.choice] else depth]
                built[node] = builder.add(probe, (after[max(best, level)] for level in law.levels))
        return builder.finish(built[root])

    def _steps(self, node: Subproblem, best: int) -> list[tuple[Subproblem, int]]:
        outcomes = [] if node.choice is None else self._game.laws[node.choice].outcomes(best)
        return [(successor, level) for successor, (level, _) in zip(node.successors, outcomes, strict=True)]

    def proof(self) -> Cases:
        return Cases(
            tuple(
                Table(left, best, _cases(table[0]))
                for left, tables in enumerate(self._tables)
                for best, table in tables.items()
            )
        )


def _cases(root: Subproblem) -> tuple[Case, ...]:
    cases: list[Case] = []
    stack: list[tuple[Subproblem, int | None, int]] = [(root, None, 0)]
    while stack:
        node, parent, inherited = stack.pop()
        stack += [(child, len(cases), node.used) for child in node.children]
        watched = node.support if node.lower == node.upper else 0
        cases.append(Case(parent, _bits(node.used & ~inherited), _bits(node.rechecked), _bits(watched)))
    return tuple(cases)


def _bits(mask: int) -> tuple[int, ...]:
    positions = []
    while mask:
        positions.append(mask.bit_length() - 1)
        mask ^= 1 << positions[-1]
    return tuple(reversed(positions))
