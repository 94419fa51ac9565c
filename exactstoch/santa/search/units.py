"""The choice of the units in which loads are counted."""

from collections.abc import Iterator
from math import gcd, lcm

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.proof.rows import BITS_PER_ENTRY, most_bits

# All the rounding in a row comes to 2^-SPARE of the demand, or of the shortfall that is allowed.
_SPARE_BITS_OF_DEMAND = 24
_SPARE_BITS_OF_SHORTFALL = 8


def unit_choices(problem: SantaClaus, epsilon: Rational) -> Iterator[tuple[Rational, ...]]:
    """Short rows first, since pivots are dear on long ones. Then, if they differ, the finest allowed."""
    spare = ceil(1 / epsilon).bit_length() + _SPARE_BITS_OF_SHORTFALL if epsilon else _SPARE_BITS_OF_DEMAND
    coarse = choose_units(problem, min(len(problem.jobs).bit_length() + spare, most_bits(problem)))
    yield coarse
    if (fine := choose_units(problem, most_bits(problem))) != coarse:
        yield fine


def choose_units(problem: SantaClaus, bits: int) -> tuple[Rational, ...]:
    """For each demand, the greatest unit that divides every smaller load, so that nothing is rounded.

    Where the demand would then be longer than `bits`, a binary part of it serves.
    """
    return tuple(_unit(problem, i, d, bits) for i, d in problem.active)


def _unit(problem: SantaClaus, i: int, d: int, bits: int) -> Rational:
    unit = demand = problem.machines[i].demand[d]
    above, below = 0, 1
    for job in problem.jobs:
        if 0 < (load := job.loads[i][d]) < demand and (not above or load % unit):
            above, below = gcd(above, load.numerator), lcm(below, load.denominator)
            unit = Rational(above, below)
            if ceil(demand / unit).bit_length() > bits:
                return demand / (1 << min(bits, BITS_PER_ENTRY) - 1)
    return unit
