"""The ProbeMax instance, and what it has in common with ProbeTop-r."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from operator import itemgetter
from typing import TYPE_CHECKING, Generic, Protocol, SupportsIndex

from exactstoch.arithmetic.ordered import F
from exactstoch.arithmetic.parsing import whole_number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.solutions import Solution, as_index
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected, stated
from exactstoch.core.variables import USE_VALUE_BOUNDS, require_distinct, validated
from exactstoch.distribution import Distribution, L_co
from exactstoch.errors import InfeasibleSolution
from exactstoch.pickles import public


@public
class Subset(Solution, frozen=True):
    """The variables to probe, all chosen before any is seen.

    Parameters
    ----------
    subset : iterable of int
        Positions of different variables, counted from 0.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> print(ProbeMax([sure, coin], k=2).value(Subset([0, 1])))
    150
    """

    subset: tuple[int, ...]

    if TYPE_CHECKING:

        def __init__(self, subset: Iterable[SupportsIndex]) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("subset", as_index)


class Probing(Protocol):
    """Choose at most `k` variables, and keep the `r` largest of their values."""

    @property
    def variables(self) -> tuple[Distribution, ...]: ...
    @property
    def k(self) -> int: ...
    @property
    def r(self) -> int: ...
    def value(self, solution: Subset) -> Rational: ...


@public
@dataclass(frozen=True, init=False)
class ProbeMax(OnVariables[Subset], Generic[L_co]):
    """Choose at most `k` independent non-negative variables, to maximise their expected maximum.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws of `exactstoch.laws`
    k : int
        It may be 0, or more than the number of variables.
    sense : "max" or "min", optional
        With "min", values are costs, and the least expectation is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given. With either argument, values may be negative.

    Raises
    ------
    InputError
        If a finite variable has a negative value, or a count is not a whole number of 0 or more.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> long_shot = Distribution({0: "9/10", 400: "1/10"})
    >>> result = solve(ProbeMax([sure, coin, long_shot], k=2))
    >>> print(result.value, result.solution.subset)
    150 (0, 1)
    """

    problem_name = "probemax"
    _probes = True
    variables: tuple[L_co, ...]
    k: int

    def __init__(
        self,
        variables: Iterable[L_co],
        k: SupportsIndex,
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> None:
        self._freeze(
            variables=validated(variables, allow_negative=stated(sense, fallback)), k=whole_number(k, "k")
        )
        self._set_terms(sense, fallback)

    @property
    def r(self) -> int:
        """How many of the probed values are kept."""
        return 1

    @reflected
    def value(self, solution: Subset) -> Rational:
        """The exact expected maximum, which is 0 for the empty set.

        Parameters
        ----------
        solution : Subset

        Returns
        -------
        Rational

        Raises
        ------
        InfeasibleSolution
            If the set has more than k variables, repeats one, or names one that does not exist.
        InputError
            If a variable has infinitely many values.

        Examples
        --------
        >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
        >>> print(problem.value(Subset([0])))
        4
        """
        return expected_maximum(members(self._finite("value", USE_VALUE_BOUNDS), self.k, solution))


def probed(problem: Probing, solution: Subset) -> list[Distribution]:
    """The variables of a feasible set. Raises `InfeasibleSolution`."""
    return members(problem.variables, problem.k, solution)


def members(variables: tuple[Distribution, ...], k: int, solution: Subset) -> list[Distribution]:
    require_distinct(solution.subset, len(variables), "subset")
    if len(solution.subset) > k:
        raise InfeasibleSolution(f"the subset has size {len(solution.subset)}, but k is {k}")
    return [variables[index] for index in solution.subset]


def expected_maximum(variables: Iterable[Distribution]) -> Rational:
    """E[max(0, X_1, X_2, ...)] for independent non-negative variables."""
    jumps = [
        (value, cdf - mass, cdf)
        for variable in variables
        for (value, mass), cdf in zip(variable.atoms, accumulate(variable.probabilities), strict=True)
    ]
    return cdf_product_mean(sorted(jumps, key=itemgetter(0)), ZERO)


def cdf_product_mean(jumps: Iterable[tuple[F, F, F]], zero: F) -> F:
    """The mean of the law whose CDF is the product of several CDFs.

    `jumps` lists (value, P(X < value), P(X <= value)) for every atom of every variable, by
    increasing value. The product is nested as in Horner's rule, so that no step adds two long
    fractions: `shortfall` is E[level - max | max <= level].
    """
    level = shortfall = zero
    for value, before, after in jumps:
        shortfall = (shortfall + (value - level)) * (before / after)
        level = value
    return level - shortfall
