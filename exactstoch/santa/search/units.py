"""The choice of the units in which loads are counted."""

from math import gcd, lcm

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.rows import most_bits

_ROUNDED_BITS = 128


def choose_units(problem: SantaClaus) -> tuple[Rational, ...]:
    """For each demand, the greatest unit that divides every smaller load, so that nothing is rounded.

    Where that would make the rows too long, a very small part of the demand serves.
    """
    return tuple(_unit(problem, i, d) for i, d in problem.active)


def _unit(problem: SantaClaus, i: int, d: int) -> Rational:
    demand, bits = problem.machines[i].demand[d], most_bits(problem)
    above, below = 0, 1
    for job in problem.jobs:
        if 0 < (load := job.loads[i][d]) < demand:
            above, below = gcd(above, load.numerator), lcm(below, load.denominator)
            if below.bit_length() > bits:
                return demand / (1 << _ROUNDED_BITS)
    unit = Rational(above, below) if above else demand
    return unit if ceil(demand / unit).bit_length() <= bits else demand / (1 << _ROUNDED_BITS)
