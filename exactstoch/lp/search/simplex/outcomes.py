"""The three ways in which the simplex ends, and the basis from which it can start again."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from exactstoch.arithmetic.ordered import R
from exactstoch.arithmetic.rational import Rational
from exactstoch.lp.problem.model import Sparse

Place: TypeAlias = Literal["basic", "lower", "upper"]


@dataclass(frozen=True)
class Basis:
    """Where each column and each row's activity stands. Any basis is a valid start for any model.

    Further columns start at their lower bound and further rows are basic. A missing bound is
    replaced by the other one, or by 0. A basis that is singular or of the wrong size is repaired.
    """

    columns: tuple[Place, ...] = ()
    rows: tuple[Place, ...] = ()


def resting_value(place: Place, lower: R | None, upper: R | None, zero: R) -> R:
    """Where a variable stands while it is not basic."""
    first, second = (upper, lower) if place == "upper" else (lower, upper)
    return first if first is not None else second if second is not None else zero


@dataclass(frozen=True)
class Optimal:
    """`point` is a basic solution worth `value`, which is also the `dual_bound` of `multipliers`."""

    point: tuple[Rational, ...]
    value: Rational
    multipliers: Sparse
    basis: Basis


@dataclass(frozen=True)
class Infeasible:
    """`multipliers` pass `check_farkas`."""

    multipliers: Sparse
    basis: Basis


@dataclass(frozen=True)
class Unbounded:
    """`point` is feasible, and `ray` passes `check_ray`."""

    point: tuple[Rational, ...]
    ray: tuple[Rational, ...]
    basis: Basis


Ending: TypeAlias = Optimal | Infeasible | Unbounded
