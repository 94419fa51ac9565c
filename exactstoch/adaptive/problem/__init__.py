"""The Adaptive ProbeMax instance."""

from collections.abc import Iterable
from dataclasses import dataclass

from exactstoch.adaptive.problem.policy import AdaptivePolicy, PolicyNode, policy_value
from exactstoch.arithmetic.parsing import whole_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.problem import Problem
from exactstoch.core.variables import validated
from exactstoch.distribution import Distribution

__all__ = ["AdaptivePolicy", "AdaptiveProbeMax", "PolicyNode"]


@dataclass(frozen=True, init=False)
class AdaptiveProbeMax(Problem[AdaptivePolicy, Rational]):
    """Probe at most `k` independent variables, each chosen after seeing the last, and keep the largest."""

    problem_name = "adaptive-probemax"
    variables: tuple[Distribution, ...]
    k: int

    def __init__(self, variables: Iterable[Distribution], k: int) -> None:
        self._freeze(variables=validated(variables, allow_negative=False), k=whole_number(k, "k"))

    def value(self, solution: AdaptivePolicy) -> Rational:
        """The exact expected largest value seen. Raises `InfeasibleSolution`."""
        return policy_value(self.variables, self.k, solution)
