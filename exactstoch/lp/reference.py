"""The plain definition, by Fourier-Motzkin elimination. Its cost is doubly exponential in the columns."""

from typing import Literal, TypeAlias

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.lp.problem import LinearProgram

# (a_0, ..., a_k, b) stands for a . x <= b.
Inequality: TypeAlias = tuple[Rational, ...]


def optimum(problem: LinearProgram) -> Rational | Literal["infeasible", "unbounded"]:
    """Add a last variable t that is at most the objective, and eliminate all the others."""
    model, n = problem.model, len(problem.columns)
    system = {(*(-model.objective.get(j, ZERO) for j in range(n)), ONE, ZERO)}
    forms = [*({j: ONE} for j in range(n)), *model.rows]
    for form, (lower, upper) in zip(forms, (*model.column_bounds, *model.row_bounds), strict=True):
        for sign, bound in ((-1, lower), (1, upper)):
            if bound is not None:
                system.add((*(sign * form.get(j, ZERO) for j in range(n)), ZERO, sign * bound))
    for _ in range(n):
        system = _without_first_variable(system)
    if any(slope == 0 and bound < 0 for slope, bound in system):
        return "infeasible"
    ceilings = [bound / slope for slope, bound in system if slope]
    return problem.sign * min(ceilings) + problem.offset if ceilings else "unbounded"


def _without_first_variable(system: set[Inequality]) -> set[Inequality]:
    above = [tuple(a / row[0] for a in row[1:]) for row in system if row[0] > 0]
    below = [tuple(a / -row[0] for a in row[1:]) for row in system if row[0] < 0]
    sums = {tuple(a + b for a, b in zip(one, other, strict=True)) for one in above for other in below}
    return sums | {row[1:] for row in system if row[0] == 0}
