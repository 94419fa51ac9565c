"""A probing policy as a graph with shared nodes: its rules, its exact value, and running it."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate
from typing import TypeAlias

import msgspec

from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.records import Record
from exactstoch.distribution import Distribution
from exactstoch.errors import InfeasibleSolution, InputError, quoted

Atom: TypeAlias = tuple[Rational, Rational]
# The probability of being at a node with each best value so far.
Arrivals: TypeAlias = dict[Rational, Rational]


class PolicyNode(Record, frozen=True):
    """Probe a variable, then go to the node that `next` gives for its value. A value not listed stops."""

    probe: int
    next: dict[Rational, int] = msgspec.field(default_factory=dict)


class AdaptivePolicy(Record, frozen=True):
    """An acyclic graph entered at node 0. With no nodes, it probes nothing."""

    policy: tuple[PolicyNode, ...]

    def next_probe(self, seen: Iterable[Number | float] = ()) -> int | None:
        """The variable to probe after the values `seen` so far, in order, or `None` to stop."""
        at = 0 if self.policy else None
        for step, value in enumerate(seen):
            if at is None:
                raise InputError(f"the policy stops after {step} of the values seen; leave out the rest")
            at = self.policy[at].next.get(exact_or_decimal(value))
        return None if at is None else self.policy[at].probe


def branches(node: PolicyNode, variable: Distribution) -> dict[int | None, list[Atom]]:
    """The variable's atoms, in increasing order, by the node that they lead to. `None` is stopping."""
    groups: dict[int | None, list[Atom]] = {}
    for atom in variable.atoms:
        groups.setdefault(node.next.get(atom[0]), []).append(atom)
    return groups


def policy_value(variables: Sequence[Distribution], k: int, solution: AdaptivePolicy) -> Rational:
    """E[the largest value seen], exactly, or `InfeasibleSolution`.

    The whole graph must be well formed. The limits on probes bind only the paths that can be taken:
    those from node 0 along values of positive probability. Each node is visited once, with the law
    of the best value so far, which is independent of its own variable since no path repeats one.
    """
    nodes = solution.policy
    _require_known_names(nodes, len(variables))
    total = ZERO
    arrivals: dict[int, Arrivals] = {0: {ZERO: ONE}}
    for index in _require_short_simple_paths(nodes, variables, k):
        bests, masses = zip(*sorted(arrivals.pop(index).items()), strict=True)
        cumulative = list(accumulate(masses, initial=ZERO))
        for target, atoms in branches(nodes[index], variables[nodes[index].probe]).items():
            after = _law_of_maximum(bests, masses, cumulative, atoms)
            if target is None:
                total += sum((best * mass for best, mass in after), ZERO)
                continue
            law = arrivals.setdefault(target, {})
            for best, mass in after:
                law[best] = law.get(best, ZERO) + mass
    return total


def _law_of_maximum(
    bests: Sequence[Rational], masses: Sequence[Rational], cumulative: list[Rational], atoms: list[Atom]
) -> list[Atom]:
    """The masses of max(best, X) on the event that X is among `atoms`. A value may come twice."""
    law = []
    passed = ZERO
    cuts = [bisect_right(bests, value) for value, _ in atoms]
    for (value, probability), cut, next_cut in zip(atoms, cuts, [*cuts[1:], len(bests)], strict=True):
        passed += probability
        if cut:
            law.append((value, probability * cumulative[cut]))
        if cut < next_cut:
            law += [(bests[i], masses[i] * passed) for i in range(cut, next_cut)]
    return law


def _require_known_names(nodes: Sequence[PolicyNode], count: int) -> None:
    for index, node in enumerate(nodes):
        if not 0 <= node.probe < count:
            raise InfeasibleSolution(
                f"node {index} probes variable {quoted(node.probe)}, but there are {count}, numbered from 0"
            )
        for target in node.next.values():
            if not 0 <= target < len(nodes):
                raise InfeasibleSolution(
                    f"node {index} leads to the dangling node {quoted(target)}: "
                    f"the policy has {len(nodes)}, numbered from 0"
                )


def _require_short_simple_paths(
    nodes: Sequence[PolicyNode], variables: Sequence[Distribution], k: int
) -> list[int]:
    """The nodes that can be reached, each before its successors."""
    reached = []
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
        for target in {node.next[value] for value in variables[node.probe].values if value in node.next}:
            longest, others = above.get(target, (0, 0))
            above[target] = max(longest, depth + 1), others | probed | 1 << node.probe
        reached.append(index)
    return reached


def _topological_order(nodes: Sequence[PolicyNode]) -> list[int]:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for index, node in enumerate(nodes):
        sorter.add(index, *set(node.next.values()))
    try:
        return list(sorter.static_order())[::-1]
    except CycleError as error:
        cycle = [str(index) for index in reversed(error.args[1])]
        shown = cycle if len(cycle) <= 10 else [*cycle[:6], "...", *cycle[-2:]]
        raise InfeasibleSolution(f"the policy has a cycle through nodes {' -> '.join(shown)}") from None
