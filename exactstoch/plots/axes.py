"""Exact numbers and users' names on an axis."""

from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.plots.names import short_names

MOST_NAMES = 40


class Scale:
    """Coordinates for numbers, in units of a power of ten where a float could not hold them."""

    def __init__(self, numbers: Iterable[Rational]) -> None:
        self._power = magnitude(max(map(abs, numbers), default=ZERO) or ONE)
        if abs(self._power) < 7:
            self._power = 0
        self._unit = Rational(10) ** self._power

    def __call__(self, number: Rational) -> float:
        return coordinate(number / self._unit)

    def label(self, text: str) -> str:
        return f"{text}, in units of 1e{self._power}" if self._power else text


def coordinate(number: Rational) -> float:
    return int(number.numerator) / int(number.denominator)


def name_positions(axes: Axes, names: Sequence[str], meaning: str) -> None:
    """Label positions 1, 2, ... with names, while there is room for them."""
    axes.set_xlabel(meaning)
    if len(names) <= MOST_NAMES:
        labels = short_names(names, 36)
        if len(labels) * max(map(len, labels), default=0) > 85:
            axes.set_xticks(range(1, len(names) + 1), labels, rotation=45, ha="right", rotation_mode="anchor")
        else:
            axes.set_xticks(range(1, len(names) + 1), labels)
