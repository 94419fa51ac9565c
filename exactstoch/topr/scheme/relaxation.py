"""Lemma 6.5: the linear program that bounds Top-r."""

from bisect import bisect_left
from heapq import nlargest

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import InternalError
from exactstoch.lp.problem.model import Model
from exactstoch.lp.search.simplex import Basis, Optimal, Place, maximise
from exactstoch.topr.lemmas.objects import Relaxation
from exactstoch.topr.problem import TopR

_BYTES_PER_ATOM = 4000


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
    return Relaxation(ending.point[:n], y, ending.value, problem)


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
