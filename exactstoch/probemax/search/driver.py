"""Branch and bound over sets. ProbeTop-r runs the same search on planes of its own."""

from contextlib import suppress
from functools import cached_property, lru_cache, partial
from heapq import nlargest
from itertools import compress

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.probemax.problem import ProbeMax, Probing, Subset
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node, marginal_bound, threshold_bound, values_kept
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
from exactstoch.probemax.proof.tangent import Tangents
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
from exactstoch.probemax.search.incumbent import Incumbent
from exactstoch.probemax.search.sharpening import Schedule, Sharpen


def search(problem: ProbeMax, run: Run) -> Bracket[Subset, SubsetProof]:
    """A set and a proved bound, within `run.epsilon` of each other unless a limit comes first."""
    return branch_and_bound(problem, Tangents, run)


_CHEAPER_TO_ENUMERATE = 3
# With one slot left, single gains are exact.
_CHEAPER_TO_TRY_EACH = 32
# A plane within this many last places of the cutoff is taken for a tie, which rounding hides.
_ROUNDING_PLACES = 24
# Work is counted in atoms times r, and a unit takes about a microsecond or two.
_QUICK_WORK = 100_000
_CHECKER_WORK = 2_000_000


def branch_and_bound(
    problem: Probing, relax: Relax, run: Run, sharpen: Sharpen | None = None
) -> Bracket[Subset, SubsetProof]:
    """The best set found, with a bound that `Replay` accepts on the same planes."""
    root = Node.root(problem)
    sets = root.full_sets()
    if sets is None or len(sets) * _work(problem, root) > _QUICK_WORK:
        return Explorer(problem, relax, run, sharpen).explore()
    value, best = max(((problem.value(s), s) for s in sets), key=lambda pair: pair[0])
    return Bracket(best, value, value, SubsetProof((Enumerate(),)))


class Explorer:
    """One run of the search. It can be stopped between any two planes, and inside a long one."""

    def __init__(self, problem: Probing, relax: Relax, run: Run, sharpen: Sharpen | None = None) -> None:
        self._problem, self._relax, self._run = problem, relax, run
        self._sharpen, self._schedule = sharpen, Schedule()
        self._best = Incumbent(problem, run.epsilon)
        self._fixed = lru_cache(maxsize=1)(partial(FixedPoint, problem, poll=run.budget.check))
        self._tree = Tree(self._root())

    def explore(self) -> Bracket[Subset, SubsetProof]:
        tree, best, budget = self._tree, self._best, self._run.budget
        work, quickly_checked = 0, None
        with suppress(LimitReached):
            while (task := tree.current) is not None and not self._satisfied():
                budget.check()
                self._visit(task)
                work += _work(self._problem, task.node)
                if work <= _CHECKER_WORK or quickly_checked is None:
                    quickly_checked = tree.bound
                self._run.offer(self._problem, lambda: self._bracket(self._bound))
        if (
            quickly_checked is None
            or work <= _CHECKER_WORK
            or self._satisfied()
            or budget.limit == "time limit"
        ):
            return self._bracket(self._bound)
        # At other limits nothing has measured the check, so a large unfinished tree is cut back to its top.
        return self._bracket(max(best.value, quickly_checked))

    def _bracket(self, bound: Rational) -> Bracket[Subset, SubsetProof]:
        return Bracket(
            self._best.subset, self._best.value, bound, SubsetProof(tuple(self._tree.steps(bound)))
        )

    @cached_property
    def _precision(self) -> Precision:
        return Precision(self._problem)

    @cached_property
    def _laws(self) -> dict[int, int]:
        return first_copies(self._problem)

    @property
    def _bound(self) -> Rational:
        return max(self._best.value, self._tree.bound)

    def _satisfied(self) -> bool:
        return self._run.satisfied(self._best.value, self._bound)

    def _root(self) -> Task:
        """A first set and a first bound. These come even at a limit of 0, so they must be cheap."""
        problem, root, findings = self._problem, Node.root(self._problem), Findings()
        level = best_threshold(problem, root)
        bound, excesses = threshold_bound(problem, root, level)
        findings.learn(Threshold(level), bound)
        scores = [
            (excess, x.tail(level), x.mean) for excess, x in zip(excesses, problem.variables, strict=True)
        ]
        chosen = nlargest(root.slots, root.free, key=scores.__getitem__)
        quick = _work(problem, Node(tuple(chosen), (), 0)) <= _CHECKER_WORK // 10
        self._best.offer(root.completed(chosen if quick else chosen[: problem.r]))
        whole = set(chosen)
        return Task(root, findings, bound, [WHOLE * (j in whole) for j in root.free])

    def _visit(self, task: Task) -> None:
        node, best = task.node, self._best
        if task.bound > best.cutoff and (sets := node.full_sets(_CHEAPER_TO_ENUMERATE)) is not None:
            task.findings.learn(Enumerate(), max(map(best.offer, sets)))
        if task.bound > best.cutoff and node.slots == 1 and len(node.free) <= _CHEAPER_TO_TRY_EACH:
            self._bound_by_gains(task)
        if task.bound <= best.cutoff:
            self._tree.close(task)
            return
        bits = self._precision.near(best.value)
        self._reserve(table_bytes(self._problem, node, bits))
        climb = Climb(self._relax(self._fixed(bits), node), task.start, node.slots)
        if self._schedule.paying:
            self._learn(task, bits, climb)
        else:
            self._climb(task, bits, climb)
        if (
            self._sharpen
            and task.bound > best.cutoff
            and self._schedule.due(best.value, task.bound, node.slots)
        ):
            climb = self._sharpened(task, bits, climb, self._sharpen)
        if task.bound <= best.cutoff:
            self._tree.close(task)
        elif self._precision.near(best.value) > bits:
            # A better set calls for more places, so the task stays in hand for another visit.
            task.start[:] = climb.highest.point
        elif not self._satisfied():
            self._divide(task, bits, climb)

    def _reserve(self, tables: int) -> None:
        self._tree.reserve(self._run.budget, tables, self._best.size_bytes)

    def _sharpened(self, task: Task, bits: int, first: Climb, sharpen: Sharpen) -> Climb:
        """Climb again on the second relaxation. Returns the climb with the lower plane."""
        node, best = task.node, self._best
        tables = table_bytes(self._problem, node, bits)
        sharper = sharpen(self._fixed(bits), node, first, lambda more: self._reserve(2 * tables + more))
        if sharper.worth * first.lowest.plane.unit > best.value:
            best.offer(node.completed(compress(node.free, sharper.point)))
        second = Climb(sharper.relaxation, sharper.point, node.slots)
        self._climb(task, bits, second)
        lower = second.lowest.plane.height < first.lowest.plane.height
        self._schedule.record(paid=lower and sharper.is_new)
        return second if lower else first

    def _climb(self, task: Task, bits: int, climb: Climb) -> None:
        """Ascend until the node closes or clearly will not, and offer the sets met on the way."""
        node, best, budget = task.node, self._best, self._run.budget
        while True:
            self._learn(task, bits, climb)
            if task.bound <= best.cutoff:
                return
            if climb.ended or climb.round_over or climb.settled_above(best.cutoff):
                best.offer_rounded(node, packed(node, climb.highest, self._laws))
                budget.report(f"searching, {counted(self._tree.size, 'node')}", best.value, self._bound)
                if climb.ended or climb.settled_above(best.cutoff) or self._satisfied():
                    return
            budget.check()
            climb.advance()

    def _learn(self, task: Task, bits: int, climb: Climb) -> None:
        plane = climb.lowest.plane
        step = Tangent(bits, tuple(climb.lowest.point), climb.bands, climb.lowest.anchors)
        task.findings.learn(step, plane.height * plane.unit)

    def _divide(self, task: Task, bits: int, climb: Climb) -> None:
        node, cutoff, highest = task.node, self._best.cutoff, packed(task.node, climb.highest, self._laws)
        narrow, discarded = narrowing(node, climb.lowest, bits, cutoff, climb.bands)
        steps: tuple[Step, ...] = ()
        if narrow.take or narrow.drop:
            steps, [node] = (narrow,), children(node, narrow)
        tied = task.bound - cutoff <= self._precision.top / (1 << bits - _ROUNDING_PLACES)
        much_smaller = 8 * len(node.free) <= 7 * len(task.node.free) or node.slots in (0, len(node.free))
        if steps and (much_smaller or tied):
            self._tree.split(task, steps, [node], highest.point, discarded)
            return
        if tied:
            pivot = self._bound_by_gains(task)
        elif climb.loose_on_sets(cutoff):
            pivot = heaviest(self._problem, task.node, highest, node.free)
        else:
            pivot = most_fractional(self._problem, task.node, highest, node.free)
        if task.bound <= self._best.cutoff:
            self._tree.close(task)
            return
        branch = branching(self._problem, node, pivot)
        self._tree.split(task, (*steps, branch), children(node, branch), highest.point, discarded)

    def _bound_by_gains(self, task: Task) -> int:
        """Bound the node in exact arithmetic. Returns the last of the best variables, to branch on."""
        node = task.node
        bound, gains = marginal_bound(self._problem, node, self._run.budget.check)
        task.findings.learn(Marginal(), bound)
        self._best.offer_best(node, gains)
        return node.free[nlargest(node.slots, range(len(gains)), key=gains.__getitem__)[-1]]


def _work(problem: Probing, node: Node) -> int:
    """Roughly what it costs to value a set of the node, or to compute one of its planes."""
    atoms = sum(len(problem.variables[j].values) for j in node.taken + node.free)
    return atoms * (3 * values_kept(problem) - 2)
