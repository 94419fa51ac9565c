"""Lower bounds on the value of a set, of some of whose variables only the sums of tails are known."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from math import isqrt

from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.arithmetic.grid import log_size, round_down, round_up
from exactstoch.arithmetic.rational import ONE, ZERO, Integer, Rational
from exactstoch.distribution import Distribution
from exactstoch.topr.paper import Pool
from exactstoch.topr.problem import count_laws

_BITS = 96
_LAST_PLACE = Rational(1, 1 << _BITS)


def poisson_value(
    laws: Sequence[Distribution],
    pool: Pool,
    r: int,
    up_to: Rational = ZERO,
    poll: Callable[[], None] = lambda: None,
) -> tuple[Rational, Rational]:
    """Enclose the integral of E min(H + P, r) over the levels above 0, with r in its place up to `up_to`.

    At each level, H counts the `laws` that reach it, and P is a Poisson count with mean `pool.tail`.
    """
    if r == 0:
        return ZERO, ZERO
    changes = {level: (ways, outcomes) for level, ways, outcomes in count_laws(laws, r)}
    levels = sorted({level for level in (*changes, *pool.tails) if level > up_to}, reverse=True)
    ways, outcomes = [Integer(1)] + [Integer(0)] * (r - 1), Integer(1)
    low = high = r * up_to
    for level, below in pairwise([*levels, up_to]):
        poll()
        ways, outcomes = changes.get(level, (ways, outcomes))
        least, most = _shortfall(ways, outcomes, pool.tail(level))
        low += (level - below) * max(r - most, ZERO)
        high += (level - below) * (r - least)
    return low, high


def value_by_means(pool: Pool, r: int) -> Rational:
    """A lower bound on M of any variables with these sums of tails. It is quick, and close if r is large.

    A count N with mean m <= r has a variance of at most m, and (N - r)+ <= (N - r + s)^2 / (4 s) for s > 0.
    """
    total = ZERO
    for below, level in pairwise([ZERO, *sorted(pool.tails)]) if r else ():
        mean = round_down(min(pool.tails[level], Rational(r)), _LAST_PLACE)
        s = max(r - mean, Rational(isqrt(r)))
        beyond = round_up((mean + (mean - r + s) ** 2) / (4 * s), _LAST_PLACE)
        total += (level - below) * max(mean - beyond, ZERO)
    return total


def _shortfall(ways: Sequence[Integer], outcomes: Integer, mean: Rational) -> tuple[Rational, Rational]:
    """Enclose E (r - H - P)+, which is e^-mean times the sum over j < r of mean^j / j! E (r - j - H)+."""
    total = ZERO
    for i, short in enumerate(accumulate(accumulate(ways))):
        total = total * mean / (len(ways) - i) + short
    total /= outcomes
    low, high = exp_bounds(-mean, _BITS + log_size(max(total, ONE)))
    return round_down(low * total, _LAST_PLACE), round_up(high * total, _LAST_PLACE)
