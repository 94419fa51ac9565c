"""Provers for statements about real numbers. Each returns a `Step` or raises `NotProved`.

A range is `(low, high)`, with `None` for no upper end. Its ends may use the symbols listed after it.
"""

from collections.abc import Mapping
from typing import TypeAlias

import sympy
from sympy import Expr, Symbol

from exactstoch.arithmetic.rational import Rational
from proofs_check.engine.balls import always_positive
from proofs_check.engine.inequality import NotProved, Step
from proofs_check.engine.signs import never_negative, never_zero

Term: TypeAlias = Expr | Rational | int
Ranges: TypeAlias = Mapping[Symbol, tuple[Term, Term | None]]
_MAX_DERIVATIVES = 3


def positive_symbols(names: str) -> tuple[Symbol, ...]:
    """One symbol for each word. Write a quantity that may be negative as a difference."""
    return tuple(Symbol(name, positive=True) for name in names.split())


def term(value: Term) -> Expr:
    """One of our numbers as sympy's. Left to itself, sympy would make a float of it."""
    if not isinstance(value, Expr):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if value.has(sympy.Float):
        raise NotProved(f"{value} holds a float")
    return value


def identical(left: Term, right: Term) -> Step:
    """left = right for all positive values of the symbols."""
    statement = f"{left} = {right}"
    if sympy.simplify(term(left) - term(right)) != 0:
        raise NotProved(statement)
    return Step(statement, "sympy: identity")


def tends_to(function: Expr, symbol: Symbol, point: Term, value: Term) -> Step:
    """`function` tends to `value` as `symbol` falls to `point`."""
    statement = f"{function} -> {value} as {symbol} -> {point}"
    if sympy.limit(term(function), symbol, term(point), "+") != term(value):
        raise NotProved(statement)
    return Step(statement, "sympy: limit")


def at_most(left: Term, right: Term, ranges: Ranges | None = None) -> Step:
    """left <= right throughout the closed `ranges`, wherever both sides are defined and continuous.

    Rational functions are decided by their factors' signs. With `exp`, `log` or real powers, a
    strict inequality on bounded ranges goes to Arb, and one in a single symbol that is tight or
    singular at an end follows from the limit there and the sign of the derivative.
    """
    ranges = ranges or {}
    where = ", ".join(
        f"{x} >= {low}" if high is None else f"{low} <= {x} <= {high}" for x, (low, high) in ranges.items()
    )
    statement = f"{left} <= {right}" + (f" for {where}" if where else "")
    gap = _on_unit_cube(term(right) - term(left), ranges)
    if _is_rational(gap):
        if never_negative(gap):
            return Step(statement, "sympy: signs of factors")
    elif always_positive(gap):
        return Step(statement, "Arb: bisection")
    elif len(gap.free_symbols) == 1 and _grows_from_an_end(gap, _MAX_DERIVATIVES):
        return Step(statement, "sympy: limit and derivative")
    raise NotProved(statement)


def at_least(left: Term, right: Term, ranges: Ranges | None = None) -> Step:
    return at_most(right, left, ranges)


def _on_unit_cube(function: Expr, ranges: Ranges) -> Expr:
    units = set()
    for x, (low, high) in ranges.items():
        # sympy has already simplified on the assumption that the symbol is positive.
        if x.is_positive and term(low).is_negative:
            raise NotProved(f"the positive symbol {x} cannot range from {low}")
        unit = Symbol(f"unit {x}", positive=True)
        units.add(unit)
        stretch = unit / (1 - unit) if high is None else unit * (term(high) - term(low))
        function = function.subs(x, term(low) + stretch)
    if unbound := function.free_symbols - units:
        raise NotProved(f"no range is given for {min(map(str, unbound))}, or it is listed before its use")
    return function


def _is_rational(function: Expr) -> bool:
    """Whether it is a quotient of polynomials with rational coefficients."""
    if isinstance(function, sympy.Pow):
        return isinstance(function.args[1], sympy.Integer) and _is_rational(function.args[0])
    if isinstance(function, sympy.Add | sympy.Mul):
        return all(map(_is_rational, function.args))
    return isinstance(function, Symbol | sympy.Rational)


def _grows_from_an_end(function: Expr, derivatives: int) -> bool:
    """Whether `function` >= 0 on (0, 1), by starting non-negative at one end and never falling."""
    if _is_rational(function):
        return never_negative(function)
    if derivatives == 0 or not function.free_symbols or not _is_smooth(function):
        return always_positive(function)
    (x,) = function.free_symbols
    slope = function.diff(x)
    return any(
        sympy.limit(function, x, end, side).is_extended_nonnegative is True
        and _grows_from_an_end(inward, derivatives - 1)
        for end, side, inward in ((0, "+", slope), (1, "-", -slope))
    )


def _is_smooth(function: Expr) -> bool:
    """True only if a function of one symbol is real and differentiable on all of (0, 1)."""
    if not all(map(_is_smooth, function.args)):
        return False
    if isinstance(function, sympy.Pow) and isinstance(power := function.args[1], sympy.Integer):
        return power.p >= 0 or _is_positive(function.args[0]) or _is_positive(-function.args[0])
    if isinstance(function, sympy.Pow | sympy.log):
        return _is_positive(function.args[0])
    return function == sympy.E or isinstance(
        function, Symbol | sympy.Rational | sympy.Add | sympy.Mul | sympy.exp
    )


def _is_positive(function: Expr) -> bool:
    if _is_rational(function):
        return never_zero(function) and never_negative(function)
    return always_positive(function)
