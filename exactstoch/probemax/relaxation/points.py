"""Fractional sets for a scheme to read its guesses off, and a bound that branching lowers."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TypeAlias

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.guessing.refining import PointSource
from exactstoch.guessing.stages import BestPoint
from exactstoch.probemax.problem import Probing, Subset
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node, marginal_bound, threshold_bound
from exactstoch.probemax.proof.planes import WHOLE, Relax, table_bytes
from exactstoch.probemax.proof.rules import (
    Enumerate,
    Marginal,
    Step,
    SubsetProof,
    Tangent,
    Threshold,
    children,
)
from exactstoch.probemax.relaxation.bound import Precision, best_threshold
from exactstoch.probemax.relaxation.climb import Climb
from exactstoch.probemax.relaxation.splitting import (
    branching,
    first_copies,
    heaviest,
    most_fractional,
    narrowing,
    packed,
)
from exactstoch.probemax.relaxation.tree import Findings, Task, Tree

# Each variable's share of being chosen. One that is absent has none.
Weights: TypeAlias = Mapping[int, Rational]

# An ascent ends once the plane is within this part of epsilon of the point's own value.
_SLACK = Rational(1, 16)


class SetSource(PointSource[Subset, SubsetProof]):
    """For ProbeMax and ProbeTop-r. A subclass adds `worth`, and `outputs` for `self.best.point`."""

    def __init__(self, problem: Probing, relax: Relax, run: Run) -> None:
        self._problem, self._relax, self._run = problem, relax, run
        root, findings = Node.root(problem), Findings()
        level = best_threshold(problem, root)
        bound, _ = threshold_bound(problem, root, level)
        findings.learn(Threshold(level), bound)
        self._tree = Tree(Task(root, findings, bound, [0] * len(root.free)))
        self._climb: Climb | None = None
        self.best: BestPoint[Weights] = BestPoint()

    @abstractmethod
    def worth(self, point: Weights) -> Rational:
        """At most the expected value when each variable is chosen independently, with its weight."""

    @property
    def estimate(self) -> Rational:
        """The E of Section 4.1, with no greedy set. It is at most the optimum, and no mean is above it."""
        return max([self.best.worth, *(variable.mean for variable in self._problem.variables)])

    def bound(self) -> Rational:
        return self._tree.bound

    def proof(self) -> SubsetProof:
        return SubsetProof(tuple(self._tree.steps(self.bound())))

    def stages(self) -> Iterable[int]:
        return self.best.stages(self.bound(), self._run)

    def advance(self, value: Rational, run: Run) -> bool:
        tree, cutoff = self._tree, self.best.cutoff(value, run.epsilon)
        if tree.current is not None and self._climb is not None and tree.current.bound > cutoff:
            self._divide(tree.current, self._climb, cutoff)
        self._climb = None
        if tree.current is None:
            return False
        run.budget.check()
        run.budget.report(f"branching, {counted(tree.size, 'node')}", value, self.bound())
        if tree.current.bound <= cutoff:
            tree.close(tree.current)
        else:
            self._visit(tree.current, cutoff)
        return True

    @cached_property
    def _fixed(self) -> FixedPoint:
        return FixedPoint(self._problem, Precision(self._problem).near(ZERO), self._run.budget.check)

    @cached_property
    def _laws(self) -> dict[int, int]:
        return first_copies(self._problem)

    def _visit(self, task: Task, cutoff: Rational) -> None:
        node, budget = task.node, self._run.budget
        if node.slots in (0, len(node.free)):
            only = node.completed(node.free[: node.slots])
            self._close_at(task, Enumerate(), only, self._problem.value(only))
        elif node.slots == 1 and (not node.taken or len(node.free) <= 32):
            # With one slot left, the relaxation by single gains has no gap.
            bound, gains = marginal_bound(self._problem, node, budget.check)
            self._close_at(task, Marginal(), node.completed([node.free[gains.index(max(gains))]]), bound)
        else:
            self._tree.reserve(budget, table_bytes(self._problem, node, self._fixed.bits))
            self._climb = climb = self._ascend(task, cutoff)
            if task.bound > cutoff:
                shares = packed(node, climb.highest, self._laws).point
                point = dict.fromkeys(node.taken, ONE)
                point.update((j, Rational(s, WHOLE)) for j, s in zip(node.free, shares, strict=True) if s)
                self.best.offer(point, self.worth(point), whole=False)

    def _close_at(self, task: Task, step: Step, only: Subset, value: Rational) -> None:
        task.findings.learn(step, value)
        self.best.offer(dict.fromkeys(only.subset, ONE), value, whole=True)
        self._tree.close(task)

    def _ascend(self, task: Task, cutoff: Rational) -> Climb:
        climb = Climb(self._relax(self._fixed, task.node), task.start, task.node.slots)
        while True:
            plane = climb.lowest.plane
            step = Tangent(self._fixed.bits, tuple(climb.lowest.point), climb.bands)
            task.findings.learn(step, plane.height * plane.unit)
            near = climb.highest.value >= (1 - _SLACK * self._run.epsilon) * plane.height
            if task.bound <= cutoff or climb.ended or near:
                return climb
            self._run.budget.check()
            climb.advance()

    def _divide(self, task: Task, climb: Climb, cutoff: Rational) -> None:
        """Decide the variables that every set above the cutoff agrees on, or else branch on one."""
        node, highest = task.node, packed(task.node, climb.highest, self._laws)
        narrow, discarded = narrowing(node, climb.lowest, self._fixed.bits, cutoff, climb.bands)
        steps: tuple[Step, ...] = ()
        nodes = [node]
        if narrow.take or narrow.drop:
            steps, nodes = (narrow,), children(node, narrow)
        if nodes and 0 < nodes[0].slots < len(nodes[0].free):
            left = nodes[0]
            if climb.loose_on_sets(cutoff):
                pivot = heaviest(self._problem, node, highest, left.free)
            else:
                pivot = most_fractional(self._problem, node, highest, left.free)
            branch = branching(self._problem, left, pivot)
            steps, nodes = (*steps, branch), children(left, branch)
        self._tree.split(task, steps, nodes, highest.point, discarded)
