"""The instance of ProbeMax on paired scenarios."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import gcd, lcm
from typing import Any, NamedTuple, Protocol, SupportsIndex, TypeVar

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact, exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected, stated
from exactstoch.core.variables import NEGATIVE_ADVICE, require_distinct
from exactstoch.distribution import Distribution
from exactstoch.errors import InfeasibleSolution, InputError, located, quoted
from exactstoch.interop.containers import ROUNDING_SLACK, is_sequence
from exactstoch.interop.reprs import short_repr
from exactstoch.pickles import public
from exactstoch.probemax.problem import Subset

N_co = TypeVar("N_co", covariant=True)


class Named(Protocol[N_co]):
    """A mapping from each variable's name to its values, or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Iterable[N_co]]]: ...


@public
@dataclass(frozen=True, init=False, repr=False)
class PairedVariable:
    """A variable of `PairedProbeMax`: its value in each scenario, in the scenarios' order.

    Parameters
    ----------
    values : iterable of numbers
    name : str, optional

    Raises
    ------
    InputError
        If a value is a float or is no number, or the name is not text.

    Examples
    --------
    >>> print(*PairedVariable([10, "1/2"], name="A").values)
    10 1/2
    """

    values: tuple[Rational, ...]
    name: str | None

    def __init__(self, values: Iterable[Number], *, name: str | None = None) -> None:
        if name is not None and not isinstance(name, str):
            raise InputError(f"the name {quoted(name)} is not text; give a string")
        object.__setattr__(self, "values", tuple(map(exact, _listed(values, "values"))))
        object.__setattr__(self, "name", name)

    def __repr__(self) -> str:
        return short_repr(self)


class Shares(NamedTuple):
    """Variable j's value in scenario s, times that scenario's weight, is `rows[j][s]` times `grain`."""

    rows: list[list[int]]
    grain: Rational


@public
@dataclass(frozen=True, init=False)
class PairedProbeMax(OnVariables[Subset]):
    """Choose at most `k` non-negative variables that move together, to maximise their expected maximum.

    One scenario is drawn, and it gives every variable its value.

    Parameters
    ----------
    variables : mapping from name to values, or iterable of PairedVariable or of lists of values
        Each has one value for each scenario.
    k : int
    weights : iterable of numbers, optional
        The scenarios' probabilities. They are equal by default.
    sense : "max" or "min", optional
        With "min", values are costs, and the least expectation is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given. With either argument, values may be negative.

    Raises
    ------
    InputError
        If a value is negative or a float (see `from_floats`), the lengths differ, or the weights are not
        probabilities.

    Examples
    --------
    >>> result = solve(PairedProbeMax({"A": [10, 0], "B": [2, 3], "C": [9, 1]}, k=2))
    >>> print(result.value, result.solution.subset)
    13/2 (0, 1)
    """

    problem_name = "probemax-paired"
    _is_finite = _probes = True
    variables: tuple[PairedVariable, ...]
    k: int
    weights: tuple[Rational, ...]

    def __init__(
        self,
        variables: Named[Number] | Iterable[PairedVariable | Iterable[Number]],
        k: SupportsIndex,
        weights: Iterable[Number] | None = None,
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> None:
        given = _variables(variables, floats=False)
        scenarios = _weights(weights, len(given[0].values) if given else 1)
        for j, x in enumerate(given):
            with located(_place(j, x.name)):
                if len(x.values) != len(scenarios):
                    sizes = f"{counted(len(x.values), 'value')} for {counted(len(scenarios), 'scenario')}"
                    raise InputError(f"{sizes}; give one value for each scenario")
                if not stated(sense, fallback) and min(x.values) < 0:
                    raise InputError(f"the value {readable(min(x.values))} is negative; {NEGATIVE_ADVICE}")
        self._freeze(variables=given, k=whole_number(k, "k"), weights=scenarios)
        self._set_terms(sense, fallback)

    @classmethod
    def from_floats(
        cls,
        variables: Named[Number | float] | Iterable[PairedVariable | Iterable[Number | float]],
        k: SupportsIndex,
        weights: Iterable[Number | float] | None = None,
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> "PairedProbeMax":
        """Like the constructor, but read each float as its shortest decimal, so that 0.1 is 1/10.

        Weights that miss 1 by at most 1e-9 are rescaled. In an array, each row is a variable.

        Examples
        --------
        >>> print(solve(PairedProbeMax.from_floats([[0.9, 0.1], [0.3, 0.8]], k=1)).value)
        11/20
        """
        shares = None if weights is None else [*map(exact_or_decimal, _listed(weights, "weights"))]
        if shares and abs((total := sum(shares, ZERO)) - 1) <= ROUNDING_SLACK:
            shares = [share / total for share in shares]
        return cls(_variables(variables, floats=True), k, shares, sense=sense, fallback=fallback)

    @property
    def _has_negative_value(self) -> bool:
        return any(min(x.values) < 0 for x in self.variables)

    @reflected
    def value(self, solution: Subset) -> Rational:
        """The exact expected maximum, which is 0 for the empty set. Raises `InfeasibleSolution`."""
        require_distinct(solution.subset, len(self.variables), "subset")
        if len(solution.subset) > self.k:
            raise InfeasibleSolution(f"the subset has size {len(solution.subset)}, but k is {self.k}")
        scenarios = zip(self.weights, *(self.variables[j].values for j in solution.subset), strict=True)
        return sum((weight * max(values, default=ZERO) for weight, *values in scenarios), ZERO)

    @cached_property
    def _shares(self) -> Shares:
        per_weight = lcm(*(int(weight.denominator) for weight in self.weights))
        per_value = lcm(*{int(value.denominator) for x in self.variables for value in x.values})
        factors = [weight * per_weight * per_value for weight in self.weights]
        rows = [
            [int((value * factor).numerator) for value, factor in zip(x.values, factors, strict=True)]
            for x in self.variables
        ]
        common = gcd(*(gcd(*row) for row in rows)) or per_weight * per_value
        if common > 1:
            rows = [[share // common for share in row] for row in rows]
        return Shares(rows, Rational(common, per_weight * per_value))

    def _marginal(self, j: int) -> Distribution:
        """The law of one variable on its own."""
        x = self.variables[j]
        return Distribution(zip(x.values, self.weights, strict=True), name=x.name)


def _listed(given: Any, what: str) -> Iterable[Any]:
    if not is_sequence(given):
        raise InputError(f"{what} is {quoted(given)}; give a list, with one number for each scenario")
    listed: Iterable[Any] = given
    return listed


def _variables(given: Any, *, floats: bool) -> tuple[PairedVariable, ...]:
    named: list[tuple[str | None, Any]]
    if hasattr(given, "items"):
        named = [(str(name), values) for name, values in given.items()]
    elif is_sequence(given) or getattr(given, "ndim", None) == 2:
        named = [(x.name if isinstance(x, PairedVariable) else None, x) for x in given]
    else:
        raise InputError(f"variables is {quoted(given)}; give a list of lists, or a dict from names to lists")
    variables = []
    for j, (name, x) in enumerate(named):
        with located(_place(j, name)):
            if not isinstance(x, PairedVariable):
                x = PairedVariable(map(exact_or_decimal, _listed(x, "values")) if floats else x, name=name)
            variables.append(x)
    return tuple(variables)


def _weights(given: Iterable[Number] | None, count: int) -> tuple[Rational, ...]:
    with located("weights"):
        weights = None if given is None else tuple(map(exact, _listed(given, "it")))
    if not (count if weights is None else weights):
        raise InputError("there is no scenario; give each variable at least one value")
    if weights is None:
        return (Rational(1, count),) * count
    if min(weights) < 0:
        raise InputError(f"weights: {readable(min(weights))} is negative; give 0 or more")
    if (total := sum(weights, ZERO)) != 1:
        advice = "correct them" + ", or rescale those of a file with --normalize" * (total > 0)
        raise InputError(f"weights sum to {readable(total)}, not 1; {advice}")
    return weights


def _place(j: int, name: str | None) -> str:
    return f"variables[{j}]" if name is None else f"variables[{j}] ({quoted(name)})"
