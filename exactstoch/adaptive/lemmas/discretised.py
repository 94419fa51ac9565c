"""The instance on a common support (Section 5.1)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TypeAlias

from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.probemax.paper import add_mass_at_zero, cap_large_values, round_to_grid

# One number for each level, from the lowest.
ByLevel: TypeAlias = Sequence[Rational]


@dataclass(frozen=True)
class Discretised:
    """`variables` are those of `problem` on the support {0, eps E, ..., E / eps}.

    A level is a position in `levels`. If `support` keeps only some points, values go down to those.
    """

    problem: AdaptiveProbeMax
    parameters: Parameters
    estimate: Rational
    variables: tuple[Distribution, ...]
    support: tuple[Rational, ...] | None = None

    @classmethod
    def of(
        cls,
        problem: AdaptiveProbeMax,
        parameters: Parameters,
        estimate: Rational,
        support: tuple[Rational, ...] | None = None,
        budget: Budget | None = None,
    ) -> "Discretised":
        """Cap large values so as to keep their expectation, and round the rest down. Raises `InputError`."""
        top, step, budget = estimate / parameters.eps, parameters.eps * estimate, budget or Budget()
        if estimate <= 0:
            raise InputError(f"the estimate is {readable(estimate)}; give a positive one")
        if support is not None:
            rising = support[:1] == (ZERO,) and all(low < high for low, high in pairwise(support))
            if not rising or support[-1] > top or any(point % step for point in support):
                raise InputError(
                    f"levels must rise from 0 to at most {readable(top)}, in multiples of {readable(step)}"
                )
        variables = []
        for variable in problem.variables:
            budget.check()
            capped = cap_large_values(variable, top)
            variables.append(round_to_grid(capped, step) if support is None else _on(support, capped))
        instance = cls(problem, parameters, estimate, tuple(variables), support)
        # It is true by construction. A copy with any change is checked afresh.
        vars(instance)["flaw"] = None
        return instance

    @cached_property
    def flaw(self) -> str | None:
        """The condition that fails if the variables are not what the other fields make of the problem's."""
        with suppress(InputError):
            true = Discretised.of(self.problem, self.parameters, self.estimate, self.support)
            if [x.atoms for x in true.variables] == [x.atoms for x in self.variables]:
                return None
        return "the variables are those of the problem, on the support of the estimate"

    @property
    def k(self) -> int:
        return min(self.problem.k, len(self.variables))

    @cached_property
    def levels(self) -> tuple[Rational, ...]:
        """The points of the support that occur, unless `support` says which to use."""
        return self.support or tuple(
            sorted({ZERO, *(value for variable in self.variables for value in variable.values)})
        )

    def cdf(self, members: Iterable[int]) -> ByLevel:
        """P(M(members) <= v) at each level."""
        factors = map(self._cdf_of, members)
        product = list(next(factors, [ONE] * len(self.levels)))
        for factor in factors:
            product = [sofar * own for sofar, own in zip(product, factor, strict=True)]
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
            cdf = self._cdfs[j] = []
            for value, below in zip(
                self.variables[j].values,
                accumulate(self.variables[j].probabilities, initial=ZERO),
                strict=False,
            ):
                cdf += [below] * (bisect_left(self.levels, value) - len(cdf))
            cdf += [ONE] * (len(self.levels) - len(cdf))
        return self._cdfs[j]

    @cached_property
    def _cdfs(self) -> dict[int, list[Rational]]:
        return {}


def _on(support: Sequence[Rational], variable: Distribution) -> Distribution:
    return Distribution((support[bisect_right(support, value) - 1], mass) for value, mass in variable.atoms)
