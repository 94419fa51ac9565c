"""Positivity of an elementary function on the closed unit cube, by Arb and bisection."""

from collections.abc import Mapping
from math import prod

import sympy
from flint import arb, fmpq
from sympy import Expr

_MAX_BOXES = 4000


def always_positive(function: Expr) -> bool:
    """True only if `function` > 0 for all its symbols in [0, 1]. A zero, even at an end, defeats it."""
    symbols = sorted(function.free_symbols, key=str)
    boxes = [[(fmpq(0), fmpq(1))] * len(symbols)]
    for _ in range(_MAX_BOXES):
        box = boxes.pop()
        balls = [arb(low).union(arb(high)) for low, high in box]
        # A comparison is true only of a whole ball, and never of the NaN that an undefined term gives.
        if _enclosure(function, dict(zip(symbols, balls, strict=True))) > 0:
            if not boxes:
                return True
            continue
        widths = [high - low for low, high in box]
        if not widths or max(widths) < fmpq(1, 2**30):
            return False
        side = widths.index(max(widths))
        low, high = box[side]
        middle = (low + high) / 2
        boxes += [[*box[:side], half, *box[side + 1 :]] for half in ((middle, high), (low, middle))]
    return False


def _enclosure(term: Expr, balls: Mapping[Expr, arb]) -> arb:
    if term in balls:
        return balls[term]
    if isinstance(term, sympy.Rational):
        return arb(fmpq(term.p, term.q))
    if term == sympy.E:
        return arb(1).exp()
    parts = [_enclosure(part, balls) for part in term.args]
    match term:
        case sympy.Add():
            return sum(parts, arb(0))
        case sympy.Mul():
            return prod(parts, start=arb(1))
        case sympy.exp():
            return parts[0].exp()
        case sympy.log():
            return parts[0].log()
        case sympy.Pow():
            return parts[0] ** parts[1]
    return arb.nan()
