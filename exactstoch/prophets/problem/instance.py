"""The Free-Order Prophets instance."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, SupportsIndex

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected
from exactstoch.core.variables import USE_SOLVE, USE_VALUE_BOUNDS, validated
from exactstoch.distribution import L_co
from exactstoch.pickles import public
from exactstoch.prophets.problem.maximum import prophet_value
from exactstoch.prophets.problem.stopping import StoppingPolicy, best_policy, policy_value, waiting_values


@public
@dataclass(frozen=True, init=False)
class Prophets(OnVariables[StoppingPolicy], Generic[L_co]):
    """Choose an order in which to see independent variables, and take at most one when it is seen.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws of `exactstoch.laws`
        Values may be negative.
    sense : "max" or "min", optional
        With "min", values are costs, and the least expectation is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given.

    Raises
    ------
    InputError
        If an item is not a law.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> result = solve(Prophets([sure, coin]))
    >>> print(result.value, result.solution.order)
    150 (1, 0)
    """

    problem_name = "prophets"
    variables: tuple[L_co, ...]

    def __init__(
        self, variables: Iterable[L_co], *, sense: Sense | None = None, fallback: Fallback = "default"
    ) -> None:
        self._freeze(variables=validated(variables, allow_negative=True))
        self._set_terms(sense, fallback)

    @cached_property
    @reflected
    def prophet_value(self) -> Rational:
        """E[max(0, all the variables)], which is what a prophet who sees them all in advance gets.

        The optimum in a fixed or a random order is at most that in a free order, which is at most this. If
        no value is negative, each of the three is at least half of this. With a sense or a fallback, the
        prophet gets the best of the values and the fallback.
        """
        return prophet_value(self._finite("prophet_value", "solve ProbeMax with k = n to enclose it"))

    @reflected
    def value(self, solution: StoppingPolicy) -> Rational:
        """The exact expected value taken.

        Parameters
        ----------
        solution : StoppingPolicy

        Returns
        -------
        Rational

        Raises
        ------
        InfeasibleSolution
            If the policy does not fit this instance.
        InputError
            If a variable has infinitely many values.

        Examples
        --------
        >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
        >>> print(problem.value(StoppingPolicy([1, 0])))
        4
        """
        return policy_value(self._finite("value", USE_VALUE_BOUNDS), [ZERO] * len(self.variables), solution)

    @reflected
    def best_policy(self, order: Iterable[SupportsIndex]) -> StoppingPolicy:
        """The order with its best thresholds.

        Parameters
        ----------
        order : iterable of int
            Positions of variables, each at most once.

        Returns
        -------
        StoppingPolicy

        Raises
        ------
        InfeasibleSolution
            If the order repeats a variable, or names one that does not exist.
        InputError
            If a variable has infinitely many values.

        Examples
        --------
        >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
        >>> print(*problem.best_policy([0, 1]).thresholds)
        8 2
        """
        finite = self._finite("best_policy", USE_SOLVE)
        return best_policy(finite, [ZERO] * len(self.variables), StoppingPolicy(order).order)[0]

    @reflected
    def cutoffs(self, policy: StoppingPolicy) -> tuple[Rational, ...]:
        """What waiting is worth at each step: take a value, listed or not, if it is at least this.

        The cut-off of a step is the exact value of passing and following the rest of the policy.
        On the values that the variables list, a result's cut-offs decide as its thresholds do. With "min",
        take a value that is at most this. Where one must be taken, it is the infinity that takes any.

        Parameters
        ----------
        policy : StoppingPolicy

        Returns
        -------
        tuple of Rational
            One cut-off for each step of `policy.order`.

        Raises
        ------
        InfeasibleSolution
            If the policy does not fit this instance.

        Examples
        --------
        >>> problem = Prophets([Distribution({0: "1/2", 100: "1/2"}), Distribution({30: 1})])
        >>> policy = problem.best_policy([0, 1])
        >>> print(policy.thresholds[0], problem.cutoffs(policy)[0])
        100 30
        """
        return waiting_values(self._finite("cutoffs", USE_SOLVE), [ZERO] * len(self.variables), policy)
