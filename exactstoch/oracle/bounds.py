"""The value of a solution on any laws."""

from typing import Any, TypeVar

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.problem import Problem
from exactstoch.core.run import Run
from exactstoch.errors import InputError
from exactstoch.kinds import checker_of
from exactstoch.oracle import options

S = TypeVar("S")


def value_bounds(
    problem: Problem[S, Rational], solution: S, *, epsilon: Number | float = "1e-6"
) -> Enclosure:
    """An enclosure of a solution's expected value, whatever the laws of the variables.

    Parameters
    ----------
    problem : a problem on variables
    solution : a solution of that problem
    epsilon : number
        The width to aim at, as a share of the value. With finite laws alone the width is 0, unless the
        best rule for a random order has too many copies to be valued exactly.

    Returns
    -------
    Enclosure
        A pair with low <= value <= high.

    Raises
    ------
    InfeasibleSolution
        If the solution breaks a rule of the problem.
    InputError
        If the solution is of another problem's type, or holds a level that is not a finite number.
        Also if `epsilon` is out of range, or the problem's solutions have no value.

    Examples
    --------
    >>> from exactstoch import ProbeMax, Subset
    >>> from exactstoch.laws import Exponential
    >>> low, high = value_bounds(ProbeMax([Exponential(1)] * 2, 2), Subset([0, 1]))
    >>> low <= Rational(3, 2) <= high
    True
    """
    instance: Any = problem
    checker: Any = checker_of(problem)
    wanted = checker.solution_type
    if not hasattr(problem, "value"):
        raise InputError(f"a solution of {problem.problem_name} has no value; judge it with check")
    if not isinstance(solution, wanted):
        raise InputError(f"a solution here has the type {wanted.__name__}, not {type(solution).__name__}")
    run = Run(epsilon=options.epsilon_for(problem, epsilon))
    if problem._is_finite:
        if hasattr(checker, "rounded_worth") and (rounded := checker.rounded_worth(problem, solution)):
            return Enclosure(*rounded)
        value = instance.value(solution)
        return Enclosure(value, value)
    bounds: Enclosure = checker.value_bounds(instance, solution, run)
    return bounds
