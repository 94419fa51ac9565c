"""Section 6.2 for large r (Lemma 6.5): solve a linear program, and round it with independent coins.

M(S) is the expected sum of the r largest values of a set S. In the program, x[i] stands for the chance that
variable i is chosen, and y[i][j] for the chance that it is chosen, has its j-th value, and is kept:

    maximise   the sum of y[i][j] times that value,
    such that  the x add up to at most k, the y add up to at most r,
               0 <= x[i] <= 1, and 0 <= y[i][j] <= x[i] times the probability of that value.

Its optimum, LP, is at least the best M. A *draw* holds each variable i with the chance (1 - eps) x[i], and
the algorithm draws until one has at most k variables and is worth (1 - 2 eps) LP. Nothing is guessed. The
proofs are in docs/schemes/top-r.md.

Examples
--------
>>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
>>> paper_algorithm(problem, Rational(1, 20), Run()).subset.subset
(0, 1)

References
----------
D. Segev and S. Singla, "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping
Problems", arXiv:2007.13121, Section 6.2. The errata are in docs/errata.md.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import nlargest
from itertools import islice

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.errors import InternalError
from exactstoch.guessing.parameters import end_to_end
from exactstoch.lp.problem.model import Model
from exactstoch.lp.search.simplex import Basis, Optimal, Place, maximise
from exactstoch.probemax.problem import Subset, probed
from exactstoch.topr.problem import TopR, expected_top_sum

# Large r loses at most LARGE_LOSS * eps of the LP's value.
LARGE_LOSS = 2
# The draws that exceed k cost at most OVERFLOW_LOSS / (eps r) of the LP's value.
OVERFLOW_LOSS = Rational(1, 10)
# Where r is large, a draw succeeds with probability 1/20 or more, so this many fail with less than 2^-100.
MOST_DRAWS = 1400
_BYTES_PER_ATOM = 4000


def large_eps(epsilon: Number) -> Rational:
    """The coarsest 1/q at which rounding the LP loses at most epsilon, if r is large."""
    return Rational(1, ceil(LARGE_LOSS / end_to_end(epsilon)))


def is_large(r: int, eps: Rational) -> bool:
    """Whether rounding the LP is sure to lose at most 2 eps, which is when r > 1 / (2 eps)^3.

    That is the paper's r > 1 / eps^3, with the whole loss in the place of its eps.
    """
    return r * (LARGE_LOSS * eps) ** 3 > 1


# The linear program.


@dataclass(frozen=True)
class Relaxation:
    """A solution of Lemma 6.5's LP for `problem`. `y[i][j]` belongs to the j-th value of variable i."""

    x: tuple[Rational, ...]
    y: tuple[tuple[Rational, ...], ...]
    value: Rational
    problem: TopR | None = field(default=None, compare=False, repr=False)

    @cached_property
    def optimum(self) -> Rational:
        """The greatest value of the problem's LP, or this point's value if it names no problem."""
        return self.value if self.problem is None else solve_relaxation(self.problem).value


def linear_program(problem: TopR) -> Model:
    """The columns are the x and then a y for each atom. The rows are y <= p x and then the two sums."""
    n = len(problem.variables)
    atoms = dict(
        enumerate(((i, *atom) for i, x in enumerate(problem.variables) for atom in x.atoms), start=n)
    )
    links = [{y: ONE, i: -mass} for y, (i, _, mass) in atoms.items()]
    return Model(
        column_bounds=[*[(ZERO, ONE)] * n, *[(ZERO, None)] * len(atoms)],
        rows=[*links, dict.fromkeys(range(n), ONE), dict.fromkeys(atoms, ONE)],
        row_bounds=[*[(None, ZERO)] * len(atoms), (None, Rational(problem.k)), (None, Rational(problem.r))],
        objective={y: value for y, (_, value, _) in atoms.items()},
    )


def solve_relaxation(problem: TopR, budget: Budget | None = None) -> Relaxation:
    """An optimal vertex. Its value is at least OPT, and at most two of its x are fractional.

    Parameters
    ----------
    problem : TopR
    budget : Budget, optional

    Returns
    -------
    Relaxation

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> relaxation = solve_relaxation(problem)
    >>> print(relaxation.value, *relaxation.x)
    6 1 1 0
    """
    budget = budget or Budget()
    budget.reserve(_BYTES_PER_ATOM * sum(len(variable.values) for variable in problem.variables))
    ending = maximise(linear_program(problem), start=_start(problem), budget=budget)
    if not isinstance(ending, Optimal):
        raise InternalError("the Top-r relaxation is feasible and bounded, yet the simplex found no optimum")
    n = len(problem.variables)
    taken = iter(ending.point[n:])
    y = tuple(tuple(next(taken) for _ in variable.values) for variable in problem.variables)
    relaxation = Relaxation(ending.point[:n], y, ending.value, problem)
    # It is known by construction. For a copy with any change, the LP is solved afresh.
    vars(relaxation)["optimum"] = ending.value
    return relaxation


def _start(problem: TopR) -> Basis:
    """A basis near the optimum, read off the level t that minimises r t + the k largest E[(X - t)+]."""
    variables = problem.variables
    levels = sorted({ZERO, *(value for variable in variables for value in variable.values)})

    def dual(at: int) -> Rational:
        excesses = (variable.excess(levels[at]) for variable in variables)
        return sum(nlargest(problem.k, excesses), problem.r * levels[at])

    level = levels[bisect_left(range(len(levels) - 1), True, key=lambda at: dual(at + 1) >= dual(at))]
    best = set(nlargest(problem.k, range(len(variables)), key=lambda i: variables[i].excess(level)))
    taken = [value > level for variable in variables for value in variable.values]
    columns: list[Place] = ["upper" if i in best else "lower" for i in range(len(variables))]
    columns += ["basic" if above else "lower" for above in taken]
    return Basis(tuple(columns), tuple("upper" if above else "basic" for above in taken))


# The rounding.


@dataclass(frozen=True)
class LargeTrace:
    """One run of Lemma 6.5's algorithm. `subset`, worth `value`, is the best of the feasible draws."""

    relaxation: Relaxation
    draws: tuple[Subset, ...]
    subset: Subset
    value: Rational


def independent_draws(chances: Sequence[Rational], seed: int) -> Iterator[Subset]:
    """Sets without end, each holding variable i with probability `chances[i]`, whatever their size."""
    coins = Coins(seed, "top-r")
    while True:
        yield Subset(tuple(i for i, chance in enumerate(chances) if coins.flip(chance)))


def redraw(
    problem: TopR, relaxation: Relaxation, draws: Iterable[Subset], eps: Rational, budget: Budget
) -> LargeTrace:
    """Take draws up to the first that has at most k variables and is worth (1 - 2 eps) LP."""
    taken, best, value = [], Subset(()), ZERO
    for drawn in islice(draws, MOST_DRAWS):
        budget.check()
        taken.append(drawn)
        if len(drawn.subset) > problem.k:
            continue
        if (worth := expected_top_sum(probed(problem, drawn), problem.r, budget.check)) >= value:
            best, value = drawn, worth
            if value >= (1 - LARGE_LOSS * eps) * relaxation.value:
                break
    return LargeTrace(relaxation, tuple(taken), best, value)


def paper_algorithm(problem: TopR, eps: Rational, run: Run) -> LargeTrace:
    """The run that gives a feasible `subset`, worth at least (1 - 2 eps) LP if r > 1 / (2 eps)^3."""
    # The lemmas speak of the objects above, so they load after them.
    from exactstoch.topr import lemmas_large_r as lemmas

    relaxation = solve_relaxation(problem, run.budget)
    chances = [(1 - eps) * x for x in relaxation.x]
    lemmas.before_drawing(run.ledger, problem, relaxation, eps, chances)
    trace = redraw(problem, relaxation, independent_draws(chances, run.seed), eps, run.budget)
    lemmas.after_drawing(run.ledger, problem, trace, eps)
    return trace
