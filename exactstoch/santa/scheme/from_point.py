"""The four steps at a working delta, from a fractional point. No assignment is known, and no search runs."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.guessing.refining import FIRST_DELTA
from exactstoch.santa.paper import Fractional, Guess, Parameters, Types, classify, quota_for
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.scheme.counts import CountTree
from exactstoch.santa.scheme.draws import check_guess, checked_draws
from exactstoch.santa.scheme.program import BlockProgram, Total, solve_classes
from exactstoch.santa.scheme.trace import Trace

_STAGES = 12


def from_relaxation(
    problem: SantaClaus,
    epsilon: Rational,
    delta: Rational,
    run: Run,
    *,
    point: Fractional | None = None,
    branches: int = 4,
    draws: int = 4,
) -> Iterator[Trace]:
    """Run the scheme at any delta, on guesses that are read off a fractional point.

    Every assignment keeps the capacities. Above the delta of Claim 2.4 none is sure to meet the
    demands, so each draw is yielded, and the caller judges it.

    Parameters
    ----------
    problem, epsilon
        The instance, and the violation that sets the width of the segments, as in `classify`.
    delta
        The largest small share, as 1/k.
    run
        The seed, the budget and the ledger.
    point
        Weights by (machine, job) that use each job at most once and keep the capacities. By default
        it is a solution of the linear relaxation, and nothing is yielded if there is none.
    branches, draws
        How many ways of making the counts whole are tried, and how many draws each of them gets.

    Returns
    -------
    Iterator[Trace]
        One trace for each draw.

    Raises
    ------
    InputError
        If `point` is not of that form.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = SantaClaus([Machine(40, [380])], [Job([[9]]), Job([[10]])] * 50)
    >>> trace = next(from_relaxation(problem, Rational(1, 5), Rational(1, 10), Run()))
    >>> trace.fractional, trace.assignment.assignment.count(0)
    (100, 40)
    """
    point = linear_relaxation(problem, run.budget) if point is None else point
    if point is None:
        return
    types = classify(problem, epsilon, delta=delta, budget=run.budget)
    for leaf in islice(CountTree(types, point, run.budget).leaves(), branches):
        guess = _read_guess(types, leaf)
        check_guess(types, guess, leaf, run)
        solved = solve_classes(types, guess, run.budget, leaf)
        run.ledger.holds("lemma-2.2", "the LP is feasible", solved is not None, vacuous=not guess)
        if solved is not None:
            y, stood_in = solved
            settled = _settled(point, leaf, y)
            for trace in islice(checked_draws(types, guess, y, run, leaf), draws):
                yield replace(trace, stood_in=stood_in, settled=settled)


def refined_draws(problem: SantaClaus, violation: Rational, run: Run) -> Iterator[Trace]:
    """Draws at ever finer deltas, until the LP has no choice left. There are none if it is infeasible."""
    point = linear_relaxation(problem, run.budget)
    if point is None:
        return
    given = run.parameters.get("delta")
    for delta in [FIRST_DELTA / 2**stage for stage in range(_STAGES)] if given is None else [given]:
        alone = False
        for trace in from_relaxation(problem, violation, delta, run, point=point):
            alone = len(trace.types.classes) == len(problem.jobs)
            yield trace
        if alone:
            return


def linear_relaxation(problem: SantaClaus, budget: Budget, share: Rational = ONE) -> Fractional | None:
    """A fractional assignment that meets this share of each demand, or `None` if there is none."""
    if not problem.active:
        return {}
    # At delta = 1 every job is small, so all are of one class.
    types = Types(problem, Parameters(Rational(1, 2), ONE), (tuple(range(len(problem.jobs))),))
    machines = sorted({i for i, _ in problem.active})
    return BlockProgram(types, [0], machines, budget).solve(relaxation_totals(problem, share))


def nearest_point(problem: SantaClaus, violation: Rational, budget: Budget) -> Fractional | None:
    """A fractional assignment that misses the demands by little, or `None` if all miss them by far.

    A guess that is read off a fractional point may ask for a little more than any point has, because
    shares are cut off at 1. The shortfall allowed is doubled, from `violation`, for as long as it is below 1.
    """
    shortfall = ZERO
    while shortfall < 1:
        if (point := linear_relaxation(problem, budget, 1 - shortfall)) is not None:
            return point
        shortfall = 2 * shortfall or violation
    return None


def relaxation_totals(problem: SantaClaus, share: Rational = ONE) -> list[Total]:
    """Constraints (IV) and (III), for the machines that demand something."""
    machines = sorted({i for i, _ in problem.active})
    demands = [Total(i, None, d, lower=share) for i, d in problem.active]
    return demands + [Total(i, None, upper=Rational(problem.capacities[i])) for i in machines]


def _settled(point: Fractional, leaf: Fractional, y: Fractional) -> int:
    """The number of jobs that the point splits, that the leaf places whole, and that the LP leaves there."""
    split = {j for (_, j), weight in point.items() if 0 < weight < 1}
    still_open = {j for i, j in {*leaf, *y} if not leaf.get((i, j)) == y.get((i, j)) == 1}
    return len(split - still_open)


def _read_guess(types: Types, leaf: Fractional) -> Guess:
    """Step 2 allows any N-up from 1 - xi times the count to the count itself, which loses nothing."""
    return {
        vertex: replace(quota_for(types, vertex, portion), upper=floor(portion.count))
        for vertex, portion in types.portions(leaf).items()
    }
