"""Sharing the work between the two trees and the local search."""

from collections.abc import Generator, Iterator, Sequence
from typing import TYPE_CHECKING

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.search.covers.sizes import share
from exactstoch.santa.search.goal import Goal
from exactstoch.santa.search.local import Restarts
from exactstoch.santa.search.tree import Tree
from exactstoch.santa.search.units import unit_choices

if TYPE_CHECKING:
    from exactstoch.santa.search.covers.tree import CoverTree

_TREE_WORK_PER_LOCAL = 3
_COVER_WORK_PER_LOCAL = 8
_HEAD_START = 1000
# Most instances end sooner, with a proof by the simpler rules and without loading numpy.
_WORK_BEFORE_COVERS = 200_000


def search(problem: SantaClaus, run: Run) -> Outcome[Assignment, SantaProof]:
    """An assignment that meets every demand to 1 - epsilon, or a proof that none meets them in full."""
    if not problem.active:
        return found(problem, Assignment((None,) * len(problem.jobs)), run)
    try:
        run.budget.check()
        for units in unit_choices(problem, run.epsilon):
            if (outcome := _decide(problem, units, run)) is not None:
                return outcome
    except LimitReached:
        return undecided(run, Details(stopped=run.budget.limit))
    return undecided(run, Details(stopped="the loads are too finely divided to be counted exactly"))


def _decide(
    problem: SantaClaus, units: tuple[Rational, ...], run: Run
) -> Outcome[Assignment, SantaProof] | None:
    """`None` if these units round so much that their rows have a solution that the instance lacks."""
    goal = Goal(problem, Rows(problem, units), units, run.epsilon)
    searches = _Searches(goal, Coins(run.seed, "santa search"), run.budget)
    for placement in searches.placements():
        if (solution := goal.accept(placement)) is not None:
            return found(problem, solution, run)
    tree = searches.ended
    if not tree.is_proof:
        return None
    return Outcome(status="infeasible", proof=SantaProof(units, tuple(tree.steps)), epsilon=run.epsilon)


def found(problem: SantaClaus, solution: Assignment, run: Run) -> Outcome[Assignment, SantaProof]:
    return Outcome(
        status="feasible" if problem.coverage(solution) == 1 else "approximate",
        solution=solution,
        proof=SantaProof(),
        epsilon=run.epsilon,
    )


def undecided(run: Run, details: Details) -> Outcome[Assignment, SantaProof]:
    return Outcome(status="undecided", proof=SantaProof(), epsilon=run.epsilon, details=details)


class _Searches:
    """The tree, the local search, and the tree of covers once the others have shown the instance hard."""

    def __init__(self, goal: Goal, coins: Coins, budget: Budget) -> None:
        self._goal, self._coins, self._budget = goal, coins, budget
        self._tree = Tree(goal.rows, coins, budget)
        self._share = share(goal.rows, budget)
        self._covers: CoverTree | None = None
        self._cover_walk: Iterator[list[int] | None] = iter(())
        self.ended: Tree | CoverTree = self._tree

    def placements(self) -> Iterator[Sequence[int]]:
        """Candidates from all, until a tree has `ended`. A root with many rows is dear, so it comes last."""
        tree, goal = self._tree, self._goal
        if tree.refuted_by_counts:
            return
        relaxation = tree.relaxation
        local = Restarts(goal, relaxation.scales, self._coins, self._budget)
        root_work = relaxation.pivot_work() * len(relaxation.scales)
        yield from local.improve(
            goal.rows.places, relaxation.keys, root_work // _TREE_WORK_PER_LOCAL - _HEAD_START
        )
        if (yield from self._by_covers(root_work)):
            return
        local = Restarts(goal, relaxation.scales, self._coins, self._budget)
        options: list[tuple[int, ...]] = []
        for placement in tree.walk():
            yield placement
            self._report()
            options = options or list(tree.node.places)
            local_work = relaxation.work // _TREE_WORK_PER_LOCAL - _HEAD_START
            local_work += self._covers.work // _COVER_WORK_PER_LOCAL if self._covers else 0
            yield from local.improve(options, placement, local_work)
            if (yield from self._by_covers(relaxation.work)):
                return

    def _by_covers(self, tree_work: int) -> Generator[Sequence[int], None, bool]:
        """Let the tree of covers catch up with this much work of the other. True if it has ended.

        Once it is overwhelmed, it gets no more work than the other.
        """
        allowed = self._share * (tree_work - _WORK_BEFORE_COVERS)
        if allowed <= 0:
            return False
        if self._covers is None:
            from exactstoch.santa.search.covers.tree import CoverTree

            self._covers = CoverTree(self._goal.rows, self._tree.root_prices, self._coins, self._budget)
            self._cover_walk = self._covers.walk()
        while self._covers.work * (self._share if self._covers.overwhelmed else 1) < allowed:
            try:
                placement = next(self._cover_walk)
            except StopIteration:
                self.ended = self._covers
                return True
            if placement is not None:
                yield placement
                self._report()
        return False

    def _report(self) -> None:
        self._budget.report(f"{self._tree.nodes + (self._covers.nodes if self._covers else 0):,} nodes")
