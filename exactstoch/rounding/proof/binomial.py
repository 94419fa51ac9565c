"""One-sided binomial tests in integer arithmetic."""

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational


def upper_tail(trials: int, count: int, probability: Rational) -> Rational:
    """At least P(Binomial(trials, probability) >= count), and above it by less than 2^-120.

    Terms are scaled so that the largest, at the mode, is exact. Each step away from the mode multiplies
    by a ratio <= 1 and rounds down, so the term d steps away is low by at most d <= trials. There are
    trials + 1 terms, so (true tail) <= tail + (trials + 1)^2, while (true total) >= total.
    """
    if probability in (0, 1):
        return Rational(1 if count <= trials * probability else 0)
    success = int(probability.numerator)
    failure = int(probability.denominator) - success
    mode = floor((trials + 1) * probability)
    allowance = (trials + 1) ** 2
    largest = allowance << 128
    total, tail = largest, largest if mode >= count else 0
    term, hits = largest, mode
    while term := term * (trials - hits) * success // ((hits + 1) * failure):
        hits += 1
        total += term
        tail += term if hits >= count else 0
    term, hits = largest, mode
    while term := term * hits * failure // ((trials - hits + 1) * success):
        hits -= 1
        total += term
        tail += term if hits >= count else 0
    return Rational(tail + allowance, total)


def too_many(trials: int, count: int, probability: Rational, level: Rational) -> bool:
    """Whether `count` refutes a chance of at most `probability`. It is wrong with probability <= `level`."""
    mean = trials * probability
    # Within four standard deviations no tail is near the levels used here, so the sum is spared.
    if max(count - mean, ZERO) ** 2 <= 16 * mean * (1 - probability):
        return False
    return upper_tail(trials, count, probability) <= level
