"""The instance of Pandora's Box with Commitment, and its Weitzman indices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, SupportsIndex

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.ordered import F
from exactstoch.arithmetic.parsing import Number, exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected
from exactstoch.core.variables import USE_SOLVE, USE_VALUE_BOUNDS, validated
from exactstoch.distribution import Distribution, L_co, Law
from exactstoch.errors import InputError, located, quoted
from exactstoch.interop.containers import is_sequence
from exactstoch.laws.base import tail_and_excess
from exactstoch.pickles import public
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy, best_policy, policy_value, waiting_values

_MOST_INDEX_BITS = 4000


class FarIndex(InputError):
    """An index has thousands of digits, as under a tail that is barely integrable."""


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


def index_bounds(x: Law, cost: Rational, bits: int) -> Enclosure | None:
    """Bisect. The excess falls strictly while it is positive, so excess(t) >= cost shows that t <= kappa."""
    if isinstance(x, Distribution):
        index = weitzman_index(x.atoms, cost)
        return Enclosure(index, index)
    if cost == 0:
        return None
    places = 2 * bits + max(-log_size(cost), 0) + 32

    def excess(t: Rational) -> Enclosure:
        return tail_and_excess(x, t, places)[1]

    low, high = Rational(-1), Rational(1)
    while excess(low).low < cost or excess(high).high > cost:
        if log_size(high) > _MOST_INDEX_BITS:
            raise FarIndex("a box's index is too far from 0 to be found; rescale the instance")
        low, high = -2 * high * high, 2 * high * high
    floor = cost / (1 << 2 * bits)
    while (high - low) * (1 << bits) > max(abs(low), abs(high), floor):
        # A point at which the enclosure cannot tell is at the index itself, so one beside it is tried.
        for middle in ((low + high) / 2, (3 * low + high) / 4):
            least, most = excess(middle)
            if least >= cost or most <= cost:
                low, high = middle if least >= cost else low, middle if most <= cost else high
                break
        else:
            break
    return Enclosure(low, high)


@public
@dataclass(frozen=True, init=False)
class Pandora(OnVariables[StoppingPolicy], Generic[L_co]):
    """Pay to open boxes in an order of your choice, and take at most one prize when it is seen.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws of `exactstoch.laws`
        The prizes. A prize that is passed over is lost.
    costs : iterable of numbers
        What it costs to open each box. A float is read as its shortest decimal.
    sense : "max" or "min", optional
        With "min", values are costs, the costs of opening are added to them, and the least total is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given.

    Raises
    ------
    InputError
        If a cost is negative, or there is not one for each box.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> print(solve(Pandora([sure, coin], [10, 20])).value)
    125
    """

    problem_name = "pandora"
    variables: tuple[L_co, ...]
    costs: tuple[Rational, ...]

    def __init__(
        self,
        variables: Iterable[L_co],
        costs: Iterable[Number | float],
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> None:
        boxes = validated(variables, allow_negative=True)
        if not is_sequence(costs):
            raise InputError(f"costs is {quoted(costs)}; give a list with one cost for each variable")
        prices = tuple(_cost(index, cost) for index, cost in enumerate(costs))
        if len(prices) != len(boxes):
            raise InputError(f"{len(boxes)} variables but {len(prices)} costs; give each variable one cost")
        self._freeze(variables=boxes, costs=prices)
        self._set_terms(sense, fallback)

    @cached_property
    @reflected
    def indices(self) -> tuple[Rational, ...]:
        """Each box's Weitzman index."""
        boxes = zip(self._finite("indices", "use index_bounds"), self.costs, strict=True)
        return tuple(weitzman_index(x.atoms, cost) for x, cost in boxes)

    @reflected
    def index_bounds(self, bits: int = 64) -> tuple[Enclosure | None, ...]:
        """An enclosure of each box's Weitzman index: the kappa with E[(X - kappa)+] = cost.

        With "min", it is the kappa with E[(kappa - X)+] = cost.

        Parameters
        ----------
        bits : int
            The width is at most 2^-bits times max(|low|, |high|, cost / 4^bits), unless a law of your own
            gives coarse enclosures. It is 0 for a finite law.

        Returns
        -------
        tuple of Enclosure or None
            A free box with infinitely many values has `None`, since it is always worth opening.

        Raises
        ------
        InputError
            If `bits` is not a whole number of 0 or more, or an index is too far from 0 to be found.

        Examples
        --------
        >>> from exactstoch.laws import Uniform
        >>> [(low, high)] = Pandora([Uniform(0, 1)], ["1/8"]).index_bounds()
        >>> low <= Rational(1, 2) <= high
        True
        """
        bits = whole_number(bits, "bits")
        return tuple(index_bounds(x, cost, bits) for x, cost in zip(self.variables, self.costs, strict=True))

    @cached_property
    @reflected
    def capped(self) -> Prophets:
        """The variables Y = min(X, kappa) of Theorem 6.1, which have the same optimum at no cost."""
        return Prophets(
            Distribution(((min(value, index), mass) for value, mass in x.atoms), name=x.name)
            for x, index in zip(self._finite("capped", "use index_bounds"), self.indices, strict=True)
        )

    @reflected
    def value(self, solution: StoppingPolicy) -> Rational:
        """The exact expected prize less the costs paid. Raises `InfeasibleSolution`."""
        return policy_value(self._finite("value", USE_VALUE_BOUNDS), self.costs, solution)

    @reflected
    def best_policy(self, order: Iterable[SupportsIndex]) -> StoppingPolicy:
        """The order with its best thresholds, cut where going on would lose money."""
        finite = self._finite("best_policy", USE_SOLVE)
        return best_policy(finite, self.costs, StoppingPolicy(order).order)[0]

    @reflected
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
        return waiting_values(self._finite("cutoffs", USE_SOLVE), self.costs, policy)


def _cost(index: int, given: Number | float) -> Rational:
    with located(f"the cost of variables[{index}]"):
        cost = exact_or_decimal(given)
        if cost < 0:
            raise InputError(f"{readable(cost)} is negative; give 0 or more")
    return cost
