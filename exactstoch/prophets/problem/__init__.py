"""The Free-Order Prophets instance."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.problem import Problem
from exactstoch.core.variables import validated
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem.stopping import StoppingPolicy, best_policy, policy_value


@dataclass(frozen=True, init=False)
class Prophets(Problem[StoppingPolicy, Rational]):
    """Choose an order in which to see independent variables, and take at most one when it is seen."""

    problem_name = "prophets"
    variables: tuple[Distribution, ...]

    def __init__(self, variables: Iterable[Distribution]) -> None:
        self._freeze(variables=validated(variables, allow_negative=True))

    def value(self, solution: StoppingPolicy) -> Rational:
        """The exact expected value taken. Raises `InfeasibleSolution`."""
        return policy_value(self.variables, [ZERO] * len(self.variables), solution)

    def best_policy(self, order: Sequence[int]) -> StoppingPolicy:
        """The order with its best thresholds."""
        return best_policy(self.variables, [ZERO] * len(self.variables), order)[0]
