"""Laws with infinitely many values. Any problem on variables takes them, mixed freely with finite ones.

Methods that return an exact number, such as `problem.value` and `Pandora.indices`, need finite laws, and
otherwise raise `InputError`. For type checkers, `Prophets` is an instance of finite laws, and
`Prophets[Law]` one of any laws.

With recall, a solution's indices are Weitzman's, rounded far below epsilon. A free box has no such index,
and gets one that its prize almost never passes. In a random order, the best rule is within reach for 16
different laws, or 700 copies each of two. `details.prophet` is absent, and `details.prophet_bounds`
encloses the prophet's value.

A parameter, like a cost, may be any exact number, or a float, which is read as its shortest decimal.

Examples
--------
>>> from exactstoch import Prophets, Rational, solve
>>> result = solve(Prophets([Uniform(0, 1)] * 3))
>>> result.value <= Rational(89, 128) <= result.bound
True
"""

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.distribution import Law
from exactstoch.laws.composed import Affine, Mixture
from exactstoch.laws.families import (
    Beta,
    Exponential,
    Gamma,
    Geometric,
    Gumbel,
    LogNormal,
    Normal,
    Pareto,
    Poisson,
    StudentT,
    Uniform,
    Weibull,
)
from exactstoch.laws.scipy_families import from_scipy
from exactstoch.pickles import public_module

__all__ = [
    "Affine",
    "Beta",
    "Enclosure",
    "Exponential",
    "Gamma",
    "Geometric",
    "Gumbel",
    "Law",
    "LogNormal",
    "Mixture",
    "Normal",
    "Pareto",
    "Poisson",
    "StudentT",
    "Uniform",
    "Weibull",
    "from_scipy",
]


public_module(__name__)
