"""Bounds on the instances that are generated."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from exactstoch.errors import InputError, quoted

Feature: TypeAlias = Literal["negative", "empty", "oversized", "unmerged", "extreme", "inexact"]

_MOST = {"max_size": 1000, "max_values": 64, "max_draws": 100_000}


@dataclass(frozen=True, kw_only=True)
class Shape:
    """How large instances may be, and which features they may have.

    max_size: the most variables, jobs, columns, rows or edges.
    max_values: the most values of one variable.
    max_draws: the most draws of a rounding instance. More draws reveal a smaller bias.
    negative: negative values, in prophets and pandora.
    empty: no variables, jobs, machines, rows, columns or edges, and k = 0.
    oversized: k above the number of variables, and r above k.
    unmerged: values that are repeated, out of order, or of probability 0.
    extreme: numbers that are very large or very small.
    inexact: numbers that doubles cannot hold. `None` allows them unless there is a tolerance.
    """

    max_size: int = 6
    max_values: int = 4
    max_draws: int = 1000
    negative: bool = True
    empty: bool = True
    oversized: bool = True
    unmerged: bool = True
    extreme: bool = True
    inexact: bool | None = None

    def __post_init__(self) -> None:
        for name, most in _MOST.items():
            given = getattr(self, name)
            if type(given) is not int or not 1 <= given <= most:
                raise InputError(f"{name} is {quoted(given)}; give a whole number from 1 to {most:,}")
        for name in get_args(Feature):
            given = getattr(self, name)
            if not isinstance(given, bool) and (name, given) != ("inexact", None):
                raise InputError(f"{name} is {quoted(given)}; give True or False")

    def allows(self, features: Iterable[Feature]) -> bool:
        return all(getattr(self, feature) is not False for feature in features)


def shape_or_default(given: Shape | None) -> Shape:
    if given is not None and not isinstance(given, Shape):
        raise InputError(f"shape is {quoted(given)}; give one such as Shape(max_size=4)")
    return given or Shape()
