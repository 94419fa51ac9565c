"""The best policy found so far."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import ZERO
from exactstoch.distribution import Distribution
from exactstoch.prophets.stopping import StoppingPolicy, best_policy


class Incumbent:
    """A policy and its exact value, which every part of the search shares."""

    def __init__(self, variables: Sequence[Distribution]) -> None:
        self.variables = variables
        self.policy = StoppingPolicy((), ())
        self.value = ZERO

    def offer(self, order: Sequence[int]) -> None:
        """Keep the order, with its best thresholds, if it is better. Variables left out go last."""
        complete = tuple(dict.fromkeys([*order, *range(len(self.variables))]))
        if complete != self.policy.order:
            policy, value = best_policy(self.variables, [ZERO] * len(self.variables), complete)
            if value > self.value:
                self.policy, self.value = policy, value
