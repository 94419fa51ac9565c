"""The exact points that a floating-point solution may stand for."""

from collections.abc import Iterator

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.lp.problem.model import Model

# Noise may sit beside coordinates that are small but real, so the cut is tried at several heights.
_CUTS = (Rational(1, 10**6), Rational(1, 10**3), ONE)


def readings(model: Model, point: list[Rational], tolerance: Rational) -> Iterator[list[Rational]]:
    """The point itself, and then the point with more and more of its negligible coordinates set to 0.

    No relative tolerance covers a 0 that was computed as 1e-17, so such noise is removed instead.
    """
    yield point
    if tolerance:
        scales, previous = _scales(model, point), point
        for cut in _CUTS:
            cleaned = [
                x if abs(x) > cut * tolerance * s else ZERO for x, s in zip(point, scales, strict=True)
            ]
            if cleaned != previous:
                yield cleaned
            previous = cleaned


def _scales(model: Model, point: list[Rational]) -> list[Rational]:
    """For each column, the size of the numbers whose rounding could have left noise in it.

    That is the largest coordinate that shares a row with it. The answer chooses its coordinates, so
    they count only up to the program's own bounds, and only while the objective hardly notices.
    A scale is at least 1, or, if every coordinate and bound is smaller than that, the largest of them.
    """
    ends = (end for bounds in (*model.column_bounds, *model.row_bounds) for end in bounds if end is not None)
    largest_end = max(map(abs, ends), default=ZERO)
    neighbours = [ZERO] * len(point)
    for row in model.rows:
        largest = max((abs(point[j]) for j in row), default=ZERO)
        for j in row:
            neighbours[j] = max(neighbours[j], largest)
    least = min(ONE, max([largest_end, *map(abs, point)]))
    terms = size_of_terms(model, point)
    scales = []
    for j, (lower, upper) in enumerate(model.column_bounds):
        own = largest_end if lower is None or upper is None else max(abs(lower), abs(upper))
        unnoticed = terms / abs(cost) if (cost := model.objective.get(j)) else own
        scales.append(max(least, min(neighbours[j], own, unnoticed)))
    return scales


def size_of_terms(model: Model, point: list[Rational]) -> Rational:
    """What the rounding of coordinates is relative to, in the objective."""
    return sum((abs(cost * point[j]) for j, cost in model.objective.items()), ZERO)
