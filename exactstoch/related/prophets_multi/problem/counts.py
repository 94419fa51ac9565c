"""Values that follow from how many variables reach a level: the prophet's, and that of plain thresholds.

The sum of the m greatest of the positive values is the integral over t > 0 of min(N, m), where N reach t.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from exactstoch.arithmetic.grid import floor, log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Integer, Rational
from exactstoch.distribution import Distribution
from exactstoch.laws.identity import copies_of


class Counts:
    """The chances that N is 0, 1, ..., size - 1, rounded down to multiples of 2^-bits.

    They are the digits of one integer, with room between them, so adding a variable is one multiplication.
    That loses less than one multiple in each digit, and no later one magnifies what is lost.
    """

    def __init__(self, size: int, bits: int) -> None:
        self._size, self._bits, self._stride = size, bits, 2 * bits + 2
        self._digit = (Integer(2) << bits) - 1
        self._mask = self._digit * ((Integer(1) << size * self._stride) // ((1 << self._stride) - 1))
        self.none = Integer(1) << bits

    def lost(self, variables: int) -> Rational:
        """The most that the chances lose in all, once that many variables are added."""
        return Rational(variables * (self._size + 2), 1 << self._bits)

    def added(self, counts: Integer, tail: Rational, copies: int) -> Integer:
        """With more variables, which each reach the level with probability `tail`."""
        factor = floor((1 - tail) * self.none) + (Integer(floor(tail * self.none)) << self._stride)
        while True:
            if copies & 1:
                counts = counts * factor >> self._bits & self._mask
            if not (copies := copies >> 1):
                return counts
            factor = factor * factor >> self._bits & self._mask

    def at_most(self, counts: Integer) -> list[int]:
        """P(N <= i) for each i, in multiples of 2^-bits."""
        digits = (int(counts >> i * self._stride & self._digit) for i in range(self._size))
        return [*accumulate(digits)]


def prophet_enclosure(variables: Sequence[Distribution], units: int) -> Enclosure:
    """The prophet's value to about 64 bits. E[min(N, m)] is m less the sum of P(N <= i) over i < m.

    A variable's tail is constant over a run of levels. The levels are halved again and again, and each run
    is multiplied in at the largest parts that it covers, so that no factor ever has to be divided out.
    """
    laws = [(variables[group[0]], len(group)) for group in copies_of(variables)]
    levels = sorted({ZERO, *(v for x, _ in laws for v in x.values if v > 0)})
    if not (m := min(units, len(variables))) or len(levels) == 1:
        return Enclosure(ZERO, ZERO)
    place, runs = {level: i for i, level in enumerate(levels)}, []
    for x, count in laws:
        ends = [0, *(place[v] for v in x.values if v > 0)]
        runs += [(a, b, x.tail(levels[b]), count) for a, b in pairwise(ends)]
    least = max(x.excess(ZERO) for x, _ in laws)
    counts = Counts(m, 66 + log_size(levels[-1] * m * (m + 2) * len(variables) / least))
    shortfall, waiting = ZERO, [(0, len(levels) - 1, counts.none, runs)]
    while waiting:
        start, end, known, meeting = waiting.pop()
        partial = []
        for run in meeting:
            if run[0] <= start and end <= run[1]:
                known = known and counts.added(known, run[2], run[3])
            elif run[0] < end and start < run[1]:
                partial.append(run)
        if known and partial:
            middle = (start + end) // 2
            waiting += [(start, middle, known, partial), (middle, end, known, partial)]
        elif known:
            shortfall += (levels[end] - levels[start]) * sum(counts.at_most(known))
    high = m * levels[-1] - shortfall / counts.none
    return Enclosure(high - m * levels[-1] * counts.lost(len(variables)), high)


def thresholds_value(looks: Iterable[tuple[Rational, Rational]], units: int) -> Rational:
    """The value in a random order, from each variable's E[X; X >= t] and P(X >= t) at its threshold t.

    If a variable and c others reach their thresholds, it is among the first `units` of them with probability
    min(1, units / (c + 1)). The chances of each c are the coefficients of a product.
    """
    pairs = [(gain, tail) for gain, tail in looks if gain or tail]
    if not pairs:
        return ZERO
    from flint import fmpq, fmpq_poly

    def converted(number: Rational) -> fmpq:
        return fmpq(int(number.numerator), int(number.denominator))

    # For a set of variables: the gains by the number of others, and the chances by the number of all.
    parts = [(fmpq_poly([converted(g)]), fmpq_poly([converted(1 - p), converted(p)])) for g, p in pairs]
    while len(parts) > 1:
        neighbours = zip(parts[::2], parts[1::2], strict=False)
        joined = [(g * other_p + other_g * p, p * other_p) for (g, p), (other_g, other_p) in neighbours]
        parts = joined + parts[2 * len(joined) :]
    gains = parts[0][0]
    shares = (Rational(min(units, c + 1) * int(gain), c + 1) for c, gain in enumerate(gains.numer().coeffs()))
    return sum(shares, ZERO) / int(gains.denom())
