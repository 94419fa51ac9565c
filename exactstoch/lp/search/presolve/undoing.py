"""Carrying a point, a ray or multipliers back through the reductions, from the last to the first.

Each record holds rows, columns and costs as they were just before its reduction. The multipliers of a
contradiction are carried back like those of a bound, with every cost taken as 0.
"""

from collections.abc import Sequence
from typing import NamedTuple

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.lp.problem.model import Sparse, dot


class Priced(NamedTuple):
    """A variable's cost and column."""

    cost: Rational
    column: Sparse

    def cancelling(self, row: int, multipliers: Sequence[Rational], costed: bool) -> Rational:
        """What must be added to the row's multiplier to make the variable's reduced cost 0."""
        return ((self.cost if costed else ZERO) - dot(self.column, multipliers)) / self.column[row]


class Heir(NamedTuple):
    """The other variable of an equation in two, and which of its bounds came from the one that left."""

    priced: Priced
    lower: bool
    upper: bool


class Substitution(NamedTuple):
    """`variable` was replaced by `constant + terms . x`, which is what the equation `row` says of it."""

    row: int
    variable: int
    constant: Rational
    terms: Sparse
    priced: Priced
    heir: Heir | None

    def multiplier(self, multipliers: Sequence[Rational], costed: bool) -> Rational:
        """The variable's reduced cost becomes 0, or the heir's if that would use an inherited bound."""
        own = self.priced.cancelling(self.row, multipliers, costed)
        if self.heir is None:
            return own
        other = self.heir.priced.cancelling(self.row, multipliers, costed)
        reduced = (other - own) * self.heir.priced.column[self.row]
        return other if (self.heir.upper if reduced > 0 else self.heir.lower) else own


class Forcing(NamedTuple):
    """The equation `row` held only at its greatest sum, or its least, so it fixed its `variables`."""

    row: int
    greatest: bool
    variables: list[Priced]

    def multiplier(self, multipliers: Sequence[Rational], costed: bool) -> Rational:
        """One that gives each reduced cost the sign for the bound at which its variable was fixed."""
        limits = [priced.cancelling(self.row, multipliers, costed) for priced in self.variables]
        return min(limits) if self.greatest else max(limits)


def restore_values(records: Sequence[Substitution | Forcing], values: list[Rational], *, ray: bool) -> None:
    """Fill in the variables that were substituted."""
    for record in reversed(records):
        if isinstance(record, Substitution):
            values[record.variable] = (ZERO if ray else record.constant) + dot(record.terms, values)


def restore_multipliers(
    records: Sequence[Substitution | Forcing], multipliers: list[Rational], *, costed: bool
) -> None:
    """Fill in the rows that were removed, whose multipliers must be 0 on entry."""
    for record in reversed(records):
        multipliers[record.row] = record.multiplier(multipliers, costed)
