"""Running a policy on values that its variables do not list."""

from collections.abc import Iterable, Sequence
from itertools import chain

from exactstoch.adaptive.problem.policy import (
    AdaptivePolicy,
    after_a_constant,
    policy_value,
    require_feasible,
    successors,
)
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.interop.containers import numbers_in_order


def next_probe(
    variables: Sequence[Distribution],
    k: int,
    solution: AdaptivePolicy,
    seen: Iterable[Number | float],
    known: Sequence[Rational] = (),
) -> int | None:
    """Follow the policy while the values are listed ones, and after that the branch that is worth most.

    Only branches that some listed value takes are open, so every path is one that the policy allows.
    `known` are the values of any constants with which the policy starts.
    """
    require_feasible(variables, k, solution)
    nodes = solution.policy
    at, best, all_listed = 0 if nodes else None, ZERO, True
    for step, value in enumerate(chain(known, numbers_in_order(seen)), -len(known)):
        if at is None:
            raise InputError(f"the policy stops after {step} of the values seen; leave out the rest")
        node, best = nodes[at], max(best, value)
        values = variables[node.probe].values
        all_listed = all_listed and value in values
        if all_listed:
            [at] = successors(node, [value])
        else:
            nearest_first = sorted((abs(listed - value), listed) for listed in values)
            branches = list(dict.fromkeys(successors(node, (listed for _, listed in nearest_first))))
            at = _best_branch(variables, k, solution, branches, best)
    return None if at is None else nodes[at].probe


def _best_branch(
    variables: Sequence[Distribution],
    k: int,
    solution: AdaptivePolicy,
    branches: Sequence[int | None],
    best: Rational,
) -> int | None:
    """The first branch with the greatest E[max(best, the values still to be seen)]. `None` stops."""
    if len(branches) == 1:
        return branches[0]

    def worth(branch: int | None) -> Rational:
        if branch is None:
            return best
        extended, policy = after_a_constant(variables, solution, best, branch)
        return policy_value(extended, k, policy)

    return max(branches, key=worth)
