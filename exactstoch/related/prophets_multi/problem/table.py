"""The recursion over the variables still to come and the number of values taken.

Let W(c) be what the later variables are worth once c values are taken. Taking one more gives up
d = W(c) - W(c + 1), so a look at X with the threshold t is worth W(c) + E[X - d; X >= t]. The best t is d.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from math import lcm
from typing import Literal, NamedTuple, TypeAlias

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import LimitReached
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copies_of

Arrival: TypeAlias = Literal["fixed", "random", "free"]
# A variable's thresholds with 1, 2, ... units left. The last one serves for any more.
Row: TypeAlias = tuple[Rational | None, ...]
Poll: TypeAlias = Callable[[], None]

OUT_OF_REACH = "limit on the size of the table over sets"
# Work is counted in steps on short numbers, which take about a microsecond each.
_MOST_WORK, _BITS_PER_STEP, _STEPS_PER_ENCLOSURE = 2**26, 2**13, 128
# A larger exact table keeps only its last two layers.
_MOST_KEPT_BYTES = 2**26
_LEAST_BITS = 128


class Worths(NamedTuple):
    """With c values taken, a state is worth `by_taken[c]` / `unit`. The list ends in a 0 for c = units."""

    by_taken: list[Integer]
    unit: Integer

    def of(self, taken: int) -> Rational:
        return Rational(self.by_taken[taken], self.unit)


Look: TypeAlias = Callable[[int, Worths, int], Worths]


def threshold_in(row: Row, units_left: int) -> Rational | None:
    return row[min(units_left, len(row)) - 1]


class Table:
    """What the best rule is worth in every state, or with `rows`, what those thresholds are.

    In a fixed order, a state is the number of variables to come. Otherwise it says how many of each group
    of copies are to come, in mixed radix with the first group lowest. Values are worked out on first use.
    """

    def __init__(
        self, variables: Sequence[Law], units: int, arrival: Arrival, rows: Sequence[Row] | None = None
    ) -> None:
        self.variables, self._units, self._rows = variables, units, rows
        self.groups = copies_of(variables)
        if rows is not None:
            alike: dict[tuple[int, Row], list[int]] = {}
            for g, group in enumerate(self.groups):
                for j in group:
                    alike.setdefault((g, rows[j]), []).append(j)
            self.groups = [*alike.values()]
        # Copies are alike in any order.
        self.arrival = arrival if len(self.groups) > 1 else "fixed"
        sizes = [len(variables)] if self.arrival == "fixed" else map(len, self.groups)
        # No table past this size is built, and its strides alone would take quadratic space.
        *self._strides, self.count = accumulate(sizes, lambda a, b: min(a * (b + 1), 2**40), initial=1)
        self._finite = [x for x in variables if isinstance(x, Distribution)]
        self.is_exact = len(self._finite) == len(variables)
        self._exact: dict[int, Worths] | None = None
        self._rounded: dict[int, tuple[dict[int, Worths], Rational]] = {}

    @cached_property
    def work(self) -> int:
        moves = self.count * (1 if self.arrival == "fixed" else (len(self.groups) + 1) // 2)
        if not self.is_exact:
            return moves * self._width * _STEPS_PER_ENCLOSURE
        return moves * (self._width + 2) * (1 + self._bits // _BITS_PER_STEP)

    @property
    def within_reach(self) -> bool:
        return self.work <= _MOST_WORK

    @property
    def size_bytes(self) -> int:
        """A generous estimate of what is held at once."""
        if not self.is_exact or self._whole_bytes <= _MOST_KEPT_BYTES:
            return self._whole_bytes
        return 4 * self._whole_bytes // self.count if self.arrival == "fixed" else self._whole_bytes // 2

    def moves(self, state: int) -> list[tuple[int, int, int]]:
        """For each group that may come next: one of its variables, how many are left, and the next state."""
        if self.arrival == "fixed":
            return [(len(self.variables) - state, 1, state - 1)] if state else []
        return [
            (group[0], left, state - stride)
            for group, stride in zip(self.groups, self._strides, strict=True)
            if (left := state // stride % (len(group) + 1))
        ]

    def state_after(self, arrived: Sequence[int]) -> int:
        if self.arrival == "fixed":
            return len(self.variables) - len(arrived)
        gone, pairs = set(arrived), zip(self.groups, self._strides, strict=True)
        return sum(stride * sum(j not in gone for j in group) for group, stride in pairs)

    def exact(self, poll: Poll = lambda: None) -> Rational:
        """The value on finite laws. Raises `LimitReached` if the table is out of reach."""
        if self._exact is None:
            keep = self._whole_bytes <= _MOST_KEPT_BYTES
            self._exact = self._filled(self._exact_look(), None, poll, keep)
        return self._exact[self.count - 1].of(0)

    def enclosed(self, bits: int, poll: Poll = lambda: None) -> Enclosure:
        """The value on any laws. Raises `LimitReached` if the table is out of reach.

        A look is worth a mean of W(c) and of X + W(c + 1), or of their maximum. So errors in W are handed on
        and never magnified, and the errors of the n layers add up.
        """
        states, error = self._rounded_at(max(bits, _LEAST_BITS), poll)
        low = states[self.count - 1].of(0)
        return Enclosure(low, low + error)

    def worths(self, state: int) -> Worths:
        """Exact where the exact table holds the state, and otherwise rounded down."""
        if self.is_exact:
            self.exact()
        if self._exact is not None and state in self._exact:
            return self._exact[state]
        return self._rounded_at(max(self._rounded, default=_LEAST_BITS), lambda: None)[0][state]

    def cutoff(self, state: int, taken: int) -> Rational:
        """What is given up by taking one more value, with this state to come."""
        later = self.worths(state)
        return later.of(taken) - later.of(taken + 1)

    @property
    def _width(self) -> int:
        return min(self._units, len(self.variables) + 1)

    @cached_property
    def _per_value(self) -> int:
        """A common denominator of all the values."""
        return lcm(*{int(v.denominator) for group in self.groups for v in self._finite[group[0]].values})

    @cached_property
    def _bits(self) -> int:
        """About the mean length of an exact worth."""
        n, laws = len(self.variables), [(self._finite[group[0]], len(group)) for group in self.groups]
        chances = sum(count * (_whole(x) - 1).bit_length() for x, count in laws)
        top = max((ceil(abs(x.values[-1])).bit_length() for x, _ in laws), default=0)
        return (
            (chances + n * n.bit_length() * (self.arrival == "random")) // 2
            + self._per_value.bit_length()
            + top
        )

    @cached_property
    def _whole_bytes(self) -> int:
        return self.count * (self._width + 4) * (80 + (self._bits if self.is_exact else 256) // 7)

    def _filled(self, look: Look, unit: Integer | None, poll: Poll, keep: bool) -> dict[int, Worths]:
        """The states, layer by layer. With a `unit`, every worth is rounded down to it."""
        if not self.within_reach:
            raise LimitReached(OUT_OF_REACH)
        n = len(self.variables)
        layer = {0: Worths([Integer(0)] * (self._width + 1), unit or Integer(self._per_value))}
        states = dict(layer)
        for to_come in range(1, n + 1):
            later, layer, width = layer, {}, min(self._units, n - to_come + 1)
            for state in self._above(later):
                poll()
                looks = [(count, look(j, later[rest], width)) for j, count, rest in self.moves(state)]
                layer[state] = self._joined(looks, to_come, rounded=unit is not None)
            states = states if keep else dict(later)
            states.update(layer)
        return states

    def _above(self, layer: dict[int, Worths]) -> Iterator[int]:
        """The states with one more variable to come."""
        if self.arrival == "fixed":
            return (state + 1 for state in layer)
        pairs = [(len(group), stride) for group, stride in zip(self.groups, self._strides, strict=True)]
        return iter({s + stride for s in layer for most, stride in pairs if s // stride % (most + 1) < most})

    def _joined(self, looks: list[tuple[int, Worths]], to_come: int, *, rounded: bool) -> Worths:
        """The best of the looks or their mean. All have the same unit, whichever variable comes first."""
        first = looks[0][1]
        if self.arrival == "fixed":
            return first
        if self.arrival == "free":
            return Worths([*map(max, first.by_taken, *(w.by_taken for _, w in looks))], first.unit)
        weighed = (w.by_taken if count == 1 else [count * x for x in w.by_taken] for count, w in looks)
        sums = [sum(column, Integer(0)) for column in zip(*weighed, strict=True)]
        return (
            Worths([x // to_come for x in sums], first.unit)
            if rounded
            else Worths(sums, first.unit * to_come)
        )

    def _exact_look(self) -> Look:
        """A state's unit is `_per_value` times the denominators of the chances of the variables to come."""
        laws = {}
        for group in self.groups:
            x = self._finite[group[0]]
            values = [(v * self._per_value).numerator for v in x.values]
            whole = _whole(x)
            masses = [(p * whole).numerator for p in x.probabilities]
            tails = [*accumulate(reversed(masses), initial=Integer(0))][::-1]
            gains = [
                *accumulate(
                    (v * p for v, p in zip(values[::-1], masses[::-1], strict=True)), initial=Integer(0)
                )
            ]
            laws.update(dict.fromkeys(group, (values, whole, tails, gains[::-1])))

        def look(j: int, later: Worths, width: int) -> Worths:
            (values, whole, tails, gains), scale, worths = laws[j], later.unit // self._per_value, []
            for taken, (stay, after) in enumerate(pairwise(later.by_taken[: width + 1])):
                lost = stay - after
                if self._rows is None:
                    cut = bisect_right(values, lost // scale)
                else:
                    t = threshold_in(self._rows[j], self._units - taken)
                    cut = len(values) if t is None else bisect_left(self._finite[j].values, t)
                worths.append(whole * stay + gains[cut] * scale - tails[cut] * lost)
            return Worths([*worths, Integer(0)], later.unit * whole)

        return look

    def _rounded_at(self, bits: int, poll: Poll) -> tuple[dict[int, Worths], Rational]:
        """Every state's worths rounded down, and the most by which any is too low."""
        if bits in self._rounded:
            return self._rounded[bits]
        unit, widest, earned = Integer(1) << bits, 0, False

        def look(j: int, later: Worths, width: int) -> Worths:
            nonlocal widest, earned
            worths = []
            for taken, (stay, after) in enumerate(pairwise(later.by_taken[: width + 1])):
                lost, low, high = Rational(stay - after, unit), 0, 0
                t = lost if self._rows is None else threshold_in(self._rows[j], self._units - taken)
                if t is not None:
                    tail, excess = tail_and_excess(self.variables[j], t, bits)
                    least, most = sorted(((t - lost) * tail.low, (t - lost) * tail.high))
                    low, high = floor((excess.low + least) * unit), ceil((excess.high + most) * unit)
                worths.append(stay + low)
                widest, earned = max(widest, high - low), earned or low != 0
            return Worths([*worths, Integer(0)], unit)

        states = self._filled(look, unit, poll, True)
        # A mean is rounded too, unless every look is worth 0.
        widest += self.arrival == "random" and earned
        self._rounded[bits] = states, Rational(len(self.variables) * widest, unit)
        return self._rounded[bits]


def _whole(x: Distribution) -> int:
    return lcm(*(int(p.denominator) for p in x.probabilities))
