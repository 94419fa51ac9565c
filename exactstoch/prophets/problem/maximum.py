"""Expected maxima of many variables, by one sweep from the top value down to 0."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from exactstoch.arithmetic.grid import floor, log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.laws.identity import copies_of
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


def prophet_enclosure(variables: Sequence[Distribution]) -> Enclosure:
    """The prophet's value to about 64 bits, by the same sweep with F rounded down to a multiple of 2^-bits.

    Each product loses less than one multiple, and no later factor magnifies that, since none is above 1.
    """
    counted = [(variables[group[0]], len(group)) for group in copies_of(variables)]
    jumps = sorted(
        ((jump, count) for x, count in counted for jump in jumps_of(x)), key=lambda pair: -pair[0].level
    )
    if not jumps:
        return Enclosure(ZERO, ZERO)
    top, products = jumps[0][0].level, sum(count for _, count in jumps)
    bits = 66 + log_size(top * products / max(x.excess(ZERO) for x, _ in counted))
    step, cdf, last, area = top / (1 << bits), 1 << bits, 1 << bits, 0
    for (level, factor, _), count in [*jumps, (Jump(ZERO, ZERO), 0)]:
        area, last = area + cdf * (last - (here := floor(level / step))), here
        above, below = int(factor.numerator), int(factor.denominator)
        for _ in range(count):
            cdf = cdf * above // below
    # Rounding F down adds at most `products` steps, and rounding the levels down takes at most one.
    rough = top - area * step / (1 << bits)
    return Enclosure(rough - products * step, rough + step)
