"""An instance with any laws, and the finite instances that stand in for it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any, Protocol, cast

from exactstoch.core.problem import ProblemName
from exactstoch.distribution import Distribution, Law
from exactstoch.laws.identity import name_of


class Instance(Protocol):
    """Any of the problems on variables."""

    @property
    def problem_name(self) -> ProblemName: ...
    @property
    def variables(self) -> tuple[Law, ...]: ...


def with_variables(problem: Instance, variables: Iterable[Law]) -> Any:
    """The same problem on other variables."""
    return replace(cast(Any, problem), variables=variables)


def with_zeros(problem: Instance) -> Any:
    """The instance with the constant 0 for each law that is not finite. Its feasible sets and orders stay."""
    zero = cache(lambda name: Distribution({0: 1}, name=name))
    return with_variables(
        problem, (x if isinstance(x, Distribution) else zero(name_of(x)) for x in problem.variables)
    )
