"""The Santa Claus instance of a guess, and the set that its assignment gives."""

from bisect import bisect_right
from collections.abc import Sequence

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Subset
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from exactstoch.santa.scheme.trace import Trace
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.objects import Grid, Guess, Pool, SmallTrace
from exactstoch.topr.lemmas.pooled import Split, covers_split, pooled_cover
from exactstoch.topr.problem import TopR

NO_POOL = Pool({}, ZERO)

# A job's loads share their numbers, so each costs little more than its pointer.
_BYTES_PER_LOAD = 24
_BYTES_PER_VECTOR = 200


def santa_instance(
    problem: TopR, grid: Grid, guess: Guess, budget: Budget | None = None, *, pool: Pool | None = None
) -> SantaClaus:
    """A job for each variable, a machine of capacity 1 for each profile, and a last one for the pool.

    A machine's dimensions are the excess, and P(X >= v) at each positive level v of its guess. These
    add up as they are, so the loads need no logarithm.

    Parameters
    ----------
    problem : TopR
    grid : Grid
    guess : sequence of Profile
    budget : Budget, optional
    pool : Pool, optional
        The sums for the variables that `guess` has no profile for.

    Returns
    -------
    SantaClaus

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> guess = read_guess(problem, grid, Subset([0, 1]))
    >>> santa_instance(problem, grid, guess).capacities
    (1, 1)
    """
    budget = budget or Budget()
    demands = [Pool.of([single]) for single in guess] + ([] if pool is None else [pool])
    capacities = [1] * len(guess) + ([] if pool is None else [max(grid.k - len(guess), 0)])
    levels = [sorted(demand.tails) for demand in demands]
    width = max(map(len, levels), default=0) + 1
    budget.reserve(len(problem.variables) * len(demands) * (_BYTES_PER_VECTOR + _BYTES_PER_LOAD * width))
    jobs = []
    for variable in problem.variables:
        budget.check()
        profile = grid.profile(variable)
        tails = [(value, profile.law.tail(value)) for value in profile.law.values]
        jobs.append(Job([_figures(profile.excess, tails, own, width) for own in levels]))
    vectors = (
        _figures(d.excess, sorted(d.tails.items()), own, width)
        for d, own in zip(demands, levels, strict=True)
    )
    return SantaClaus(map(Machine, capacities, vectors), jobs)


def split_of(problem: TopR, guess: Guess, assignment: Assignment) -> Split:
    """The variables on each machine. An empty machine of capacity 1 holds the constant 0."""
    placed = list(zip(assignment.assignment, problem.variables, strict=True))
    on_machine = dict(placed)
    singles = [on_machine.get(i) or Distribution({0: 1}) for i in range(len(guess))]
    return Split(singles, [variable for i, variable in placed if i == len(guess)])


def finish(
    problem: TopR, grid: Grid, guess: Guess, pool: Pool | None, solved: Trace, ledger: Ledger
) -> SmallTrace:
    """The set of a Santa Claus run, with the claims about it that need no reference."""
    chosen, statement = split_of(problem, guess, solved.assignment), "the set covers the guess"
    if solved.types.problem.coverage(solved.assignment) >= 1 - grid.eps:
        covered = covers_split(grid, guess, pool or NO_POOL, chosen)
        ledger.holds("lemma-6.4", statement, covered, vacuous=not solved.types.problem.active)
    else:
        ledger.skip("lemma-6.4", statement)
    lemmas.lemma_6_4_discretisation(ledger, grid, chosen.variables)
    pooled_cover(ledger, grid, guess, pool or NO_POOL, chosen)
    subset = Subset(tuple(j for j, i in enumerate(solved.assignment.assignment) if i is not None))
    return SmallTrace(grid, guess, solved, subset, pool)


def _figures(
    excess: Rational, tails: Sequence[tuple[Rational, Rational]], levels: Sequence[Rational], width: int
) -> list[Rational]:
    """The excess, and then the tail at each of the rising `levels`, padded with zeros."""
    figures = [excess]
    for value, tail in tails:
        figures += [tail] * (bisect_right(levels, value) + 1 - len(figures))
    return figures + [ZERO] * (width - len(figures))
