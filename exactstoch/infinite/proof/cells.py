"""Two finite laws that stand in for X+ = max(X, 0), cell by cell.

Cuts 0 = c_0 < c_1 < ... < c_m make the cells [c_i, c_(i+1)), and a last cell with no end. Once the cell
of each variable is known, so is the path of a policy that branches at cuts, and its reward is convex and
increasing in each value. By Jensen's inequality, moving a cell's mass to its mean can only lower the
expected reward, and spreading it to the cell's ends can only raise it.

Masses are known only to enclosures. Rewards are never negative, so masses may be rounded down for a lower
bound and up for an upper one. They then sum to some `total` near 1, by which the law is divided.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.laws.base import tail_and_excess


class StandIn(NamedTuple):
    """`law` times `total` is the measure that stands in for X+. It leaves out at most `slack` of the mean."""

    law: Distribution
    total: Rational
    slack: Rational = ZERO


class _Cell(NamedTuple):
    """`surplus` is E[X - start; X in the cell]."""

    start: Rational
    end: Rational | None
    mass: Enclosure
    surplus: Enclosure


def gathered(x: Law, cuts: Sequence[Rational], bits: int) -> StandIn:
    """Each cell's mass, rounded down, at a point of the cell that is at most its mean."""
    step, atoms = Rational(1, 1 << bits), []
    for start, _, mass, surplus in _cells(x, cuts, bits):
        if mass.low >= step:
            atoms.append((start + round_down(surplus.low / mass.high, step), round_down(mass.low, step)))
    return _stand_in(atoms, ZERO)


def spread(x: Law, cuts: Sequence[Rational], bits: int, *, capped: bool = False) -> StandIn:
    """Each cell's mass, rounded up, shared between its ends so as to keep its mean.

    The high end belongs to the next cell, so its mass is put just below it. That, and moving the last
    cell's mass down to its start, lowers the reward by at most what it lowers the mean. A reward that is
    `capped` is constant on the last cell, and loses nothing there.
    """
    step, atoms, slack = Rational(1, 1 << bits), [], ZERO
    for start, end, mass, surplus in _cells(x, cuts, bits):
        if end is None:
            atoms.append((start, mass.high))
            slack += ZERO if capped else surplus.high
        else:
            width = end - start
            short = min(step, width)
            atoms += [(start, mass.high - surplus.low / width), (end - short, surplus.high / width)]
            slack += short * surplus.high / width
    return _stand_in([(value, round_up(max(mass, ZERO), step)) for value, mass in atoms], slack)


def _cells(x: Law, cuts: Sequence[Rational], bits: int) -> Iterator[_Cell]:
    """For a cell from a to b: mass = P(X >= a) - P(X >= b), and surplus = e(a) - e(b) - (b - a) P(X >= b)."""
    points = [(ZERO, Enclosure(ONE, ONE), tail_and_excess(x, ZERO, bits)[1])]
    points += [(cut, *tail_and_excess(x, cut, bits)) for cut in sorted(set(cuts)) if cut > 0]
    for (a, tail_a, e_a), (b, tail_b, e_b) in pairwise(points):
        mass = Enclosure(tail_a.low - tail_b.high, tail_a.high - tail_b.low)
        low, high = e_a.low - e_b.high - (b - a) * tail_b.high, e_a.high - e_b.low - (b - a) * tail_b.low
        yield _Cell(a, b, mass, Enclosure(max(low, ZERO), high))
    last, tail, excess = points[-1]
    yield _Cell(last, None, tail, excess)


def _stand_in(atoms: list[tuple[Rational, Rational]], slack: Rational) -> StandIn:
    total = sum((mass for _, mass in atoms), ZERO)
    return StandIn(Distribution(atoms if total else {0: 1}, normalize=True), total, slack)
