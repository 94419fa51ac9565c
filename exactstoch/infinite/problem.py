"""An instance with any laws, and the finite instances that stand in for it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol, cast

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.problem import ProblemName
from exactstoch.distribution import Distribution, Law
from exactstoch.laws.identity import name_of


class Instance(Protocol):
    """Any of the problems on variables."""

    @property
    def problem_name(self) -> ProblemName: ...
    @property
    def variables(self) -> tuple[Law, ...]: ...


def costs_of(problem: Instance) -> tuple[Rational, ...]:
    return getattr(problem, "costs", (ZERO,) * len(problem.variables))


def with_variables(problem: Instance, variables: Iterable[Law], costs: Sequence[Rational] = ()) -> Any:
    """The same problem on other variables. Where the problem has costs, any given replace them."""
    priced = {"costs": costs} if costs and hasattr(problem, "costs") else {}
    return replace(cast(Any, problem), variables=variables, **priced)


def with_zeros(problem: Instance) -> Any:
    """The instance with the constant 0 for each law that is not finite. All else about it is kept."""
    variables = problem.variables
    return with_variables(
        problem,
        (x if isinstance(x, Distribution) else Distribution({0: 1}, name=name_of(x)) for x in variables),
    )
