"""Probing on the true laws: the levels at which values compete, and policies that branch on ranges."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax, PolicyNode
from exactstoch.adaptive.wording import describe_policy
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite import wording
from exactstoch.infinite.search.chords import Chords, ChordSet, Weight
from exactstoch.infinite.search.strategy import Strategy
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.counts import with_trials

_MOST_LEVELS = 200


class SetStrategy(Strategy[ProbeMax[Law] | TopR[Law], Subset]):
    def adapted(self, finite: Any, solution: Subset, error: Rational, bits: int, run: Run) -> Subset:
        return solution

    def refine(
        self, chords: ChordSet, found: Bracket[Subset, Any], size: Rational, tolerance: Rational
    ) -> None:
        _refine(chords, found.solution.subset, self.problem.r, chords.distinct, tolerance)

    def refine_value(self, chords: ChordSet, solution: Subset, tolerance: Rational) -> None:
        _refine(chords, solution.subset, self.problem.r, chords.among(solution.subset), tolerance)

    def describe(self, solution: Subset) -> list[str]:
        return wording.describe_subset(self.problem.variables, self.problem.r, solution)


class AdaptiveStrategy(Strategy[AdaptiveProbeMax[Law], AdaptivePolicy]):
    def adapted(
        self, finite: Any, solution: AdaptivePolicy, error: Rational, bits: int, run: Run
    ) -> AdaptivePolicy:
        return _on_ranges(solution, self.problem.variables, finite.variables)

    def refine(
        self, chords: ChordSet, found: Bracket[AdaptivePolicy, Any], size: Rational, tolerance: Rational
    ) -> None:
        """The best fixed set stands for the variables on a path, whose values compete."""
        probed = found.details.fixed_subset or list(self.valuation.branch_points(found.solution))
        _refine(chords, probed, 1, chords.distinct, tolerance)

    def refine_value(self, chords: ChordSet, solution: AdaptivePolicy, tolerance: Rational) -> None:
        probed = list(self.valuation.branch_points(solution))
        _refine(chords, probed, 1, chords.among(probed), tolerance)

    def describe(self, solution: AdaptivePolicy) -> list[str]:
        return describe_policy(self.problem.variables, solution)


def _refine(chords: ChordSet, probed: Sequence[int], r: int, laws: list[Chords], tolerance: Rational) -> None:
    weight = competition(chords.finite(probed, tolerance), r, chords.bits)
    chords.refine(((law, weight) for law in laws), tolerance)


def competition(probed: Sequence[Distribution], r: int, bits: int) -> Weight:
    """A variable adds its excess over T, the r-th largest of the others, so a cell counts by P(T in it).

    T lies in a cell only if at least r of all the values reach its start, and at most r pass its end.
    """
    values = sorted({value for x in probed for value in x.values} | {ZERO})
    levels, one = [*values[: -1 : len(values) // _MOST_LEVELS + 1], values[-1]], 1 << bits
    r = min(r, len(probed))
    counts = [with_trials([one] + [0] * r, (ceil(x.tail(t) * one) for x in probed), bits) for t in levels]
    at_least = [Rational(one - sum(count[:r]), one) for count in counts]
    at_most = [Rational(sum(count) + len(probed), one) for count in counts]

    def weight(start: Rational, end: Rational | None) -> Rational:
        above = len(levels) if end is None else bisect_left(levels, end) + 1
        return min(at_least[bisect_right(levels, start) - 1], at_most[above] if above < len(levels) else ONE)

    return weight


def _on_ranges(
    policy: AdaptivePolicy, variables: Sequence[Law], finite: Sequence[Distribution]
) -> AdaptivePolicy:
    """The policy that treats each value of a law as the nearest value of the `finite` law in its place."""
    starts = {
        j: [ZERO, *((low + high) / 2 for low, high in pairwise(finite[j].values))]
        for j in {node.probe for node in policy.policy}
        if not isinstance(variables[j], Distribution)
    }

    def converted(node: PolicyNode) -> PolicyNode:
        if node.probe not in starts:
            return node
        targets = [node.next.get(value) for value in finite[node.probe].values]
        changes = zip(starts[node.probe], [None, *targets], targets, strict=False)
        return PolicyNode(node.probe, ranges={start: to for start, before, to in changes if to != before})

    return AdaptivePolicy(tuple(map(converted, policy.policy)))
