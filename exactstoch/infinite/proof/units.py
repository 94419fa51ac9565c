"""Bounds on the value of a policy for several units, and on their prophet's, on the true laws."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush

from exactstoch.arithmetic.grid import log_size, round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Law
from exactstoch.infinite.proof.valuation import Fineness, Valuation
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copies_of
from exactstoch.prophets.proof.orders import require_at_most
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy
from exactstoch.related.prophets_multi.problem.counts import Counts, thresholds_value

_MOST_PANELS, _MOST_BITS = 2**14, 2**12


class UnitsValuation(Valuation[MultiUnitProphets[Law], UnitPolicy]):
    @property
    def kept(self) -> int:
        return min(self.problem.units, len(self.problem.variables))

    @property
    def looks(self) -> int:
        return len(self.problem.variables) if self.problem.units else 0

    def require_feasible(self, solution: UnitPolicy) -> None:
        self.problem._rows(solution)

    def at_least(self, solution: UnitPolicy, fineness: Fineness) -> Rational:
        return self._value(solution, fineness.bits).low

    def at_most(self, solution: UnitPolicy, fineness: Fineness) -> Rational:
        return self._value(solution, fineness.bits).high

    def require_optimum_at_most(self, bound: Rational, fineness: Fineness) -> None:
        require_at_most("the recursion gives up to", self.at_most(UnitPolicy("best"), fineness), bound)

    def prophet(self) -> "TopSum":
        return TopSum(self.problem.variables, self.kept)

    def _value(self, policy: UnitPolicy, bits: int) -> Enclosure:
        """Raises `LimitReached` if the policy's table is out of reach.

        With plain thresholds, each variable adds E[X; X >= t] times the chance that a unit is left for it.
        That chance is at most 1, and moves by no more than the other variables' tails do together.
        """
        if (levels := self.problem._plain_thresholds(policy)) is None:
            return self.problem._table(policy).enclosed(bits)
        step, looks, gains_off, tails_off = Rational(1, 1 << bits), [], ZERO, ZERO
        for j, t in levels.items():
            tail, excess = tail_and_excess(self.problem.variables[j], t, bits)
            least, most = sorted((t * tail.low, t * tail.high))
            looks.append((round_down(excess.low + least, step), round_down(tail.low, step)))
            gains_off += round_up(excess.high + most, step) - looks[-1][0]
            tails_off += round_up(tail.high, step) - looks[-1][1]
        value, doubt = thresholds_value(looks, self.problem.units), tails_off * sum(abs(g) for g, _ in looks)
        return Enclosure(value - doubt, value + doubt + gains_off)


class TopSum:
    """Encloses the integral over t > 0 of E[min(N, m)], where N variables reach t, panel by panel.

    The widest panel is always halved next, so a checker passes through the same bounds as a search did.
    docs/certificates/multi.md has the bounds on a panel. `work` counts tails, and products of like cost.
    """

    def __init__(self, variables: Sequence[Law], m: int) -> None:
        self._laws = [(variables[group[0]], len(group)) for group in copies_of(variables)]
        self._n, self._m, self._bits, self.work = len(variables), m, 128, 0
        while True:
            means = [tail_and_excess(x, ZERO, self._bits)[1] for x, _ in self._laws]
            self._size = max(mean.high for mean in means)
            if not self._size or log_size(self._size) > 100 - self._bits or self._bits == _MOST_BITS:
                break
            self._bits *= 2
        self._counts = Counts(m + 2, 128)
        self._points: dict[Rational, list[tuple[Enclosure, Enclosure]]] = {}
        self._panels: list[tuple[Rational, Rational, Rational | None, Enclosure]] = []
        self.bounds = Enclosure(ZERO, ZERO)
        if m and self._size:
            self._add(ZERO, None)

    def narrow(self, enough: Callable[[Enclosure], bool]) -> Enclosure:
        while not enough(self.bounds) and 0 < len(self._panels) < _MOST_PANELS and self._panels[0][0]:
            _, start, end, old = heappop(self._panels)
            self.bounds = Enclosure(self.bounds.low - old.low, self.bounds.high - old.high)
            cut = (2 * start or Rational(2) ** log_size(self._size)) if end is None else (start + end) / 2
            self._add(start, cut)
            self._add(cut, end)
        return self.bounds

    def _add(self, start: Rational, end: Rational | None) -> None:
        low, high = self._beyond(start) if end is None else self._between(start, end)
        step = Rational(2) ** (log_size(self._size) - 128)
        low, high = round_down(max(low, ZERO), step), round_up(high, step)
        heappush(self._panels, (low - high, start, end, Enclosure(low, high)))
        self.bounds = Enclosure(self.bounds.low + low, self.bounds.high + high)

    def _beyond(self, start: Rational) -> Enclosure:
        """An excess counts in full at most, and does so whenever fewer than m others reach `start`."""
        point = self._at(start)
        room = ONE if self._m == self._n else self._at_most([tail.high for tail, _ in point])[self._m - 1]
        low, high = (self._total([excess[side] for _, excess in point]) for side in (0, 1))
        return Enclosure(room * low, high)

    def _between(self, start: Rational, end: Rational) -> Enclosure:
        """The integrand at the mean tails, give or take the second-order term of Taylor's formula."""
        first, last, length, m = self._at(start), self._at(end), end - start, self._m
        pairs = [*zip(first, last, strict=True)]
        means = [min(max((a.low - b.high) / length, ZERO), ONE) for (_, a), (_, b) in pairs]
        unsure = self._total([(a.high - b.low) / length for (_, a), (_, b) in pairs]) - self._total(means)
        fall = self._total([a.high - b.low for (a, _), (b, _) in pairs])
        lost = self._counts.lost(self._n)
        curvature = self._at_most([tail.low for tail, _ in last])[m + 1] + lost
        middle, doubt = m - sum(self._at_most(means)[:m]), curvature * fall * fall / 8
        return Enclosure(
            length * (middle - m * lost - doubt), length * min(middle + unsure + doubt, Rational(m))
        )

    def _at(self, t: Rational) -> list[tuple[Enclosure, Enclosure]]:
        if t not in self._points:
            self._points[t] = [tail_and_excess(x, t, self._bits) for x, _ in self._laws]
        return self._points[t]

    def _at_most(self, tails: list[Rational]) -> list[Rational]:
        """P(N <= i) for i up to m + 1, rounded down, if the laws have these tails."""
        known = self._counts.none
        for tail, (_, copies) in zip(tails, self._laws, strict=True):
            known = self._counts.added(known, tail, copies)
            self.work += 1 + self._m * copies.bit_length() // 128
        return [Rational(chance, self._counts.none) for chance in self._counts.at_most(known)]

    def _total(self, numbers: list[Rational]) -> Rational:
        return sum((number * copies for number, (_, copies) in zip(numbers, self._laws, strict=True)), ZERO)
