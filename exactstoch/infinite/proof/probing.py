"""Bounds on the value of a set or of an adaptive policy: its exact value on the stand-ins of `cells`.

The largest value of a set can also be enclosed by quadrature, which is far quicker at a fine width.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from math import prod

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.on_laws import require_feasible_on_laws
from exactstoch.arithmetic.display import between
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import InvalidProof
from exactstoch.infinite.problem import with_variables, with_zeros
from exactstoch.infinite.proof.cells import StandIn, gathered, spread
from exactstoch.infinite.proof.valuation import Fineness, P_co, S, Valuation
from exactstoch.laws.identity import copies_of
from exactstoch.laws.maximum import Maximum
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.topr.problem import TopR


class ProbingValuation(Valuation[P_co, S]):
    def at_least(self, solution: S, fineness: Fineness) -> Rational:
        return self._on_stand_ins(solution, fineness, gathered)

    def at_most(self, solution: S, fineness: Fineness) -> Rational:
        return self._on_stand_ins(solution, fineness, spread)

    def _on_stand_ins(
        self, solution: S, fineness: Fineness, stand_in: Callable[[Law, Sequence[Rational], int], StandIn]
    ) -> Rational:
        """The value on the stand-ins, times all their totals, plus their slacks if any value is kept.

        A path needs only the totals of the variables on it. The others loosen the bound and keep it true,
        since every total is at most 1 for `gathered` and at least 1 for `spread`.
        """
        variables, unused = self.problem.variables, Distribution({0: 1})
        parts = {
            j: stand_in(variables[j], [*points, *fineness.cuts.get(j, ())], fineness.bits)
            for j, points in self.branch_points(solution).items()
            if not isinstance(variables[j], Distribution)
        }
        finite = with_variables(
            self.problem,
            [
                parts[j].law if j in parts else x if isinstance(x, Distribution) else unused
                for j, x in enumerate(variables)
            ],
        )
        value: Rational = finite.value(solution) * prod((part.total for part in parts.values()), start=ONE)
        return sum((part.slack for part in parts.values() if self.kept), value)


class SetValuation(ProbingValuation[ProbeMax[Law] | TopR[Law], Subset]):
    def __init__(self, problem: ProbeMax[Law] | TopR[Law]) -> None:
        super().__init__(problem)
        self._maxima: dict[Subset, Maximum] = {}

    @property
    def kept(self) -> int:
        return self.problem.r

    @property
    def looks(self) -> int:
        return self.problem.k if self.kept else 0

    def require_feasible(self, solution: Subset) -> None:
        with_zeros(self.problem).value(solution)

    def branch_points(self, solution: Subset) -> dict[int, set[Rational]]:
        return {j: set() for j in solution.subset}

    def at_least(self, solution: Subset, fineness: Fineness) -> Rational:
        found = self._by_quadrature(solution, fineness.width)
        return super().at_least(solution, fineness) if found is None else found.low

    def at_most(self, solution: Subset, fineness: Fineness) -> Rational:
        found = self._by_quadrature(solution, fineness.width)
        return super().at_most(solution, fineness) if found is None else found.high

    def require_optimum_at_most(self, bound: Rational, fineness: Fineness) -> None:
        """A further variable never lowers the largest value, so only full sets need be tried."""
        variables, width = self.problem.variables, fineness.width
        if width is None or self.kept != 1:
            raise InvalidProof("trying every set needs a width, and one value to keep")
        for chosen in full_sets(copies_of(variables), self.problem.k):
            low, high = Maximum([(variables[group[0]], count) for group, count in chosen]).narrow(
                lambda known: not known.low <= bound < known.high or known.high - known.low <= width
            )
            if high > bound:
                raise InvalidProof(f"a set is worth {between(low, high)}, which is not below the bound")

    def _by_quadrature(self, solution: Subset, width: Rational | None) -> Enclosure | None:
        if width is None or self.kept != 1:
            return None
        if solution not in self._maxima:
            self._maxima[solution] = Maximum.of([self.problem.variables[j] for j in solution.subset])
        return self._maxima[solution].narrow(lambda known: known.high - known.low <= width)


class AdaptiveValuation(ProbingValuation[AdaptiveProbeMax[Law], AdaptivePolicy]):
    @property
    def kept(self) -> int:
        return 1

    @property
    def looks(self) -> int:
        return self.problem.k

    def require_feasible(self, solution: AdaptivePolicy) -> None:
        require_feasible_on_laws(self.problem.variables, self.problem.k, solution)

    def branch_points(self, solution: AdaptivePolicy) -> dict[int, set[Rational]]:
        points: dict[int, set[Rational]] = {}
        for node in solution.policy:
            points.setdefault(node.probe, set()).update(node.ranges)
        return points


def full_sets(groups: Sequence[list[int]], k: int) -> Iterator[list[tuple[list[int], int]]]:
    """Each way to take k variables, or all if there are fewer: groups of copies, with how many of each."""
    beyond = [*accumulate(map(len, reversed(groups)), initial=0)][::-1]
    chosen: list[tuple[list[int], int]] = []
    # The next group, how many are still to be taken, and the choice just made with the number before it.
    waiting = [(0, min(k, beyond[0]), 0, 0)]
    while waiting:
        g, left, count, before = waiting.pop()
        chosen[before:] = [(groups[g - 1], count)] if count else []
        if left == 0:
            yield list(chosen)
        else:
            counts = range(max(left - beyond[g + 1], 0), min(left, len(groups[g])) + 1)
            waiting += [(g + 1, left - count, count, len(chosen)) for count in counts]
