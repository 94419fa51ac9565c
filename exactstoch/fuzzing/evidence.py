"""Refuting a promise in expectation from a sample, in exact arithmetic.

A *loss* is how far one solution falls below a proved bound on the optimum, so no loss is negative. The
promise is that the expected loss is at most `allowed`. Then, for a stake s from 0 to 1, the factor
1 - s + s * loss / allowed is never negative and has an expectation of at most 1. So has a product of such
factors over independent answers, and so has the mean of the products over several stakes. By Markov's
inequality, that mean reaches 1 / p with a probability of at most p. Every factor is rounded down.

A case is tested once. If it is refuted, shrinking may try any number of others, but what is reported is
either the first case or one of at most `CONFIRMATIONS` that are tested again on new answers. So the chance
that a case leads to a report on an instance where the promise holds is at most (1 + CONFIRMATIONS) p, and p
is chosen to make that `FALSE_ALARM_RATE`.
"""

from collections import Counter
from collections.abc import Sequence
from math import prod

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational

FALSE_ALARM_RATE = Rational(1, 10**9)
CONFIRMATIONS = 3
# The best stake is 1 against a steady loss, and small against a slight excess in a long sample.
_STAKES = (ONE, Rational(9, 10), Rational(3, 4), Rational(3, 5), *(Rational(2, 3) ** i / 2 for i in range(8)))
_GRID = Rational(2**24)
_HALVINGS = 10


def refutes(losses: Sequence[Rational], allowed: Rational, rate: Rational = FALSE_ALARM_RATE) -> bool:
    """Whether the sample shows that the expected loss is above `allowed`."""
    return _refutes(Counter(losses), allowed, rate)


def least_refuted(losses: Sequence[Rational], allowed: Rational) -> Rational:
    """A mean loss that would have been refuted, had every loss been greater by the same amount.

    It is close to the least such. For a sample that is not refuted, so that `allowed` >= 0.
    """
    if not allowed:
        return ZERO
    counts = Counter(losses)

    def is_enough(more: Rational) -> bool:
        return _refutes(Counter({loss + more: n for loss, n in counts.items()}), allowed, FALSE_ALARM_RATE)

    low, high = ZERO, allowed / 4
    while not is_enough(high):
        low, high = high, 2 * high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return sum(losses, ZERO) / len(losses) + high


def _refutes(counts: Counter[Rational], allowed: Rational, rate: Rational) -> bool:
    if allowed <= 0:
        return allowed < 0 or any(counts)
    # Beyond this a loss could only lengthen the numbers.
    most = _GRID / rate
    shares = [(min(loss / allowed, most), n) for loss, n in counts.items()]
    products = (
        prod((Rational(floor(_GRID * (1 - stake + stake * share))) ** n for share, n in shares), start=ONE)
        for stake in _STAKES
    )
    return sum(products, ZERO) * rate >= (1 + CONFIRMATIONS) * len(_STAKES) * _GRID ** counts.total()
