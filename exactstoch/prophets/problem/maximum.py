"""Expected maxima of many variables, by one sweep from the top value down to 0."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem.stopping import chained


class Jump(NamedTuple):
    """As the sweep passes `level`, it earns `gain` times F, and then F is multiplied by `factor`."""

    level: Rational
    factor: Rational
    gain: Rational = ZERO


def jumps_of(x: Distribution) -> Iterator[Jump]:
    """The jumps that make F(t) = P(X <= t), for t >= 0."""
    for (value, mass), at_most in zip(x.atoms, accumulate(x.probabilities), strict=True):
        if value > 0:
            yield Jump(value, 1 - mass / at_most)


def sweep_steps(jumps: Iterable[Jump]) -> list[tuple[Rational, Rational]]:
    """Steps whose `chained` sum is the integral of 1 - F(t) over t >= 0, plus the gains.

    F starts at 1. The levels must be positive, and jumps at one level are passed in the order given.
    """
    falling = sorted(jumps, key=itemgetter(0), reverse=True)
    last = falling[0].level if falling else ZERO
    steps = [(last, ONE)]
    for level, factor, gain in [*falling, Jump(ZERO, ZERO)]:
        steps.append((gain - (last - level), factor))
        last = level
        if not factor:
            break
    return steps


def prophet_steps(variables: Iterable[Distribution]) -> list[tuple[Rational, Rational]]:
    return sweep_steps(jump for x in variables for jump in jumps_of(x))


def prophet_value(variables: Iterable[Distribution]) -> Rational:
    """E[max(0, X_1, X_2, ...)], in time near-linear in the length of the instance."""
    return chained(prophet_steps(variables))
