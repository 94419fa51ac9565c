"""The finite law above a law: its excess is the chords that join points of the true one.

Those points are the law's cuts. The finite law ends where the excess is negligible, and that remainder is
its slack. A chord's error falls with the square of its cell's width.
"""

from bisect import bisect_right, insort
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from exactstoch.arithmetic.grid import log_size, round_down, round_up
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import LimitReached
from exactstoch.infinite.proof.rules import MOST_BITS, UpperLaw, finite_law
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copies_of, copy_key

# How much an error in the excess counts on the cell from a start to an end. The last cell has no end.
Weight: TypeAlias = Callable[[Rational, Rational | None], Rational]

# The top value of a finite law stays within 2^this times the mean of the last cell.
_MOST_DOUBLINGS = 2048
# The bytes that a value of a finite law takes, here and in the checker, besides its bits.
_BYTES_FOR_A_CUT = 2000


class Chords:
    """Cuts from 0 up. At each, the tail and the excess are kept as the high ends of their enclosures."""

    def __init__(self, law: Law, bits: int) -> None:
        self.law, self.bits, self.cuts = law, bits, [ZERO]
        self._known: dict[Rational, tuple[Rational, Rational]] = {}
        # The widest enclosure of an excess so far. A gap that is not well above it may be no gap at all.
        self._noise = ZERO

    def use_bits(self, bits: int) -> None:
        if bits != self.bits:
            self.bits, self._known, self._noise = bits, {}, ZERO

    def excess(self, t: Rational) -> Rational:
        return self._at(t)[1]

    def refine(self, weight: Weight, tolerance: Rational, poll: Callable[[], None]) -> None:
        """Split cells near their means until, on each, weight times (chord - tangents) <= tolerance."""
        waiting: list[tuple[Rational, Rational | None]] = [*pairwise(self.cuts), (self.cuts[-1], None)]
        while waiting:
            start, end = waiting.pop()
            gap, mean = self._gap(start, end)
            if gap > max(tolerance, 4 * self._noise) and gap * weight(start, end) > tolerance:
                poll()
                room = mean - start if end is None else min(mean - start, end - mean)
                cut = _shortest(mean - room / 4, mean + room / 4)
                insort(self.cuts, cut)
                waiting += [(start, cut), (cut, end)]

    def touch(self, t: Rational, tolerance: Rational) -> None:
        """Cut near t if the chord there is too high by more than the tolerance."""
        after = bisect_right(self.cuts, t)
        start, end = self.cuts[after - 1], self.cuts[after] if after < len(self.cuts) else None
        if t > start and self._gap(start, end)[0] > max(tolerance, 4 * self._noise):
            cut = _shortest(t, t + tolerance / 4)
            chord = self.excess(start) - (ZERO if end is None else self._slope(start, end) * (cut - start))
            if (end is None or cut < end) and chord - self.excess(cut) > tolerance:
                self.cuts.insert(after, cut)

    def upper(self, tolerance: Rational) -> UpperLaw:
        """The chords as a finite law. Its slack and its rounding each come to about the tolerance."""
        enough = next((i for i, cut in enumerate(self.cuts) if self._negligible(cut, tolerance)), None)
        values = [*self.cuts, self._far(tolerance)] if enough is None else self.cuts[: enough + 1]
        tails = [ZERO]
        for start, end in reversed(list(pairwise(values))):
            step = Rational(2) ** min(log_size(tolerance / end) - 4, -8)
            tails.append(min(max(round_up(self._slope(start, end), step), tails[-1]), ONE))
        masses = [high - low for high, low in pairwise([ONE, *reversed(tails)])]
        atoms = [(value, mass) for value, mass in zip(values, masses, strict=True) if mass]
        upper = UpperLaw(tuple(value for value, _ in atoms), tuple(mass for _, mass in atoms), ZERO)
        law = finite_law(upper)
        short = max(self.excess(t) - law.excess(t) for t in (ZERO, *law.values))
        # Another version of Arb may end an enclosure a last place higher.
        short += Rational(1, 1 << self.bits) if self._noise else ZERO
        slack = round_up(short, Rational(2) ** (log_size(short) - 4)) if short > 0 else ZERO
        return UpperLaw(upper.values, upper.probabilities, slack)

    def _negligible(self, t: Rational, tolerance: Rational) -> bool:
        return self.excess(t) <= max(tolerance, 2 * self._noise)

    def _at(self, t: Rational) -> tuple[Rational, Rational]:
        if t not in self._known:
            # Far out, a heavy tail may be below 2^-bits where its excess is still large.
            far = 2 * log_size(t) if 2 * log_size(t) > self.bits else 0
            tail, excess = tail_and_excess(self.law, t, self.bits + far)
            self._noise = max(self._noise, excess.high - excess.low)
            self._known[t] = tail.high if t else ONE, excess.high
        return self._known[t]

    def _slope(self, start: Rational, end: Rational) -> Rational:
        return (self.excess(start) - self.excess(end)) / (end - start)

    def _gap(self, start: Rational, end: Rational | None) -> tuple[Rational, Rational]:
        """How far the chord lies above the tangents at a cell's ends where they cross, and that point."""
        tail, excess = self._at(start)
        if end is None:
            return (excess, start + excess / tail) if tail > 0 else (ZERO, start)
        slope = self._slope(start, end)
        low_mass, high_mass = tail - slope, slope - self._at(end)[0]
        if low_mass <= 0 or high_mass <= 0:
            return ZERO, start
        rise = (end - start) * high_mass / (low_mass + high_mass)
        return rise * low_mass, start + rise

    def _far(self, tolerance: Rational) -> Rational:
        """A point beyond the last cut at which the excess has fallen to the tolerance."""
        last = self.cuts[-1]
        unit = Rational(2) ** log_size((self._gap(last, None)[1] - last) or tolerance)

        def point(doublings: int) -> Rational:
            return round_down(last, unit) + unit * (2 << doublings)

        near, far = -1, 0
        while far < _MOST_DOUBLINGS and not self._negligible(point(far), tolerance):
            near, far = far, 2 * far or 1
        while far - near > 1:
            middle = (near + far) // 2
            near, far = (near, middle) if self._negligible(point(middle), tolerance) else (middle, far)
        return point(far)


class ChordSet:
    """`of` holds the chords of each variable with infinitely many values. Copies share theirs."""

    def __init__(self, variables: Sequence[Law], budget: Budget) -> None:
        self._variables, self.budget, self.bits = variables, budget, 64
        shared: dict[Hashable, Chords] = {}
        self.of = {
            j: shared.setdefault(copy_key(x), Chords(x, self.bits))
            for j, x in enumerate(variables)
            if not isinstance(x, Distribution)
        }
        self.distinct = list(shared.values())

    def set_precision(self, tolerance: Rational) -> None:
        """Use enough bits that an error in a tail, times the highest cut, is far below the tolerance."""
        top = max(ONE, *(chords.cuts[-1] for chords in self.distinct))
        self.bits = max(self.bits, (log_size(top / tolerance) + 48) // 64 * 64 + 64)
        if self.bits > MOST_BITS:
            raise LimitReached("precision")
        for chords in self.distinct:
            chords.use_bits(self.bits)

    def upper(self, tolerance: Rational) -> tuple[UpperLaw | None, ...]:
        """Finite laws whose slacks and rounding add up to about the tolerance."""
        laws = {}
        for chords in self.distinct:
            self.budget.check()
            laws[chords] = chords.upper(tolerance / len(self.of))
        return tuple(laws[self.of[j]] if j in self.of else None for j in range(len(self._variables)))

    def finite(self, chosen: Sequence[int], tolerance: Rational) -> list[Distribution]:
        """The chosen variables as finite laws."""
        laws = {chords: finite_law(chords.upper(tolerance)) for chords in self.among(chosen)}
        return [x if isinstance(x := self._variables[j], Distribution) else laws[self.of[j]] for j in chosen]

    def among(self, chosen: Iterable[int]) -> list[Chords]:
        return list(dict.fromkeys(self.of[j] for j in chosen if j in self.of))

    def cuts(self, chosen: Iterable[int]) -> dict[int, tuple[Rational, ...]]:
        return {j: tuple(self.of[j].cuts[1:]) for j in chosen if j in self.of}

    def refine(self, weights: Iterable[tuple[Chords, Weight]], tolerance: Rational) -> None:
        for chords, weight in weights:
            chords.refine(weight, tolerance, self.budget.check)
        count = sum(len(chords.cuts) for chords in self.of.values())
        self.budget.reserve(count * (_BYTES_FOR_A_CUT + self.bits))


def greatest_mean(variables: Sequence[Law]) -> Rational:
    """About the greatest E[X+], or 1 if that is 0."""
    bits, laws = 64, [variables[group[0]] for group in copies_of(variables)]
    while True:
        low, high = max(tail_and_excess(x, ZERO, bits)[1] for x in laws)
        if low > 0 or high == 0 or 4 * bits > MOST_BITS:
            return high or ONE
        bits *= 2


def _shortest(low: Rational, high: Rational) -> Rational:
    """The multiple of the greatest power of 2 from low to high, for 0 < low < high.

    Short cuts keep the finite laws' numbers short, are shared between laws, and land on whole values.
    """
    step = Rational(2) ** (log_size(high - low) - 1)
    while round_up(low, 2 * step) <= high:
        step *= 2
    return round_up(low, step)
