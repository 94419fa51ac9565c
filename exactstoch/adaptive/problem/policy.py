"""A probing policy as a graph with shared nodes: its rules, its exact value, and running it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate
from typing import TYPE_CHECKING, Protocol, SupportsIndex, TypeAlias

import msgspec
from gmpy2 import lcm
from msgspec.structs import force_setattr

from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import ZERO, Integer, Rational
from exactstoch.core.solutions import Solution, Steppable, as_given, as_index, as_number
from exactstoch.distribution import Distribution, L_co
from exactstoch.errors import InfeasibleSolution, InputError, quoted
from exactstoch.pickles import public
from exactstoch.probemax.problem import expected_maximum

STOP = -1
# For each node that can be reached, before its successors: where each value of its variable leads.
_Steps: TypeAlias = dict[int, list[int]]
# Pairs of a value's rank and its weight, and the total weight.
_RankedLaw: TypeAlias = tuple[list[tuple[int, Integer]], Integer]


class Branches(Protocol):
    """A mapping from value to node. `Mapping` would refuse a `dict[int, int]` for its key type."""

    def items(self) -> Iterable[tuple[Number | float, SupportsIndex]]: ...


class Ranges(Protocol):
    def items(self) -> Iterable[tuple[Number | float, SupportsIndex | None]]: ...


@public
class PolicyNode(Solution, frozen=True):
    """Probe a variable, then go to the node that `next` gives for its value.

    A value that `next` does not list goes by `ranges`, where each key starts a range that runs up to the
    next key. It stops if its range has `None`, or if it is below every key. A negative value counts as 0.
    On an instance with a sense or a fallback, it counts as 0 or as the least key only if it is below both.

    Parameters
    ----------
    probe : int
        The position of a variable.
    next, ranges : mapping, optional
        From a value to the position of a node in the policy.

    Examples
    --------
    >>> policy = AdaptivePolicy([PolicyNode(0, ranges={0: 1, 5: None}), PolicyNode(1)])
    >>> policy.next_probe([4.9]), policy.next_probe([5])
    (1, None)
    """

    probe: int
    next: dict[Rational, int] = msgspec.field(default_factory=dict)
    ranges: dict[Rational, int | None] = msgspec.field(default_factory=dict)

    if TYPE_CHECKING:

        def __init__(self, probe: SupportsIndex, next: Branches = ..., ranges: Ranges = ...) -> None: ...

    def __post_init__(self) -> None:
        force_setattr(self, "probe", as_index(self.probe))
        self._store_mapping("next", as_number, as_index)
        self._store_mapping("ranges", as_number, as_index)


def successors(node: PolicyNode, values: Iterable[Rational], *, signed: bool = False) -> list[int | None]:
    """The node that each value leads to, or `None` where it stops. `signed` lets ranges start below 0."""
    if not node.ranges:
        return list(map(node.next.get, values))
    starts = sorted(node.ranges)
    targets = [None, *map(node.ranges.__getitem__, starts)]
    least = min(starts[0], ZERO) if signed else ZERO
    return [node.next.get(value, targets[bisect_right(starts, max(value, least))]) for value in values]


def _named(node: PolicyNode) -> set[int]:
    return {*node.next.values(), *(target for target in node.ranges.values() if target is not None)}


@public
class AdaptivePolicy(Steppable, frozen=True):
    """An acyclic graph entered at node 0. With no nodes, it probes nothing.

    Parameters
    ----------
    policy : iterable of PolicyNode

    Examples
    --------
    >>> policy = AdaptivePolicy([PolicyNode(1, {0: 1}), PolicyNode(0)])
    >>> policy.next_probe(), policy.next_probe([0]), policy.next_probe([200])
    (1, 0, None)
    """

    policy: tuple[PolicyNode, ...]

    if TYPE_CHECKING:

        def __init__(self, policy: Iterable[PolicyNode]) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("policy", as_given)

    def next_probe(self, seen: Iterable[Number | float] = ()) -> int | None:
        """The variable to probe after the values `seen` so far, in order, or `None` to stop.

        The policy alone cannot tell a value on which it means to stop from one that its variable does
        not list, and stops on both. For new observations, use `AdaptiveProbeMax.next_probe`.

        Raises `InfeasibleSolution` on coming to a node that leads to a dangling one, or round a cycle. It
        looks at no other node, so that a step takes no longer in a large policy.
        """
        nodes, passed = self.policy, set[int]()
        at = 0 if nodes else None
        for step, value in enumerate(seen):
            if at is None:
                raise InputError(f"the policy stops after {step} of the values seen; leave out the rest")
            _require_numeric_keys(nodes, at)
            _require_known_targets(nodes, at)
            passed.add(at)
            [at] = successors(nodes[at], [exact_or_decimal(value)], signed=self._terms is not None)
            if at in passed:
                _topological_order(nodes)  # It names the cycle.
        if at is None:
            return None
        _require_known_targets(nodes, at)
        if nodes[at].probe < 0:
            raise InfeasibleSolution(
                f"node {at} probes variable {nodes[at].probe}, but they are numbered from 0"
            )
        return nodes[at].probe


def policy_value(variables: Sequence[Distribution], k: int, solution: AdaptivePolicy) -> Rational:
    """E[the largest value seen], exactly, or `InfeasibleSolution`.

    The whole graph must be well formed. The limits on probes bind only the paths that can be taken:
    those from node 0 along values of positive probability. Each node is visited once, with the law
    of the best value so far, which is independent of its own variable since no path repeats one.
    """
    nodes, steps = solution.policy, require_feasible(variables, k, solution)
    probes = [nodes[index].probe for index in steps]
    if all(len(set(targets)) == 1 for targets in steps.values()):
        return expected_maximum(variables[j] for j in probes)
    values = sorted({ZERO}.union(*(variables[j].values for j in set(probes))))
    laws = {j: _ranked(variables[j], values) for j in set(probes)}
    masses, total = _final_masses(steps, [laws[j] for j in probes])
    return sum((values[rank] * mass for rank, mass in masses.items()), ZERO) / total


def require_feasible(variables: Sequence[Distribution], k: int, solution: AdaptivePolicy) -> _Steps:
    """The steps that can be taken, or `InfeasibleSolution`."""
    for index in range(len(solution.policy)):
        _require_numeric_keys(solution.policy, index)
    _require_known_names(solution.policy, len(variables))
    return _require_short_simple_paths(solution.policy, variables, k)


def require_well_formed(nodes: Sequence[PolicyNode], count: int) -> None:
    """What holds for every node and branch, whether or not it can be reached. `count` is of the variables."""
    for index in range(len(nodes)):
        _require_numeric_keys(nodes, index)
    _require_known_names(nodes, count)
    _topological_order(nodes)


def after_a_constant(
    variables: Sequence[L_co], solution: AdaptivePolicy, constant: Rational, start: int
) -> tuple[list[L_co | Distribution], AdaptivePolicy]:
    """The variables and a constant, and the policy that probes the constant and then goes on at `start`."""
    shifted = [
        PolicyNode(
            node.probe,
            {x: to + 1 for x, to in node.next.items()},
            {x: None if to is None else to + 1 for x, to in node.ranges.items()},
        )
        for node in solution.policy
    ]
    first = PolicyNode(len(variables), {constant: start + 1})
    return [*variables, Distribution({constant: 1})], AdaptivePolicy((first, *shifted))


def _ranked(variable: Distribution, values: Sequence[Rational]) -> _RankedLaw:
    total = lcm(*(probability.denominator for probability in variable.probabilities))
    return [(bisect_left(values, x), (p * total).numerator) for x, p in variable.atoms], total


def _final_masses(steps: _Steps, laws: Sequence[_RankedLaw]) -> tuple[dict[int, Integer], Integer]:
    """The law of the rank of the best value on stopping, as integers over a common denominator.

    Each node has one denominator, found first, so that the many sums need no gcd.
    """
    denominators = {0: Integer(1)}
    for (index, targets), (_, total) in zip(steps.items(), laws, strict=True):
        for target in set(targets):
            denominators[target] = lcm(denominators.get(target, 1), denominators[index] * total)
    arrivals = {0: {0: Integer(1)}}
    for (index, targets), (atoms, total) in zip(steps.items(), laws, strict=True):
        bests, masses = zip(*sorted(arrivals.pop(index).items()), strict=True)
        below = list(accumulate(masses, initial=Integer(0)))
        branches: dict[int, list[tuple[int, Integer]]] = {}
        for target, atom in zip(targets, atoms, strict=True):
            branches.setdefault(target, []).append(atom)
        for target, branch in branches.items():
            law, passed = arrivals.setdefault(target, {}), Integer(0)
            factor = denominators[target] // (denominators[index] * total)
            cuts = [bisect_right(bests, rank) for rank, _ in branch]
            for (rank, weight), cut, next_cut in zip(branch, cuts, [*cuts[1:], len(bests)], strict=True):
                passed += weight * factor
                if cut:
                    law[rank] = law.get(rank, 0) + weight * factor * below[cut]
                for i in range(cut, next_cut):
                    law[bests[i]] = law.get(bests[i], 0) + passed * masses[i]
    return arrivals[STOP], denominators[STOP]


def _require_numeric_keys(nodes: Sequence[PolicyNode], index: int) -> None:
    """Any other key would match no value, so its branch would be taken for a stop, and never be checked."""
    for key in (*nodes[index].next, *nodes[index].ranges):
        if not isinstance(key, Rational):
            raise InputError(
                f"node {index} of the policy has the key {quoted(key)}, of type {type(key).__name__}; "
                "give a number, or upgrade msgspec if the policy was read from JSON"
            )


def _require_known_names(nodes: Sequence[PolicyNode], count: int) -> None:
    for index, node in enumerate(nodes):
        if not 0 <= node.probe < count:
            raise InfeasibleSolution(
                f"node {index} probes variable {quoted(node.probe)}, but there are {count}, numbered from 0"
            )
        _require_known_targets(nodes, index)


def _require_known_targets(nodes: Sequence[PolicyNode], index: int) -> None:
    for target in sorted(_named(nodes[index])):
        if not 0 <= target < len(nodes):
            raise InfeasibleSolution(
                f"node {index} leads to the dangling node {quoted(target)}: "
                f"the policy has {len(nodes)}, numbered from 0"
            )


def _require_short_simple_paths(
    nodes: Sequence[PolicyNode], variables: Sequence[Distribution], k: int
) -> _Steps:
    steps: _Steps = {}
    # For each node still to come: the longest path to it, and the variables on any path to it.
    above = {0: (0, 0)}
    for index in _topological_order(nodes):
        if index not in above:
            continue
        node, (depth, probed) = nodes[index], above.pop(index)
        if probed >> node.probe & 1:
            raise InfeasibleSolution(f"a path to node {index} probes variable {node.probe} twice")
        if depth >= k:
            raise InfeasibleSolution(
                f"a path to node {index} is longer than k = {k}: it probes {depth + 1} of the variables"
            )
        steps[index] = [STOP if to is None else to for to in successors(node, variables[node.probe].values)]
        for target in set(steps[index]) - {STOP}:
            longest, others = above.get(target, (0, 0))
            above[target] = max(longest, depth + 1), others | probed | 1 << node.probe
    return steps


def _topological_order(nodes: Sequence[PolicyNode]) -> list[int]:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for index, node in enumerate(nodes):
        sorter.add(index, *_named(node))
    try:
        return list(sorter.static_order())[::-1]
    except CycleError as error:
        cycle = [str(index) for index in reversed(error.args[1])]
        shown = cycle if len(cycle) <= 10 else [*cycle[:6], "...", *cycle[-2:]]
        raise InfeasibleSolution(f"the policy has a cycle through nodes {' -> '.join(shown)}") from None
