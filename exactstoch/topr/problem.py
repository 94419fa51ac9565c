"""The ProbeTop-r instance."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from math import lcm, prod
from operator import itemgetter
from typing import Generic, SupportsIndex

from exactstoch.arithmetic.parsing import whole_number
from exactstoch.arithmetic.rational import ZERO, Integer, Rational
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected, stated
from exactstoch.core.variables import USE_VALUE_BOUNDS, validated
from exactstoch.distribution import Distribution, L_co
from exactstoch.pickles import public
from exactstoch.probemax.problem import Subset, members


@public
@dataclass(frozen=True, init=False)
class TopR(OnVariables[Subset], Generic[L_co]):
    """Choose at most `k` independent non-negative variables, to maximise the sum of the `r` largest.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws of `exactstoch.laws`
    k, r : int
        If fewer than r variables are chosen, all of their values count.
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
    >>> print(solve(TopR([sure, coin, coin], k=3, r=2)).value)
    275
    """

    problem_name = "top-r"
    _probes = True
    variables: tuple[L_co, ...]
    k: int
    r: int

    def __init__(
        self,
        variables: Iterable[L_co],
        k: SupportsIndex,
        r: SupportsIndex,
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> None:
        variables = validated(variables, allow_negative=stated(sense, fallback))
        self._freeze(variables=variables, k=whole_number(k, "k"), r=whole_number(r, "r"))
        self._set_terms(sense, fallback)

    @property
    def _places(self) -> int:
        return self.r

    @reflected
    def value(self, solution: Subset) -> Rational:
        """The exact expected sum of the r largest values.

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
        >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
        >>> print(problem.value(Subset([0, 2])))
        5
        """
        return expected_top_sum(members(self._finite("value", USE_VALUE_BOUNDS), self.k, solution), self.r)


def expected_top_sum(
    variables: Sequence[Distribution], r: int, poll: Callable[[], None] = lambda: None
) -> Rational:
    """E[sum of the r largest] = the integral over t > 0 of E[min(N, r)], where N values reach t.

    `poll` is called at each level, so that a solver can give up on a large set.
    """
    if r >= len(variables):
        return sum((variable.mean for variable in variables), ZERO)
    if r == 0:
        return ZERO
    total, kept, outcomes = ZERO, Integer(0), Integer(1)
    for level, ways, outcomes in count_laws(variables, r):
        poll()
        # E[min(N, r)] = r - the sum over i < r of P(N <= i). Its rise counts from `level` down to 0.
        previous, kept = kept, r * outcomes - sum(accumulate(ways))
        total += level * (kept - previous)
    return total / outcomes


def count_laws(
    variables: Sequence[Distribution], r: int
) -> Iterator[tuple[Rational, list[Integer], Integer]]:
    """Yield (level, ways, outcomes) for each positive value, from the top down, for r >= 1.

    Exactly i variables reach the level with probability ways[i] / outcomes, for i < r. These are
    the coefficients of the product of P(X < level) + P(X >= level) z. Passing an atom exchanges
    one factor, so the whole sweep costs O(r) operations for each atom.
    """
    wholes = [lcm(*(mass.denominator for mass in variable.probabilities)) for variable in variables]
    atoms = [(value, j, mass) for j, x in enumerate(variables) for value, mass in x.atoms if value > 0]
    outcomes = prod(map(Integer, wholes), start=Integer(1))
    ways = [outcomes] + [Integer(0)] * (r - 1)
    below = [Integer(whole) for whole in wholes]
    for level, passed in groupby(sorted(atoms, key=itemgetter(0), reverse=True), itemgetter(0)):
        for _, j, mass in passed:
            moved = (mass * wholes[j]).numerator
            ways = _exchanged(ways, below[j], wholes[j] - below[j], moved)
            below[j] -= moved
        yield level, ways, outcomes


def _exchanged(ways: list[Integer], low: Integer, high: Integer, moved: Integer) -> list[Integer]:
    """Replace the factor low + high z of a product by (low - moved) + (high + moved) z."""
    result, others = [], Integer(0)
    for coefficient in ways:
        previous, others = others, (coefficient - high * others) // low
        result.append(coefficient + moved * (previous - others))
    return result
