"""A policy on laws with infinitely many values: its rules, and running it."""

from collections.abc import Iterable, Sequence

from exactstoch.adaptive.problem.policy import AdaptivePolicy, require_feasible
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import InfeasibleSolution
from exactstoch.interop.containers import numbers_in_order


class ListsValues(InfeasibleSolution):
    """The policy may be legal, but is written in a form that only a finite variable allows."""


def require_feasible_on_laws(variables: Sequence[Law], k: int, solution: AdaptivePolicy) -> None:
    """Every range counts as one that can be taken, so the policy is tried on finite laws that take all."""
    starts = {j: {ZERO} for j, x in enumerate(variables) if not isinstance(x, Distribution)}
    for index, node in enumerate(solution.policy):
        if node.probe not in starts:
            continue
        if node.next:
            raise ListsValues(
                f"node {index} lists single values of variable {node.probe}, which has infinitely many; "
                "branch with 'ranges' in place of 'next'"
            )
        # `require_feasible` refuses any other key.
        starts[node.probe].update(t for t in node.ranges if isinstance(t, Rational) and t > 0)
    trial = [
        x
        if isinstance(x, Distribution)
        else Distribution(dict.fromkeys(starts[j], 1).items(), normalize=True)
        for j, x in enumerate(variables)
    ]
    require_feasible(trial, k, solution)


def next_probe_on_laws(
    variables: Sequence[Law], k: int, solution: AdaptivePolicy, seen: Iterable[Number | float]
) -> int | None:
    """Follow the ranges. A value of a finite variable counts as the nearest one that it lists."""
    require_feasible_on_laws(variables, k, solution)
    return follow_ranges(variables, solution, seen)


def follow_ranges(
    variables: Sequence[Law], solution: AdaptivePolicy, seen: Iterable[Number | float]
) -> int | None:
    read: list[Rational] = []
    for value in numbers_in_order(seen):
        j = solution.next_probe(read)
        if j is not None and isinstance(x := variables[j], Distribution):
            value = min((abs(listed - value), listed) for listed in x.values)[1]
        read.append(value)
    return solution.next_probe(read)
