"""Two sources of guesses: the grid, as a tree that an LP prunes, and the trace given to `--guess`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import nlargest
from itertools import islice
from math import prod

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimViolation, Ledger
from exactstoch.core.run import Run
from exactstoch.errors import InputError, InvalidProof, LimitReached
from exactstoch.guessing.audit import given
from exactstoch.guessing.parameters import end_to_end
from exactstoch.santa.lemmas import promises_enough
from exactstoch.santa.paper import (
    Fractional,
    Guess,
    Types,
    Vertex,
    classify,
    indicator,
    ladder,
    quota_for,
    read_guess,
    within_capacities,
)
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.scheme.draws import NO_LUCK, checked_draws, from_solution, require_guess
from exactstoch.santa.scheme.from_point import from_relaxation, nearest_point, relaxation_totals
from exactstoch.santa.scheme.program import BlockProgram, Total, solve_classes
from exactstoch.santa.scheme.trace import (
    SantaSteps,
    Trace,
    read_quotas,
    require_same_instance,
    stated_solution,
    stated_types,
)
from exactstoch.santa.search.goal import Goal
from exactstoch.santa.search.tree import Tree
from exactstoch.santa.search.units import unit_choices

# With more jobs than this in the mean class, one column for a class beats one for each job.
_TINY_CLASS = 4
_MOST_REDRAWS = 16


def grid_size(types: Types) -> int:
    """The number of guesses in `paper.grid`, where no count passes its class's size or a capacity."""
    problem, few = types.problem, types.parameters.few
    factors: Counter[int] = Counter()
    for t, jobs in enumerate(types.classes):
        for i, dimensions in enumerate(problem.active_dimensions):
            most = min(len(jobs), problem.capacities[i])
            factors[min(most, few) + 1 + len(list(ladder(types.parameters, most)))] += 1
            levels = floor(min(most * types.parameters.delta, ONE) / types.step) + 1
            if levels > 1:
                factors[levels] += sum(types.is_small((i, t), d) for d in dimensions)
    return prod(factor**times for factor, times in factors.items())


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
        relaxation = relaxation_totals(problem)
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


def given_draws(
    problem: SantaClaus, violation: Rational, delta: Rational | None, run: Run
) -> Iterator[Trace]:
    """Draws for the Santa Claus instance that another scheme made of the guess in `run.guess`.

    They repeat that trace's own steps if those fit this instance. Otherwise a Santa Claus guess is sought.
    """
    steps = given(run, "santa", SantaSteps)
    if steps is not None and delta is not None:
        draws = repeated_draws(problem, violation, delta, steps, run)
        if (first := next(draws, None)) is not None:
            yield first
            yield from draws
            return
    if steps is not None:
        run.budget.announce("the trace's Santa Claus steps do not fit this run, so they are made afresh")
    if delta is not None and not classify(problem, violation, delta=delta, budget=run.budget).calibrated:
        if (point := nearest_point(problem, violation, run.budget)) is not None:
            yield from from_relaxation(problem, violation, delta, run, point=point)
    elif (found := exhaustive(problem, violation, run, delta=delta)) is not None:
        yield found


def repeated_draws(
    problem: SantaClaus, violation: Rational, delta: Rational, steps: SantaSteps, run: Run
) -> Iterator[Trace]:
    """Draws from the guess in `steps`, or none unless those steps fit the instance.

    The first one yielded is the one at which they ended, so the same seed gives the same solution.
    """
    if (fitting := _fitting(problem, violation, delta, steps)) is None:
        return
    types, guess, known = fitting
    if (solved := solve_classes(types, guess, run.budget, known)) is not None:
        y, stood_in = solved
        draws = (replace(trace, stood_in=stood_in) for trace in checked_draws(types, guess, y, run))
        earlier = list(islice(draws, max(len(steps.draws), 1)))
        yield replace(earlier[-1], draws=tuple(trace.assignment for trace in earlier))
        yield from islice(draws, _MOST_REDRAWS)


def _fitting(
    problem: SantaClaus, violation: Rational, delta: Rational, steps: SantaSteps
) -> tuple[Types, Guess, Fractional] | None:
    try:
        require_same_instance(problem, steps)
        types, guess = stated_types(problem, violation, delta, steps.classes), read_quotas(steps.guess)
        require_guess(types, guess)
        known = stated_solution(types, guess, steps, Ledger())
    except (InputError, InvalidProof, ClaimViolation):
        return None
    return (types, guess, known) if within_capacities(types, guess) else None
