"""The instance of prophets who take several values, and its policies."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import index
from typing import TYPE_CHECKING, Generic, Literal, SupportsIndex, get_args

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number, whole_number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.solutions import Solution, as_index, as_number, as_tuple, require_numbers
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected
from exactstoch.core.variables import USE_VALUE_BOUNDS, require_distinct, validated
from exactstoch.distribution import Distribution, L_co
from exactstoch.errors import InfeasibleSolution, InputError, quoted
from exactstoch.interop.containers import is_sequence
from exactstoch.laws.base import tail_and_excess
from exactstoch.pickles import public
from exactstoch.related.prophets_multi.problem.counts import prophet_enclosure, thresholds_value
from exactstoch.related.prophets_multi.problem.table import Arrival, Row, Table, threshold_in
from exactstoch.topr.problem import expected_top_sum

_MOST_TABLES = 4


@public
class UnitPolicy(Solution, frozen=True):
    """Which values to take, for as long as a unit is left.

    Parameters
    ----------
    thresholds : "best", or a row for each variable
        "best" is the optimal rule. A row lists the least value to take from its variable with 1, 2, ... units
        left, or `None` to take none. Its last entry serves for any more units, so one number is a row too.
    order : iterable of int, optional
        With free arrival only: every variable once, in the order of looking. Without it, "best" chooses each
        next variable by what has been taken, and rows follow the order of the list.

    Examples
    --------
    >>> from exactstoch import Distribution, MultiUnitProphets, UnitPolicy
    >>> problem = MultiUnitProphets([Distribution({1: "1/2", 5: "1/2"})] * 3, units=2)
    >>> print(problem.value(UnitPolicy("best")), problem.value(UnitPolicy([5, [5, 1], 1])))
    15/2 15/2
    """

    thresholds: Literal["best"] | tuple[tuple[Rational | None, ...], ...]
    order: tuple[int, ...] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            thresholds: Literal["best"] | Iterable[Number | float | Iterable[Number | float | None] | None],
            order: Iterable[SupportsIndex] | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("thresholds", _as_row)
        self._store_tuple("order", as_index)


def _as_row(given: object) -> object:
    row = as_tuple(given, as_number)
    return row if isinstance(row, tuple) else (as_number(row),)


@public
@dataclass(frozen=True, init=False)
class MultiUnitProphets(OnVariables[UnitPolicy], Generic[L_co]):
    """See independent variables one by one, take up to `units` values on the spot, and get their sum.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws
    units : int
        It may be 0, or more than the number of variables.
    arrival : "fixed", "random" or "free"
        The variables come as listed, or in a uniformly random order, or each is chosen after the last.
    sense : "max" or "min", optional
        With "min", values are costs, and the least expectation is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given.

    Raises
    ------
    InputError
        If a variable is not a law, `units` is not a whole number of 0 or more, or `arrival` is unknown.

    Examples
    --------
    >>> from exactstoch import Distribution, MultiUnitProphets, solve
    >>> result = solve(MultiUnitProphets([Distribution({1: "1/2", 5: "1/2"})] * 3, units=2, arrival="random"))
    >>> print(result.value, result.details.prophet)
    15/2 15/2
    """

    problem_name = "prophets-multi"
    variables: tuple[L_co, ...]
    units: int
    arrival: Arrival

    def __init__(
        self,
        variables: Iterable[L_co],
        units: SupportsIndex,
        arrival: Arrival = "fixed",
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> None:
        if not isinstance(arrival, str) or arrival not in get_args(Arrival):
            raise InputError(f"arrival is {quoted(arrival)}; give fixed, random or free")
        variables = validated(variables, allow_negative=True)
        self._freeze(variables=variables, units=whole_number(units, "units"), arrival=arrival)
        self._set_terms(sense, fallback)

    @property
    def _places(self) -> int:
        return self.units

    @reflected
    def value(self, solution: UnitPolicy) -> Rational:
        """The exact expected sum. Raises `InfeasibleSolution`, or `LimitReached` if that is out of reach."""
        variables = self._finite("value", USE_VALUE_BOUNDS)
        if (levels := self._plain_thresholds(solution)) is None:
            return self._table(solution).exact()
        looks = ((variables[j], t) for j, t in levels.items())
        return thresholds_value(((x.excess(t) + t * x.tail(t), x.tail(t)) for x, t in looks), self.units)

    @reflected
    def cutoff(
        self, policy: UnitPolicy, arrived: Iterable[SupportsIndex], taken: SupportsIndex
    ) -> Rational | None:
        """One step of a policy: the least value, listed or not, to take from the variable that has just come.

        The first call works out the best rule's table, and later ones are quick.

        Parameters
        ----------
        policy : UnitPolicy
        arrived : iterable of int
            The variables that have come so far, with the present one last.
        taken : int
            How many values were taken before it.

        Returns
        -------
        Rational or None
            `None` takes no value. The best rule's cut-off is off by about 2^-128 for each variable to come if
            a law has infinitely many values, or if the exact table is too large to keep. With "min" it is the
            greatest value to take. Where the value must be taken, it is the infinity that takes any.

        Raises
        ------
        InputError
            If `arrived` is empty, or the variables could not have come so, or that many been taken.
        InfeasibleSolution
            If the policy does not fit this instance.
        LimitReached
            If the best rule is out of reach.

        Examples
        --------
        >>> from exactstoch import Distribution, MultiUnitProphets, UnitPolicy
        >>> problem, best = MultiUnitProphets([Distribution({1: "1/2", 5: "1/2"})] * 3, 2), UnitPolicy("best")
        >>> print(problem.cutoff(best, [0], taken=0), problem.cutoff(best, [0, 1], taken=1))
        2 3
        """
        rows, so_far = self._rows(policy), self._arrivals(policy, arrived)
        if not so_far:
            raise InputError("nothing has arrived; end the list with the variable that has just come")
        if (count := self._taken(taken, len(so_far) - 1)) == self.units:
            return None
        if rows is not None:
            return threshold_in(rows[so_far[-1]], self.units - count)
        table = self._table(policy)
        return table.cutoff(table.state_after(so_far), count)

    @reflected
    def next_variable(
        self, policy: UnitPolicy, arrived: Iterable[SupportsIndex], taken: SupportsIndex
    ) -> int | None:
        """The variable to look at next, or `None` once no variable or no unit is left.

        The parameters and errors are those of `cutoff`, but `arrived` may be empty, and `taken` counts the
        last variable's value too. With random arrival there is no choice, which is an `InputError`.

        Examples
        --------
        >>> from exactstoch import Distribution, MultiUnitProphets, UnitPolicy
        >>> problem = MultiUnitProphets([Distribution({1: 1}), Distribution({0: "1/2", 4: "1/2"})], 1, "free")
        >>> problem.next_variable(UnitPolicy("best"), [], taken=0)
        1
        """
        if self.arrival == "random":
            raise InputError("with random arrival the next variable is not chosen; use cutoff when it comes")
        self._rows(policy)
        so_far = self._arrivals(policy, arrived)
        if (count := self._taken(taken, len(so_far))) == self.units or len(so_far) == len(self.variables):
            return None
        if (order := self._order(policy)) is not None:
            return order[len(so_far)]
        table, gone = self._table(policy), set(so_far)

        def worth(j: int) -> Rational:
            state = table.state_after([*so_far, j])
            excess = tail_and_excess(self.variables[j], table.cutoff(state, count), 128)[1]
            return table.worths(state).of(count) + excess.low

        return max((j for group in table.groups for j in [j for j in group if j not in gone][:1]), key=worth)

    @cached_property
    def _prophet(self) -> Rational:
        """The expected sum of the `units` greatest of the positive values."""
        laws = self._finite("the prophet's value", "use the prophet_bounds in a result's details")
        positive = [
            Distribution((max(v, ZERO), p) for v, p in x.atoms) if x.values[0] < 0 else x for x in laws
        ]
        return expected_top_sum(positive, self.units)

    @cached_property
    def _prophet_enclosure(self) -> Enclosure:
        return prophet_enclosure(self._finite("the prophet's value", USE_VALUE_BOUNDS), self.units)

    @cached_property
    def _tables(self) -> dict[UnitPolicy, Table]:
        return {}

    def _table(self, policy: UnitPolicy) -> Table:
        """Its variables are in the policy's order, if that has one. The last few tables are kept."""
        rows, order = self._rows(policy), self._order(policy)
        if (table := self._tables.pop(policy, None)) is None:
            places = range(len(self.variables)) if order is None else order
            variables, rows = [self.variables[j] for j in places], rows and tuple(rows[j] for j in places)
            table = Table(variables, self.units, self.arrival if order is None else "fixed", rows)
        for old in [*self._tables][: 1 - _MOST_TABLES]:
            del self._tables[old]
        self._tables[policy] = table
        return table

    def _order(self, policy: UnitPolicy) -> tuple[int, ...] | range | None:
        """The order in which the variables come, if it is known beforehand."""
        if policy.order is not None:
            return policy.order
        listed = self.arrival == "fixed" or (self.arrival == "free" and policy.thresholds != "best")
        return range(len(self.variables)) if listed else None

    def _plain_thresholds(self, policy: UnitPolicy) -> dict[int, Rational] | None:
        """In a random order, thresholds that do not depend on the units left can be valued with no table."""
        rows = self._rows(policy)
        if rows is None or self.arrival != "random" or any(len(set(row[: self.units])) > 1 for row in rows):
            return None
        return {j: row[0] for j, row in enumerate(rows) if row[0] is not None}

    def _rows(self, policy: UnitPolicy) -> tuple[Row, ...] | None:
        """`None` for the best rule. Raises `InfeasibleSolution` unless the policy fits."""
        n, order, rows = len(self.variables), policy.order, policy.thresholds
        if order is not None:
            if self.arrival != "free":
                raise InfeasibleSolution(f"the policy has an order, but the arrival is {self.arrival}")
            require_distinct(order, n, "order")
            if len(order) < n:
                raise InfeasibleSolution(
                    f"the order lists {counted(len(order), 'variable')}, and not all {n:,}"
                )
        if rows == "best":
            return None
        if not isinstance(rows, tuple):
            raise InfeasibleSolution(f'thresholds is {quoted(rows)}; give "best" or a list of lists')
        if len(rows) != n:
            sizes = f"{counted(len(rows), 'row')} of thresholds for {counted(n, 'variable')}"
            raise InfeasibleSolution(f"the policy has {sizes}")
        for j, row in enumerate(rows):
            require_numbers(row, f"thresholds[{j}]", or_none=True)
            if not row:
                raise InfeasibleSolution(f"thresholds[{j}] is empty; [null] takes no value")
        return rows

    def _arrivals(self, policy: UnitPolicy, arrived: Iterable[SupportsIndex]) -> list[int]:
        try:
            if not is_sequence(arrived):
                raise TypeError
            so_far = [*map(index, arrived)]
            require_distinct(so_far, len(self.variables), "list of arrivals")
        except TypeError:
            raise InputError(f"arrived is {quoted(arrived)}; give a list of positions of variables") from None
        except InfeasibleSolution as error:
            raise InputError(str(error)) from None
        for came, due in zip(so_far, self._order(policy) or (), strict=False):
            if came != due:
                raise InputError(f"arrived has variable {came} where the order has variable {due}")
        return so_far

    def _taken(self, given: SupportsIndex, seen: int) -> int:
        if (taken := whole_number(given, "taken")) > (most := min(seen, self.units)):
            raise InputError(f"taken is {taken}, but at most {most} can have been taken by then")
        return taken
