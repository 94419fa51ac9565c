"""Sharing the work between the tree and the local search."""

from collections.abc import Iterator, Sequence

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.search.goal import Goal
from exactstoch.santa.search.local import Restarts
from exactstoch.santa.search.tree import Tree
from exactstoch.santa.search.units import unit_choices

_TREE_WORK_PER_LOCAL = 3
_HEAD_START = 1000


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
    coins, rows = Coins(run.seed, "santa search"), Rows(problem, units)
    tree, goal = Tree(rows, coins, run.budget), Goal(problem, rows, units, run.epsilon)
    for placement in _placements(tree, goal, coins, run.budget):
        if (solution := goal.accept(placement)) is not None:
            return found(problem, solution, run)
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


def _placements(tree: Tree, goal: Goal, coins: Coins, budget: Budget) -> Iterator[Sequence[int]]:
    """Candidates from both, until the tree ends. With many rows even the root is dear, so it comes second."""
    if tree.refuted_by_counts:
        return
    relaxation = tree.relaxation
    local = Restarts(goal, relaxation.scales, coins, budget)
    root_work = relaxation.pivot_work() * len(relaxation.scales)
    yield from local.improve(
        goal.rows.places, relaxation.keys, root_work // _TREE_WORK_PER_LOCAL - _HEAD_START
    )
    local = Restarts(goal, relaxation.scales, coins, budget)
    options: list[tuple[int, ...]] = []
    for placement in tree.walk():
        yield placement
        budget.report(f"{tree.nodes:,} nodes")
        options = options or list(tree.node.places)
        yield from local.improve(options, placement, relaxation.work // _TREE_WORK_PER_LOCAL - _HEAD_START)
