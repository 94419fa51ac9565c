"""The level at which the simplest bound is least."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution


def best_level(variables: Sequence[Distribution]) -> Rational:
    """The level that one variable is expected to reach, where the level's bound is least."""
    masses: dict[Rational, Rational] = {}
    for variable in variables:
        for value, probability in variable.atoms:
            masses[value] = masses.get(value, ZERO) + probability
    expected = ZERO
    for value in sorted(masses, reverse=True):
        expected += masses[value]
        if expected >= 1:
            return max(value, ZERO)
    return ZERO


def order_at(variables: Sequence[Distribution], level: Rational) -> list[int]:
    """A quick order: by falling E[X | X >= level], or by the top value where X never gets there."""

    def prize(variable: Distribution) -> Rational:
        tail = variable.tail(level)
        return level + variable.excess(level) / tail if tail else variable.values[-1]

    return sorted(range(len(variables)), key=lambda j: -prize(variables[j]))
