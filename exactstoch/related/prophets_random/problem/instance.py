"""The instance of prophets in a random order, and its policies."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import index
from typing import TYPE_CHECKING, Generic, Literal, SupportsIndex

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import counted
from exactstoch.core.solutions import Solution, as_number, require_numbers
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected
from exactstoch.core.variables import USE_VALUE_BOUNDS, require_distinct, validated
from exactstoch.distribution import L_co
from exactstoch.errors import InfeasibleSolution, InputError, quoted
from exactstoch.interop.containers import is_sequence
from exactstoch.pickles import public
from exactstoch.prophets.problem import Prophets
from exactstoch.related.prophets_random.problem.table import Table
from exactstoch.related.prophets_random.problem.thresholds import random_order_value


@public
class ArrivalPolicy(Solution, frozen=True):
    """When to stop, as variables arrive in a random order.

    Parameters
    ----------
    thresholds : "best", or an iterable of numbers and None
        "best" takes a value if it is at least what the variables still to come are worth. Otherwise each
        variable has a threshold, whenever it arrives: the least value taken, or `None` to take none.

    Examples
    --------
    >>> from exactstoch import ArrivalPolicy, Distribution, RandomOrderProphets
    >>> problem = RandomOrderProphets([Distribution({1: 1}), Distribution({0: "1/2", 4: "1/2"})])
    >>> print(problem.value(ArrivalPolicy("best")), problem.value(ArrivalPolicy([1, 4])))
    9/4 7/4
    """

    thresholds: Literal["best"] | tuple[Rational | None, ...]

    if TYPE_CHECKING:

        def __init__(self, thresholds: Literal["best"] | Iterable[Number | float | None]) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("thresholds", as_number)


@public
@dataclass(frozen=True, init=False)
class RandomOrderProphets(OnVariables[ArrivalPolicy], Generic[L_co]):
    """See independent variables in a uniformly random order, and take at most one when it is seen.

    Each variable is named as it arrives, so the player knows which are still to come.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws
    sense : "max" or "min", optional
        With "min", values are costs, and the least expectation is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given.

    Raises
    ------
    InputError
        If a variable is not a law.

    Examples
    --------
    >>> from exactstoch import Distribution, RandomOrderProphets, solve
    >>> result = solve(RandomOrderProphets([Distribution({1: 1}), Distribution({0: "1/2", 4: "1/2"})]))
    >>> print(result.value, result.details.prophet)
    9/4 5/2
    """

    problem_name = "prophets-random"
    variables: tuple[L_co, ...]

    def __init__(
        self, variables: Iterable[L_co], *, sense: Sense | None = None, fallback: Fallback = "default"
    ) -> None:
        self._freeze(variables=validated(variables, allow_negative=True))
        self._set_terms(sense, fallback)

    @cached_property
    def free_order(self) -> Prophets[L_co]:
        """The same variables, in an order of the player's choice."""
        return Prophets(self.variables, **self._terms)

    @cached_property
    def _table(self) -> Table:
        return Table(self.variables)

    @reflected
    def value(self, solution: ArrivalPolicy) -> Rational:
        """The exact expected value taken.

        Raises `InfeasibleSolution`, or `LimitReached` if the best rule's exact value is out of reach.
        """
        variables, thresholds = self._finite("value", USE_VALUE_BOUNDS), self._thresholds(solution)
        if thresholds is None:
            return self._table.exact(-1)
        taken = ((x, t) for x, t in zip(variables, thresholds, strict=True) if t is not None)
        return random_order_value((x.excess(t) + t * x.tail(t), x.tail(t)) for x, t in taken)

    @reflected
    def cutoff(self, policy: ArrivalPolicy, arrived: Iterable[SupportsIndex]) -> Rational | None:
        """One step of a policy: the least value, listed or not, to take from the variable that has just come.

        The first call works out the best rule's table, unless `solve` has done so, and later ones are quick.

        Parameters
        ----------
        policy : ArrivalPolicy
        arrived : iterable of int
            The variables that have come so far, with the present one last.

        Returns
        -------
        Rational or None
            `None` takes no value. On laws with infinitely many values, or with very many copies, the best
            rule's cut-off is rounded down, by about 2^-128 for each variable.
            With "min" it is the greatest value to take. If the last arrival must be taken, it is the
            infinity that takes any value.

        Raises
        ------
        InputError
            If `arrived` is empty, or is not a list of different variables.
        InfeasibleSolution
            If the policy does not fit this instance.
        LimitReached
            If the best rule is out of reach.

        Examples
        --------
        >>> from exactstoch import Distribution, RandomOrderProphets, solve
        >>> problem = RandomOrderProphets([Distribution({1: 1}), Distribution({0: "1/2", 4: "1/2"})])
        >>> policy = solve(problem).solution
        >>> print(problem.cutoff(policy, [0]), problem.cutoff(policy, [0, 1]))
        2 0
        """
        thresholds, so_far = self._thresholds(policy), self._arrivals(arrived)
        if thresholds is not None:
            return thresholds[so_far[-1]]
        return self._table.cutoff(self._table.state_after(so_far))

    def _rounded_worth(self, policy: ArrivalPolicy | None) -> Enclosure | None:
        """What the policy is worth, if it is the best rule and its exact value is out of reach."""
        if policy != ArrivalPolicy("best") or self._table.is_exact:
            return None
        return self._table.enclosed().of(-1)

    def _thresholds(self, policy: ArrivalPolicy) -> tuple[Rational | None, ...] | None:
        """`None` for the best rule."""
        if policy.thresholds == "best":
            return None
        if not isinstance(policy.thresholds, tuple):
            raise InfeasibleSolution(f'thresholds is {quoted(policy.thresholds)}; give "best" or a list')
        require_numbers(policy.thresholds, "thresholds", or_none=True)
        if len(policy.thresholds) != len(self.variables):
            given, wanted = (
                counted(len(policy.thresholds), "threshold"),
                counted(len(self.variables), "variable"),
            )
            raise InfeasibleSolution(f"the policy has {given} for {wanted}")
        return policy.thresholds

    def _arrivals(self, arrived: Iterable[SupportsIndex]) -> list[int]:
        fault = "give a list of positions of variables"
        if not is_sequence(arrived):
            raise InputError(f"arrived is {quoted(arrived)}; {fault}, in the order of arrival")
        try:
            so_far = [*map(index, arrived)]
            require_distinct(so_far, len(self.variables), "list of arrivals")
        except TypeError:
            raise InputError(f"arrived is {quoted(arrived)}; {fault}") from None
        except InfeasibleSolution as error:
            raise InputError(str(error)) from None
        if not so_far:
            raise InputError("nothing has arrived; end the list with the variable that has just come")
        return so_far
