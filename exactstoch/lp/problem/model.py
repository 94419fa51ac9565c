"""A linear program by indices: the form that the simplex solves and the checkers read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational

Sparse: TypeAlias = Mapping[int, Rational]
Bounds: TypeAlias = tuple[Rational | None, Rational | None]


@dataclass(frozen=True, kw_only=True)
class Model:
    """Maximise `objective . x`, with x[j] within `column_bounds[j]` and `rows[i] . x` within `row_bounds[i]`.

    Bounds are (lower, upper), where `None` is no bound. With no objective, any feasible point is optimal.
    """

    column_bounds: Sequence[Bounds]
    rows: Sequence[Sparse]
    row_bounds: Sequence[Bounds]
    objective: Sparse = field(default_factory=dict)

    def has_crossed_bounds(self) -> bool:
        return any(
            lower is not None and upper is not None and lower > upper
            for lower, upper in (*self.column_bounds, *self.row_bounds)
        )


@dataclass(frozen=True)
class Breach:
    """The column or row `place`, with the coefficients `form`, has a `value` that is past its `bound`."""

    place: str
    form: Sparse
    value: Rational
    bound: Rational

    @property
    def size(self) -> Rational:
        return abs(self.value - self.bound)

    def __str__(self) -> str:
        side = "below its lower" if self.value < self.bound else "above its upper"
        return f"{self.place} is {readable(self.value)}, {side} bound {readable(self.bound)}"


def dot(coefficients: Sparse, point: Sequence[Rational]) -> Rational:
    return sum((entry * point[j] for j, entry in coefficients.items() if point[j]), ZERO)


def within(value: Rational, bounds: Bounds) -> bool:
    lower, upper = bounds
    return (lower is None or lower <= value) and (upper is None or value <= upper)
