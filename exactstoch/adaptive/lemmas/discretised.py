"""The instance on a common support (Section 5.1)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.scheme.preprocessing import add_mass_at_zero

# One number for each level, from the lowest.
ByLevel: TypeAlias = Sequence[Rational]


@dataclass(frozen=True)
class Discretised:
    """`variables` are those of `problem` on the support {0, eps E, ..., E / eps}.

    A level is a position in `levels`.
    """

    problem: AdaptiveProbeMax
    parameters: Parameters
    estimate: Rational
    variables: tuple[Distribution, ...]

    @property
    def k(self) -> int:
        return min(self.problem.k, len(self.variables))

    @cached_property
    def levels(self) -> tuple[Rational, ...]:
        """The points of the support that occur."""
        return tuple(sorted({ZERO, *(value for variable in self.variables for value in variable.values)}))

    def cdf(self, members: Iterable[int]) -> ByLevel:
        """P(M(members) <= v) at each level."""
        product = [ONE] * len(self.levels)
        for j in members:
            product = [sofar * own for sofar, own in zip(product, self._cdf_of(j), strict=True)]
        return product

    def expected(self, members: Iterable[int], after: ByLevel) -> ByLevel:
        """E[after(max(v, M(members)))] at each level v."""
        cdf, before = self.cdf(members), list(after)
        for v in reversed(range(len(cdf) - 1)):
            before[v] = before[v + 1] - cdf[v] * (after[v + 1] - after[v])
        return before

    def thinned(self) -> "Discretised":
        """The instance in which each variable is dropped with probability phi."""
        return replace(
            self, variables=tuple(add_mass_at_zero(x, self.parameters.phi) for x in self.variables)
        )

    def _cdf_of(self, j: int) -> ByLevel:
        if j not in self._cdfs:
            self._cdfs[j] = [self.variables[j].cdf(value) for value in self.levels]
        return self._cdfs[j]

    @cached_property
    def _cdfs(self) -> dict[int, ByLevel]:
        return {}
