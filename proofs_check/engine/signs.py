"""The sign of a rational function on the open unit cube, decided in exact arithmetic."""

from collections.abc import Sequence

from sympy import Expr, Poly, Rational, Symbol, factor_list, fraction, together

_MAX_HALVINGS = 10


def never_negative(function: Expr) -> bool:
    """True only if `function` >= 0 wherever it is defined, for all its symbols in [0, 1].

    In one symbol the answer is complete. In several, False may also mean that no proof was found.
    """
    sign = 1
    for polynomial in fraction(together(function)):
        constant, factors = factor_list(polynomial.expand())
        if constant == 0:
            return True
        sign *= 1 if constant > 0 else -1
        for factor, multiplicity in factors:
            if multiplicity % 2:
                sign *= _sign(factor)
    return sign > 0


def never_zero(function: Expr) -> bool:
    """Whether a rational function of one symbol has neither a zero nor a pole in (0, 1)."""
    parts = [factor_list(polynomial.expand()) for polynomial in fraction(together(function))]
    return all(constant != 0 and all(_sign(factor) for factor, _ in factors) for constant, factors in parts)


def _sign(irreducible: Expr) -> int:
    """1 or -1 if the polynomial keeps that sign on the cube, zeros apart, and otherwise 0."""
    symbols = sorted(irreducible.free_symbols, key=str)
    if len(symbols) > 1:
        return _sign_by_halving(Poly(irreducible, *symbols), symbols, 0)
    polynomial = Poly(irreducible, *symbols)
    # Sturm's count includes the ends of the interval.
    if polynomial.count_roots(0, 1) > sum(polynomial.eval(end) == 0 for end in (0, 1)):
        return 0
    return 1 if polynomial.eval(Rational(1, 2)) > 0 else -1


def _sign_by_halving(polynomial: Poly, symbols: Sequence[Symbol], halvings: int) -> int:
    """A polynomial has the sign that its Bernstein coefficients share. Halve the cube until they do."""
    signs = {1 if coefficient > 0 else -1 for coefficient in _bernstein(polynomial, symbols).coeffs()}
    if len(signs) == 1:
        return signs.pop()
    if halvings == _MAX_HALVINGS:
        return 0
    x = symbols[halvings % len(symbols)]
    lower, upper = (Poly(polynomial.as_expr().subs(x, half), *symbols) for half in (x / 2, (1 + x) / 2))
    sign = _sign_by_halving(lower, symbols, halvings + 1)
    return sign if sign and sign == _sign_by_halving(upper, symbols, halvings + 1) else 0


def _bernstein(polynomial: Poly, symbols: Sequence[Symbol]) -> Poly:
    """(1 + x)^degree p(1 / (1 + x)) in each symbol x: positive multiples of the Bernstein coefficients."""
    degrees = polynomial.degree_list()
    mirrored = {
        tuple(degree - power for degree, power in zip(degrees, powers, strict=True)): coefficient
        for powers, coefficient in polynomial.terms()
    }
    return Poly.from_dict(mirrored, *symbols).shift_list([1] * len(symbols))
