"""The grid of guesses as a tree, pruned by LP infeasibility."""

from collections.abc import Sequence
from heapq import nlargest

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.scheme.blocks import BlockProgram, Total
from exactstoch.santa.scheme.classes import classify
from exactstoch.santa.scheme.guesses import quota_for
from exactstoch.santa.scheme.runs import MOST_DRAWS, from_solution
from exactstoch.santa.trace import Fractional, Trace, Types, Vertex


def exhaustive(
    problem: SantaClaus, epsilon: Rational, run: Run, *, delta: Rational | None = None
) -> Trace | None:
    """An assignment that meets every demand to 1 - epsilon, or `None` if the instance is infeasible.

    It needs no known solution, and `run.epsilon` is not used. Raises `LimitReached` if the budget
    ends or `delta` is too large to succeed.
    """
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
        problem = self.types.problem
        machines = sorted({i for i, _ in problem.active})
        program = BlockProgram(self.types, range(len(self.types.classes)), machines, run.budget)
        relaxation = [Total(i, None, d, lower=ONE) for i, d in problem.active]
        relaxation += [Total(i, None, upper=Rational(problem.capacities[i])) for i in machines]
        pending: list[Sequence[Total]] = [[]]
        unlucky = False
        while pending:
            ranges = pending.pop()
            self.tried += 1
            run.budget.report(f"{self.tried:,} partial guesses tried")
            y = program.solve([*relaxation, *ranges])
            if y is None:
                continue
            if unsettled := self._unsettled(y):
                pending += [[*ranges, half] for half in _halves(unsettled)]
            elif (trace := from_solution(self.types, y, run)) is not None:
                return trace
            else:
                unlucky = True
        if unlucky:
            raise LimitReached(f"none of {MOST_DRAWS} draws met the demands")
        return None

    def _unsettled(self, y: Fractional) -> dict[Vertex, Rational]:
        """The counts of `y` that no guess describes."""
        few, xi = self.types.parameters.few, self.types.parameters.xi
        counts = {}
        for vertex, portion in self.types.portions(y).items():
            count, upper = portion.count, quota_for(self.types, vertex, portion).upper
            if upper < (count if upper <= few else (1 - xi) * count):
                counts[vertex] = count
        return counts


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
