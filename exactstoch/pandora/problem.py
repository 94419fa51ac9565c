"""The instance of Pandora's Box with Commitment, and its Weitzman indices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import SupportsIndex

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.ordered import F
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.problem import Problem
from exactstoch.core.variables import validated
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError, located, quoted
from exactstoch.interop.containers import is_table
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy, best_policy, policy_value, waiting_values


def weitzman_index(atoms: Sequence[tuple[F, F]], cost: F) -> F:
    """The least kappa with E[(X - kappa)+] = cost, for increasing values and a cost of 0 or more.

    A cost of 0 gives the top value, where the paper takes infinity: min(X, kappa) is the same.
    A cost too large for any value gives E[X] - cost, which may be negative.
    """
    top, mass = atoms[-1]
    gain = top * mass - cost
    for value, probability in reversed(atoms[:-1]):
        if gain >= value * mass:
            break
        gain, mass = gain + value * probability, mass + probability
    return gain / mass


@dataclass(frozen=True, init=False)
class Pandora(Problem[StoppingPolicy, Rational]):
    """Pay to open boxes in an order of your choice, and take at most one prize when it is seen."""

    problem_name = "pandora"
    variables: tuple[Distribution, ...]
    costs: tuple[Rational, ...]

    def __init__(self, variables: Iterable[Distribution], costs: Iterable[Number]) -> None:
        boxes = validated(variables, allow_negative=True)
        unlisted = isinstance(costs, str | bytes | Mapping | set | frozenset) or is_table(costs)
        if unlisted or not isinstance(costs, Iterable):
            raise InputError(f"costs is {quoted(costs)}; give a list with one cost for each variable")
        prices = tuple(_cost(index, cost) for index, cost in enumerate(costs))
        if len(prices) != len(boxes):
            raise InputError(f"{len(boxes)} variables but {len(prices)} costs; give each variable one cost")
        self._freeze(variables=boxes, costs=prices)

    @cached_property
    def indices(self) -> tuple[Rational, ...]:
        """Each box's Weitzman index."""
        return tuple(
            weitzman_index(x.atoms, cost) for x, cost in zip(self.variables, self.costs, strict=True)
        )

    @cached_property
    def capped(self) -> Prophets:
        """The variables Y = min(X, kappa) of Theorem 6.1, which have the same optimum at no cost."""
        return Prophets(
            Distribution(((min(value, index), mass) for value, mass in x.atoms), name=x.name)
            for x, index in zip(self.variables, self.indices, strict=True)
        )

    def value(self, solution: StoppingPolicy) -> Rational:
        """The exact expected prize less the costs paid. Raises `InfeasibleSolution`."""
        return policy_value(self.variables, self.costs, solution)

    def best_policy(self, order: Iterable[SupportsIndex]) -> StoppingPolicy:
        """The order with its best thresholds, cut where going on would lose money."""
        return best_policy(self.variables, self.costs, StoppingPolicy(order).order)[0]

    def cutoffs(self, policy: StoppingPolicy) -> tuple[Rational, ...]:
        """What waiting is worth at each step: take a value, listed or not, if it is at least this.

        The cut-off of a step is the exact value of passing and following the rest of the policy,
        less the costs still to be paid.
        On the values that the variables list, a result's cut-offs decide as its thresholds do.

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
        >>> problem = Pandora([Distribution({0: "1/2", 100: "1/2"}), Distribution({30: 1})], [1, 5])
        >>> policy = problem.best_policy([0, 1])
        >>> print(policy.thresholds[0], problem.cutoffs(policy)[0])
        100 25
        """
        return waiting_values(self.variables, self.costs, policy)


def _cost(index: int, given: Number) -> Rational:
    with located(f"the cost of variables[{index}]"):
        cost = exact(given)
        if cost < 0:
            raise InputError(f"{readable(cost)} is negative; give 0 or more")
    return cost
