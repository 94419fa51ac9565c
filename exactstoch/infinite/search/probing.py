"""Probing on the true laws: the levels at which values compete, and policies that branch on ranges."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from heapq import heapreplace
from itertools import pairwise
from typing import Any

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax, PolicyNode
from exactstoch.adaptive.wording import describe_policy
from exactstoch.arithmetic.grid import ceil, log_size
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite import wording
from exactstoch.infinite.proof.probing import full_sets
from exactstoch.infinite.proof.rules import BracketProof, finite_law
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.infinite.search.chords import Chords, ChordSet
from exactstoch.infinite.search.strategy import Found, Strategy, Survey, rounded_down, rounded_up
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copies_of
from exactstoch.laws.maximum import Maximum
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.topr.problem import TopR
from exactstoch.topr.proof.counts import with_trials

_MOST_LEVELS, _QUANTILES = 200, 24
_SHARE_OF_A_RIVAL = Rational(3, 4)
# A set worth less than this share of the bound was chosen for its laws' errors, and rules out no other.
_TRUSTED_SHARE = Rational(9, 10)
# Every set is tried if there is only one, or if they hold no more than this many different laws in all.
_MOST_MEMBERS = 3000


class SetStrategy(Strategy[ProbeMax[Law] | TopR[Law], Subset]):
    def start(self, survey: Survey) -> Subset:
        return Subset(sorted(survey.chosen))

    def directly(self, run: Run) -> Found | None:
        """Always narrow the set that may be worth most."""
        variables, sets, members = self.problem.variables, [], 0
        if self.problem.r != 1:
            return None
        for chosen in full_sets(copies_of(variables), self.problem.k):
            sets.append(chosen)
            if (members := members + len(chosen)) > _MOST_MEMBERS and len(sets) > 1:
                return None
        maxima = []
        for chosen in sets:
            run.budget.check()
            maxima.append(Maximum([(variables[group[0]], count) for group, count in chosen]))
        best = max(range(len(sets)), key=lambda s: maxima[s].bounds.low)
        highest = sorted((-maximum.bounds.high, s) for s, maximum in enumerate(maxima))

        def found() -> Found:
            low, high = maxima[best].bounds.low, -highest[0][0]
            width = ZERO if low == high else Rational(2) ** (log_size(high - low) + 1)
            if width:
                low, high = rounded_down(low, width / 8, width), rounded_up(high, width / 8, width)
            subset = Subset(sorted(j for group, count in sets[best] for j in group[:count]))
            return Found(subset, low, high, BracketProof(64, (), None, None, {}, width))

        # The margins of `found` make the gap up to 10 times wider.
        while maxima[best].bounds.low < (1 - run.epsilon / 16) * -highest[0][0] and not run.budget.expired():
            if not maxima[s := highest[0][1]].step():
                break
            best = max(best, s, key=lambda s: maxima[s].bounds.low)
            heapreplace(highest, (-maxima[s].bounds.high, s))
            run.budget.report("valuing the sets", maxima[best].bounds.low, -highest[0][0])
            run.offer(self.problem, found)
        return found()

    def fineness(self, chords: ChordSet, solution: Subset, error: Rational) -> Fineness:
        if self._by_quadrature(chords, solution):
            return Fineness(chords.bits, {}, Rational(2) ** log_size(error))
        return super().fineness(chords, solution, error)

    def _by_quadrature(self, chords: ChordSet, solution: Subset) -> bool:
        """A set of finite variables is valued exactly."""
        return self.problem.r == 1 and bool(chords.among(solution.subset))

    def adapted(self, finite: Any, solution: Subset, error: Rational, bits: int) -> Subset:
        return solution

    def refine(
        self, chords: ChordSet, found: Bracket[Subset, Any], size: Rational, tolerance: Rational
    ) -> None:
        """A law that adds far less than any chosen one, even with its present error, is left coarse."""
        chosen, uppers = found.solution.subset, found.proof.upper
        if found.value < _TRUSTED_SHARE * found.bound:
            _refine(chords, chosen, self.problem.r, chords.distinct, tolerance)
            return
        rivals = Competition(chords.finite(chosen, tolerance), self.problem.r, chords.bits)
        levels = rivals.quantiles()

        def gain(x: Law) -> Rational:
            return sum((tail_and_excess(x, t, chords.bits)[1].high for t in levels), ZERO)

        least = min((gain(self.problem.variables[j]) for j in chosen), default=ZERO) * _SHARE_OF_A_RIVAL
        present = {law: uppers[j] for j, law in chords.of.items()}
        contending = (law for law, upper in present.items() if gain(finite_law(upper)) >= least)
        chords.refine(((law, rivals.weight) for law in contending), tolerance)

    def refine_value(self, chords: ChordSet, solution: Subset, tolerance: Rational) -> None:
        if not self._by_quadrature(chords, solution):
            _refine(chords, solution.subset, self.problem.r, chords.among(solution.subset), tolerance)

    def describe(self, solution: Subset) -> list[str]:
        return wording.describe_subset(self.problem.variables, self.problem.r, solution)


class AdaptiveStrategy(Strategy[AdaptiveProbeMax[Law], AdaptivePolicy]):
    def start(self, survey: Survey) -> AdaptivePolicy:
        """Probe the chosen in turn, whatever is seen."""
        last = len(survey.chosen)
        return AdaptivePolicy(
            PolicyNode(j, ranges={ZERO: step} if step < last else {})
            for step, j in enumerate(survey.chosen, 1)
        )

    def adapted(self, finite: Any, solution: AdaptivePolicy, error: Rational, bits: int) -> AdaptivePolicy:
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
    weight = Competition(chords.finite(probed, tolerance), r, chords.bits).weight
    chords.refine(((law, weight) for law in laws), tolerance)


class Competition:
    """A variable adds its excess over T, the r-th largest of the others, so a cell counts by P(T in it)."""

    def __init__(self, probed: Sequence[Distribution], r: int, bits: int) -> None:
        values = sorted({value for x in probed for value in x.values} | {ZERO})
        levels, one = [*values[: -1 : len(values) // _MOST_LEVELS + 1], values[-1]], 1 << bits
        r = min(r, len(probed))
        counts = [with_trials([one] + [0] * r, (ceil(x.tail(t) * one) for x in probed), bits) for t in levels]
        self._levels = levels
        self._at_least = [Rational(one - sum(count[:r]), one) for count in counts]
        self._at_most = [Rational(sum(count) + len(probed), one) for count in counts]

    def weight(self, start: Rational, end: Rational | None) -> Rational:
        """T lies in a cell only if at least r of the values reach its start, and at most r pass its end."""
        levels = self._levels
        above = len(levels) if end is None else bisect_left(levels, end) + 1
        few_pass = self._at_most[above] if above < len(levels) else ONE
        return min(self._at_least[bisect_right(levels, start) - 1], few_pass)

    def quantiles(self) -> list[Rational]:
        """Levels near which T is about equally likely to lie."""
        shares = (Rational(2 * i + 1, 2 * _QUANTILES) for i in range(_QUANTILES))
        return [
            self._levels[max(sum(chance >= share for chance in self._at_least) - 1, 0)] for share in shares
        ]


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
