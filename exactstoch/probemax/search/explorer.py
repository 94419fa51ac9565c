"""What the search does at a node: bound it, round it to a set, narrow it and branch."""

from contextlib import suppress
from functools import cached_property
from heapq import nlargest
from itertools import islice

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.probemax.bound import Touch, ascend, precision
from exactstoch.probemax.fixed import FixedPoint
from exactstoch.probemax.nodes import Node, dominates, marginal_bound, sure_level
from exactstoch.probemax.planes import WHOLE, Plane, Relax
from exactstoch.probemax.problem import Probing, Subset
from exactstoch.probemax.proof import (
    MIN_BITS,
    Branch,
    Enumerate,
    Marginal,
    Narrow,
    Step,
    SubsetProof,
    Tangent,
    children,
)
from exactstoch.probemax.search.tree import Task, Tree, Twig

_PLANES_PER_NODE = 30
_CHEAPER_TO_ENUMERATE = 3
_ROUNDING_BITS = 24


def branch_and_bound(problem: Probing, relax: Relax, run: Run) -> Bracket[Subset, SubsetProof]:
    """The best set found, with a bound that `Replay` accepts for the same `relax`."""
    sets = Node.root(problem).full_sets()
    if sets is None:
        return Explorer(problem, relax, run).explore()
    value, best = max(((problem.value(s), s) for s in sets), key=lambda pair: pair[0])
    return Bracket(best, value, value, SubsetProof(MIN_BITS, (Enumerate(),)))


class Explorer:
    def __init__(self, problem: Probing, relax: Relax, run: Run) -> None:
        self._problem, self._relax, self._run = problem, relax, run
        self._bits = precision(problem)
        self._best, self._value = Subset(()), ZERO
        self._values: dict[Subset, Rational] = {}
        root, twig = Node.root(problem), Twig()
        bound, gains = marginal_bound(problem, root)
        twig.learn(Marginal(), bound)
        first = set(nlargest(root.slots, root.free, key=gains.__getitem__))
        self._offer(root.completed(first))
        self._tree = Tree(Task(root, twig, bound, [WHOLE * (j in first) for j in root.free]))

    def explore(self) -> Bracket[Subset, SubsetProof]:
        tree, budget = self._tree, self._run.budget
        with suppress(LimitReached):
            while tree.current is not None and not self._satisfied():
                budget.check()
                budget.reserve(tree.size * 2000 + tree.entries * 100)
                budget.report(f"searching, {tree.size:,} nodes", self._value, self._bound)
                self._visit(tree.current)
        bound = self._bound
        return Bracket(self._best, self._value, bound, SubsetProof(self._bits, tuple(tree.steps(bound))))

    @cached_property
    def _fixed(self) -> FixedPoint:
        return FixedPoint(self._problem, self._bits)

    @property
    def _bound(self) -> Rational:
        return max(self._value, self._tree.bound)

    @property
    def _cutoff(self) -> Rational:
        """Sets worth no more than this need not be found."""
        return self._value / (1 - self._run.epsilon)

    def _satisfied(self) -> bool:
        return self._run.satisfied(self._value, self._bound)

    def _offer(self, subset: Subset) -> Rational:
        if subset not in self._values:
            value = self._values[subset] = self._problem.value(subset)
            if value > self._value or not self._best.subset:
                self._best, self._value = subset, value
        return self._values[subset]

    def _visit(self, task: Task) -> None:
        if (sets := task.node.full_sets(_CHEAPER_TO_ENUMERATE)) is not None:
            task.twig.learn(Enumerate(), max(map(self._offer, sets)))
            self._tree.close(task)
            return
        lowest, highest = self._climb(task)
        if task.bound <= self._cutoff:
            self._tree.close(task)
        elif not self._satisfied():
            self._divide(task, lowest, highest)

    def _climb(self, task: Task) -> tuple[Touch, Touch]:
        node = task.node
        touches = islice(ascend(self._relax(self._fixed, node), task.start, node.slots), _PLANES_PER_NODE)
        lowest = highest = next(touches)
        unit = lowest.plane.unit
        task.twig.learn(Tangent(tuple(lowest.point)), lowest.plane.height * unit)
        cutoff = floor(self._cutoff / unit)
        while lowest.plane.height > cutoff:
            self._run.budget.check()
            touch = next(touches, None)
            if touch is None:
                self._round(node, highest)
                break
            if touch.value > highest.value:
                highest = touch
            if touch.plane.height < lowest.plane.height:
                lowest = touch
                task.twig.learn(Tangent(tuple(touch.point)), touch.plane.height * unit)
            if lowest.plane.height - highest.value <= (highest.value - cutoff) // 2:
                self._round(node, highest)
                cutoff = floor(self._cutoff / unit)
                if lowest.plane.height - highest.value <= (highest.value - cutoff) // 2:
                    break
        return lowest, highest

    def _round(self, node: Node, touch: Touch) -> None:
        ranks = list(zip(touch.point, touch.plane.gains, strict=True))
        self._offer(
            node.completed(
                node.free[i] for i in nlargest(node.slots, range(len(ranks)), key=ranks.__getitem__)
            )
        )

    def _divide(self, task: Task, lowest: Touch, highest: Touch) -> None:
        node, plane = task.node, lowest.plane
        narrow, discarded = _narrowing(node, lowest, floor(self._cutoff / plane.unit))
        steps: tuple[Step, ...] = ()
        if narrow.take or narrow.drop:
            steps, [node] = (narrow,), children(node, narrow)
        stalled = (task.bound - self._value) * self._fixed.one <= self._fixed.top * 2**_ROUNDING_BITS
        if (
            8 * len(node.free) <= 7 * len(task.node.free)
            or (stalled and steps)
            or node.slots in (0, len(node.free))
        ):
            self._tree.split(task, steps, [node], highest.point, discarded)
            return
        if stalled:
            bound, gains = marginal_bound(self._problem, node)
            task.twig.learn(Marginal(), bound)
            order = nlargest(node.slots, range(len(gains)), key=gains.__getitem__)
            self._offer(node.completed(node.free[i] for i in order))
            if task.bound <= self._cutoff:
                self._tree.close(task)
                return
            pivot = node.free[max(order, key=lambda i: (gains[i], i))]
        else:
            pivot = self._pivot(task.node, node, highest)
        branch = self._branch(node, pivot)
        self._tree.split(task, (*steps, branch), children(node, branch), highest.point, discarded)

    def _pivot(self, wide: Node, node: Node, touch: Touch) -> int:
        scores = {
            j: (share * (WHOLE - share) * gain, share * gain, j)
            for j, share, gain in zip(wide.free, touch.point, touch.plane.gains, strict=True)
        }
        return max(node.free, key=scores.__getitem__)

    def _branch(self, node: Node, pivot: int) -> Branch:
        variables, level = self._problem.variables, sure_level(self._problem, node)
        better, worse = [], []
        for j in node.free:
            if j != pivot:
                above = dominates(variables[j], variables[pivot], level)
                below = dominates(variables[pivot], variables[j], level)
                if above and (j < pivot or not below):
                    better.append(j)
                elif below:
                    worse.append(j)
        return Branch(pivot, tuple(better), tuple(worse))


def _narrowing(node: Node, touch: Touch, cutoff: int) -> tuple[Narrow, Rational]:
    plane: Plane = touch.plane
    take, drop, discarded = [], [], 0
    for position, j in enumerate(node.free):
        if (height := plane.height_without(position)) <= cutoff:
            take.append(j)
        elif (height := plane.height_with(position)) <= cutoff:
            drop.append(j)
        else:
            continue
        discarded = max(discarded, height)
    return Narrow(tuple(touch.point), tuple(take), tuple(drop)), discarded * plane.unit
