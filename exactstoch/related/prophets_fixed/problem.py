"""The instance of prophets in a fixed order."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Generic

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.terms import Fallback, OnVariables, Sense
from exactstoch.core.variables import require_distinct, validated
from exactstoch.distribution import L_co
from exactstoch.errors import InfeasibleSolution
from exactstoch.pickles import public
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy


@public
@dataclass(frozen=True, init=False)
class FixedOrderProphets(OnVariables[StoppingPolicy], Generic[L_co]):
    """See independent variables in the order given, and take at most one when it is seen.

    A policy's `order` must increase. A variable that it leaves out is passed over.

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
    >>> from exactstoch import Distribution, FixedOrderProphets, solve
    >>> result = solve(FixedOrderProphets([Distribution({1: 1}), Distribution({0: "9/10", 10: "1/10"})]))
    >>> print(result.value, result.details.prophet)
    1 19/10
    """

    problem_name = "prophets-fixed"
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

    def value(self, solution: StoppingPolicy) -> Rational:
        """The exact expected value taken. Raises `InfeasibleSolution`."""
        self._require_given_order(solution)
        return self.free_order.value(solution)

    def cutoffs(self, policy: StoppingPolicy) -> tuple[Rational, ...]:
        """What waiting is worth at each step, as in `Prophets.cutoffs`. Raises `InfeasibleSolution`."""
        self._require_given_order(policy)
        return self.free_order.cutoffs(policy)

    def _require_given_order(self, policy: StoppingPolicy) -> None:
        require_distinct(policy.order, len(self.variables), "order")
        for earlier, later in pairwise(policy.order):
            if earlier > later:
                raise InfeasibleSolution(
                    f"the order has variable {earlier} before variable {later}, but they come as listed"
                )
