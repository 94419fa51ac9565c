"""Bounds on the value of a set or of an adaptive policy: its exact value on the stand-ins of `cells`."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from math import prod

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.on_laws import require_feasible_on_laws
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.problem import with_variables, with_zeros
from exactstoch.infinite.proof.cells import StandIn, gathered, spread
from exactstoch.infinite.proof.valuation import Fineness, P_co, S, Valuation
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.topr.problem import TopR


class ProbingValuation(Valuation[P_co, S]):
    @property
    @abstractmethod
    def kept(self) -> int:
        """The reward is the sum of this many of the largest values seen."""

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
