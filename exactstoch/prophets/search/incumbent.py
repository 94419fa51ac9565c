"""The best policy found so far."""

from collections.abc import Sequence

from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import ONE, ZERO
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem.stopping import StoppingPolicy, best_policy


class Incumbent:
    """A policy and its exact value, which every part of the search shares."""

    def __init__(self, variables: Sequence[Distribution]) -> None:
        self.variables = variables
        self.policy = StoppingPolicy((), ())
        self.value = ZERO

    def depth(self) -> int:
        """About -log2 of the probability that the policy gets to the last step that it can reach."""
        reach = ONE
        for j, threshold in zip(self.policy.order, self.policy.thresholds or (), strict=True):
            miss = ONE if threshold is None else 1 - self.variables[j].tail(threshold)
            if not miss:
                break
            reach *= miss
        return -log_size(reach)

    def offer(self, order: Sequence[int]) -> None:
        """Keep the order, with its best thresholds, if it is better. Variables left out go last."""
        complete = tuple(dict.fromkeys([*order, *range(len(self.variables))]))
        if complete != self.policy.order:
            policy, value = best_policy(self.variables, [ZERO] * len(self.variables), complete)
            if value > self.value:
                self.policy, self.value = policy, value
