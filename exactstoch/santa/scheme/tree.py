"""The grid of guesses as a tree, pruned by LP infeasibility."""

from collections.abc import Iterator, Sequence
from heapq import nlargest

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.guessing.parameters import end_to_end
from exactstoch.santa.lemmas import promises_enough
from exactstoch.santa.lemmas.objects import Fractional, Trace, Types, Vertex, indicator
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.scheme.blocks import BlockProgram, Total
from exactstoch.santa.scheme.classes import classify
from exactstoch.santa.scheme.guesses import quota_for, read_guess
from exactstoch.santa.scheme.runs import NO_LUCK, from_solution
from exactstoch.santa.scheme.working import relaxed_totals
from exactstoch.santa.search.goal import Goal
from exactstoch.santa.search.tree import Tree
from exactstoch.santa.search.units import unit_choices

# With more jobs than this in the mean class, one column for a class beats one for each job.
_TINY_CLASS = 4


def exhaustive(
    problem: SantaClaus, epsilon: Rational, run: Run, *, delta: Rational | None = None
) -> Trace | None:
    """An assignment that meets every demand to 1 - epsilon, or `None` if the instance is infeasible.

    It needs no known solution. An instance that misses its demands narrowly may get either answer.

    Parameters
    ----------
    problem, epsilon, delta
        As in `classify`.
    run : Run
        The seed, the budget and the ledger. Its epsilon is not used.

    Returns
    -------
    Trace or None

    Raises
    ------
    LimitReached
        If the budget ends, or `delta` is so large that no draw meets the demands.

    Examples
    --------
    >>> jobs = [Job([[1]]), Job([[9]]), Job([[2]])]
    >>> exhaustive(SantaClaus([Machine(1, [9])], jobs), Rational(1, 5), Run()).assignment.assignment
    (None, 0, None)
    >>> exhaustive(SantaClaus([Machine(1, [20])], jobs), Rational(1, 5), Run()) is None
    True
    """
    end_to_end(epsilon)
    if _starved(problem):
        return None
    return GuessTree(classify(problem, epsilon, delta=delta, budget=run.budget)).explore(run)


class GuessTree:
    """A node is a partial guess: ranges for some of the counts N_it.

    If (II) to (IV) have no fractional solution within the ranges, no guess below the node describes
    a feasible assignment. If they have one whose counts the grid can describe, its guess serves as
    well as that of an assignment, so small loads need no branching. Otherwise one range is split.
    """

    def __init__(self, types: Types) -> None:
        self.types = types
        self.tried = 0

    def explore(self, run: Run) -> Trace | None:
        """Like `exhaustive`. Afterwards `tried` is the number of partial guesses visited."""
        unlucky = False
        for reference in self._by_jobs(run) if _tiny_classes(self.types) else self._by_ranges(run):
            if (trace := from_solution(self.types, reference, run)) is not None:
                return trace
            unlucky = True
        if unlucky:
            raise LimitReached(NO_LUCK)
        return None

    def _by_ranges(self, run: Run) -> Iterator[Fractional]:
        """The LP solution at each leaf."""
        problem = self.types.problem
        machines = sorted({i for i, _ in problem.active})
        program = BlockProgram(self.types, range(len(self.types.classes)), machines, run.budget)
        relaxation = relaxed_totals(problem)
        pending: list[Sequence[Total]] = [[]]
        while pending:
            ranges = pending.pop()
            self._visit(self.tried + 1, run)
            y = program.solve([*relaxation, *ranges])
            if y is None:
                continue
            if unsettled := self._unsettled(y):
                pending += [[*ranges, half] for half in _halves(unsettled)]
            else:
                yield y

    def _by_jobs(self, run: Run) -> Iterator[Fractional]:
        """Where classes are tiny, counts are settled job by job, on the much quicker simplex of the search.

        The rounded LP solution of a node is tried if its guess promises enough. The units are fine
        enough for that of any leaf to do so, unless the rows would grow too long.
        """
        problem, parameters = self.types.problem, self.types.parameters
        units = next(unit_choices(problem, parameters.eps**2))
        rows = Rows(problem, units)
        tree = Tree(rows, Coins(run.seed, "santa guesses"), run.budget)
        goal = Goal(problem, rows, units, parameters.violation)
        for placement in tree.walk():
            self._visit(tree.nodes, run)
            solution = goal.accept(placement)
            if solution is not None and promises_enough(self.types, read_guess(self.types, solution)):
                yield indicator(solution)
        self._visit(max(tree.nodes, 1), run)
        if not tree.is_proof:
            yield from self._by_ranges(run)

    def _visit(self, tried: int, run: Run) -> None:
        self.tried = tried
        run.budget.report(f"{tried:,} partial guesses tried")

    def _unsettled(self, y: Fractional) -> dict[Vertex, Rational]:
        """The counts of `y` that no guess describes."""
        few, xi = self.types.parameters.few, self.types.parameters.xi
        counts = {}
        for vertex, portion in self.types.portions(y).items():
            count, upper = portion.count, quota_for(self.types, vertex, portion).upper
            if upper < (count if upper <= few else (1 - xi) * count):
                counts[vertex] = count
        return counts


def _tiny_classes(types: Types) -> bool:
    return bool(types.problem.active) and len(types.problem.jobs) <= _TINY_CLASS * len(types.classes)


def _halves(counts: dict[Vertex, Rational]) -> list[Total]:
    """The two sides of the most fractional count, with the nearer side last."""
    (i, t), count = min(counts.items(), key=lambda item: abs(2 * (item[1] % 1) - 1))
    below, above = Total(i, t, upper=Rational(floor(count))), Total(i, t, lower=Rational(floor(count) + 1))
    return [below, above] if 2 * (count % 1) >= 1 else [above, below]


def _starved(problem: SantaClaus) -> bool:
    """Whether a machine misses a demand with its own pick of jobs, which makes the root's LP infeasible."""
    return any(
        sum(nlargest(problem.capacities[i], (job.loads[i][d] for job in problem.jobs)), ZERO)
        < problem.machines[i].demand[d]
        for i, d in problem.active
    )
