"""A symbolic number for the generic kernels, since CrossHair cannot see into gmpy2.

It is an unreduced quotient of two polynomials in real unknowns, with a positive denominator. Each
comparison is a branch that CrossHair explores both ways. What holds for all reals holds for all
rationals, and questions about reals are much easier for the solver than those about pairs of integers.
"""

import operator
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TypeAlias

import z3
from crosshair.statespace import context_statespace
from crosshair.tracers import NoTracing

from exactstoch.arithmetic.rational import Rational

_Operand: TypeAlias = "Real | Rational | int"
_ONE = z3.RealVal("1")
# Inside it, CrossHair leaves the code alone. The name gives it the type that it lacks.
untraced: Callable[[], AbstractContextManager[object]] = NoTracing


class Real:
    def __init__(self, top: z3.ArithRef, bottom: z3.ArithRef = _ONE) -> None:
        self.top, self.bottom = top, bottom

    def __add__(self, other: _Operand) -> "Real":
        with untraced():
            term = _lifted(other)
            if self.bottom is term.bottom:
                return Real(self.top + term.top, self.bottom)
            return Real(self.top * term.bottom + term.top * self.bottom, _times(self.bottom, term.bottom))

    def __mul__(self, other: _Operand) -> "Real":
        with untraced():
            factor = _lifted(other)
            return Real(self.top * factor.top, _times(self.bottom, factor.bottom))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Real":
        with untraced():
            return Real(-self.top, self.bottom)

    def __sub__(self, other: _Operand) -> "Real":
        return self + -other

    def __rsub__(self, other: _Operand) -> "Real":
        return -self + other

    def __truediv__(self, other: _Operand) -> "Real":
        with untraced():
            divisor = _lifted(other)
        if divisor < 0:
            return -self / -divisor
        if divisor <= 0:
            raise ZeroDivisionError("division by zero")
        return self * Real(divisor.bottom, divisor.top)

    def __rtruediv__(self, other: _Operand) -> "Real":
        return (self * 0 + other) / self

    def __lt__(self, other: _Operand) -> bool:
        return (self - other)._branch(operator.lt)

    def __le__(self, other: _Operand) -> bool:
        return (self - other)._branch(operator.le)

    def __gt__(self, other: _Operand) -> bool:
        return not self <= other

    def __ge__(self, other: _Operand) -> bool:
        return not self < other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real | Rational | int) and (self - other)._branch(operator.eq)

    def __bool__(self) -> bool:
        return self != 0

    def _branch(self, relation: Callable[[z3.ArithRef, int], object]) -> bool:
        """Compare with 0. The numerator is multiplied out, so that an identity needs no search."""
        with untraced():
            expanded = z3.simplify(self.top, som=True, som_blowup=10**6, sort_sums=True)
            return bool(context_statespace().smt_fork(relation(expanded, 0)))


def _lifted(operand: _Operand) -> Real:
    if isinstance(operand, Real):
        return operand
    return Real(z3.RealVal(f"{operand.numerator}/{operand.denominator}"))


def _times(left: z3.ArithRef, right: z3.ArithRef) -> z3.ArithRef:
    """A product of denominators that stays the same object when it can, which keeps sums short."""
    return right if left is _ONE else left if right is _ONE else left * right
