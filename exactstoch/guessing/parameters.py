"""Reading the parameters of a scheme."""

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError


def end_to_end(epsilon: Number) -> Rational:
    """The share of the optimum that a scheme may lose in all."""
    loss = exact(epsilon)
    if not 0 < loss <= 1:
        raise InputError(f"the scheme's epsilon is {readable(loss)}; give one above 0 and at most 1")
    return loss


def unit_fraction(number: Number) -> Rational:
    """An inner eps, whose inverse the paper takes to be whole."""
    eps = exact(number)
    if eps.numerator != 1 or eps == 1:
        raise InputError(f"the scheme's eps is {readable(eps)}; give one of 1/2, 1/3, 1/4 and so on")
    return eps
