"""Laws with infinitely many values. Any problem on variables takes them, mixed freely with finite ones.

Examples
--------
>>> from exactstoch import Prophets, Rational, solve
>>> result = solve(Prophets([Uniform(0, 1)] * 3))
>>> result.value <= Rational(89, 128) <= result.bound
True
"""

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.distribution import Law
from exactstoch.laws.families import (
    Beta,
    Exponential,
    Gamma,
    Geometric,
    LogNormal,
    Mixture,
    Normal,
    Pareto,
    Poisson,
    Uniform,
)
from exactstoch.laws.scipy_families import from_scipy

__all__ = [
    "Beta",
    "Enclosure",
    "Exponential",
    "Gamma",
    "Geometric",
    "Law",
    "LogNormal",
    "Mixture",
    "Normal",
    "Pareto",
    "Poisson",
    "Uniform",
    "from_scipy",
]
