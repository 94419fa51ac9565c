"""The value of fixed thresholds when the order is random."""

from collections.abc import Iterable

from exactstoch.arithmetic.rational import ZERO, Rational


def random_order_value(looks: Iterable[tuple[Rational, Rational]]) -> Rational:
    """The expected gain, where looking at a variable gains g on average and stops with probability p.

    Let each variable arrive at a uniform time in [0, 1]. One that arrives at t is looked at with
    probability the product of 1 - t p over the others. So the value is the integral of a polynomial.
    """
    pairs = [(gain, stop) for gain, stop in looks if gain or stop]
    if not any(gain for gain, _ in pairs):
        return ZERO
    from flint import fmpq, fmpq_poly

    def converted(number: Rational) -> fmpq:
        return fmpq(int(number.numerator), int(number.denominator))

    # For a set of variables: the rate of gain at time t, and the probability of no stop before t.
    parts = [(fmpq_poly([converted(gain)]), fmpq_poly([1, converted(-stop)])) for gain, stop in pairs]
    while len(parts) > 1:
        neighbours = zip(parts[::2], parts[1::2], strict=False)
        joined = [
            (rate * other_on + other_rate * on, on * other_on)
            for (rate, on), (other_rate, other_on) in neighbours
        ]
        parts = joined + parts[2 * len(joined) :]
    total = parts[0][0].integral()(1)
    return Rational(int(total.p), int(total.q))
