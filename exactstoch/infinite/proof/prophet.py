"""Bounds on the prophet's value on any laws, and the check of those that a result states."""

from collections.abc import Callable
from weakref import ref

from exactstoch.arithmetic.display import between
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InvalidProof
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.valuation import Valuation

# Stated bounds are given up once the enclosure is this many times narrower, and still not inside them.
_FINEST = 2**40

# The last instance whose prophet was enclosed here, so that a result's check need not do it all again.
_last: tuple[ref[Instance], Enclosure] | None = None


def remembered(problem: Instance) -> Enclosure | None:
    last = _last
    return last[1] if last is not None and last[0]() is problem else None


def enclose_prophet(
    valuation: Valuation[Instance, object], enough: Callable[[Enclosure, int], bool]
) -> Enclosure | None:
    """Narrow until `enough(bounds, work done)`. `None` if the problem has no prophet."""
    global _last
    if (prophet := valuation.prophet()) is None:
        return None
    known = prophet.narrow(lambda bounds: enough(bounds, prophet.work))
    _last = ref(valuation.problem), known
    return known


def confirm_prophet(valuation: Valuation[Instance, object], low: Rational, high: Rational) -> bool:
    """Whether the problem has a prophet. Raises `InvalidProof` unless it then gets from low to high."""

    def inside(known: Enclosure) -> bool:
        return low <= known.low and known.high <= high

    def settled(known: Enclosure, work: int) -> bool:
        apart = known.high < low or high < known.low
        return inside(known) or apart or (known.high - known.low) * _FINEST <= (high - low or high)

    known = remembered(valuation.problem)
    if known is None or not inside(known):
        known = enclose_prophet(valuation, settled)
    if known is not None and not inside(known):
        raise InvalidProof(f"the prophet gets {between(*known)}, which does not show prophet_bounds")
    return known is not None
