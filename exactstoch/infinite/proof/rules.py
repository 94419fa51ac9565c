"""The bound on the optimum: a finite law above each variable, and a proof for the finite instance.

Say that U is above X with slack s if E[(X - t)+] <= E[(U - t)+] + s for every t >= 0. What an optimal
policy goes on to earn is a convex, increasing function f of the value that it has just seen, with slope
at most 1, and f is constant below 0. Such an f is a constant plus an average of the functions (x - t)+
and 0, so E[f(X)] <= E[f(U)] + s. Putting U in place of X therefore lowers the optimum by at most s.
"""

from typing import Any, Generic, TypeVar

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Record
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import InputError, InvalidProof, require
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.valuation import Fineness, Valuation
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copies_of, name_of

MOST_BITS = 8192
Finite = TypeVar("Finite")


class UpperLaw(Record, frozen=True):
    """A finite law that is above a variable, with this `slack`."""

    values: tuple[Rational, ...]
    probabilities: tuple[Rational, ...]
    slack: Rational


class BracketProof(Record, Generic[Finite], frozen=True):
    """One of three proofs of the bound, and the `Fineness` at which the solution is valued.

    With `finite`, `upper` has an entry for each variable, `None` for a finite one. On those laws, `finite`
    shows that the optimum is at most `finite_bound`. With a `level`, the bound is `level_bound`. With
    neither, the checker values every solution that may be best.
    """

    bits: int
    upper: tuple[UpperLaw | None, ...]
    finite_bound: Rational | None
    finite: Finite | None
    cuts: dict[int, tuple[Rational, ...]]
    width: Rational | None = None
    level: Rational | None = None

    @property
    def fineness(self) -> Fineness:
        return Fineness(self.bits, self.cuts, self.width)


def require_above(x: Law, upper: UpperLaw, bits: int) -> None:
    """Raise `InvalidProof` unless the finite law is above x with its slack.

    Between neighbouring values U's excess is linear and X's is convex, and beyond the last, U's is 0
    and X's only falls. So it is enough to compare them at 0 and at U's values.
    """
    law = finite_law(upper)
    for t in (ZERO, *law.values):
        if tail_and_excess(x, t, bits)[1].high > law.excess(t) + upper.slack:
            raise InvalidProof(f"its finite law is not above it at {decimal(t)}")


def finite_law(upper: UpperLaw, name: str | None = None) -> Distribution:
    require(len(upper.values) == len(upper.probabilities), "a law needs one probability for each value")
    require(all(value >= 0 for value in upper.values), "the values of a finite law must not be negative")
    try:
        return Distribution(zip(upper.values, upper.probabilities, strict=True), name=name)
    except InputError:
        raise InvalidProof("the probabilities of a finite law must be at least 0 and sum to 1") from None


def upper_instance(
    valuation: Valuation[Instance, Any], uppers: tuple[UpperLaw | None, ...]
) -> tuple[Any, Rational]:
    """The instance on the finite laws, and a number s such that OPT <= its optimum + s.

    A slack is lost only when its variable is looked at. So it may be taken off the cost of looking, and
    where at most k variables are probed, only the k largest count. None does if no value is kept.
    """
    variables, costs, slacks = [], [], []
    for x, upper, cost in zip(valuation.problem.variables, uppers, valuation.costs, strict=True):
        slack = ZERO if upper is None else upper.slack
        variables.append(x if upper is None else finite_law(upper, name_of(x)))
        costs.append(max(cost - slack, ZERO))
        slacks.append(max(slack - cost, ZERO))
    return valuation.on(variables, costs), sum(sorted(slacks, reverse=True)[: valuation.looks], ZERO)


def gains_at(valuation: Valuation[Instance, Any], level: Rational, bits: int) -> list[Rational]:
    """For each variable, at least E[(X - level)+] less its cost."""
    variables = valuation.problem.variables
    gains = [-cost for cost in valuation.costs]
    for group in copies_of(variables):
        excess = tail_and_excess(variables[group[0]], level, bits)[1].high
        for j in group:
            gains[j] += excess
    return gains


def level_bound(valuation: Valuation[Instance, Any], level: Rational, gains: list[Rational]) -> Rational:
    """A bound on the optimum, for a level of 0 or more: each value that is kept is at most the level plus its
    excess, and the choice to look at a variable is made before its value is seen.
    """
    counted = sorted((gain for gain in gains if gain > 0), reverse=True)[: valuation.looks]
    return sum(counted, valuation.kept * level)
