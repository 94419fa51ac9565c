"""Bounds on the instances that are generated."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from exactstoch.core.solutions import as_index
from exactstoch.core.terms import Fallback, Sense, is_default, read_fallback, stated
from exactstoch.errors import InputError, quoted

Feature: TypeAlias = Literal[
    "negative", "empty", "oversized", "unmerged", "extreme", "inexact", "all_features"
]
# To add a trait, name it here and give a `Trait` to the `Generator` of each problem that can have it.
# One that needs cases of a new kind, such as `continuous`, also brings families with `for_trait`.
TraitName: TypeAlias = Literal[
    "iid", "common-support", "whole-numbers", "continuous",
    "one-dimension", "no-capacities", "identical-machines", "equal-demands",
    "one-vertex", "whole-degrees", "standard-form", "all-probed",
    "law=uniform", "law=normal", "law=exponential", "law=lognormal", "law=pareto", "law=gamma", "law=beta",
    "law=poisson", "law=geometric", "law=student-t", "law=weibull", "law=gumbel", "law=mixture", "law=affine",
]  # fmt: skip
TRAIT_NAMES: tuple[TraitName, ...] = get_args(TraitName)

SIGNED_LAWS = ("normal", "student-t", "gumbel")

_MOST = {"max_size": 1000, "max_values": 64, "max_draws": 100_000}


@dataclass(frozen=True, kw_only=True)
class Shape:
    """How large instances may be, and which features they may have.

    max_size: the most variables, jobs, columns, rows or edges.
    max_values: the most values of one variable.
    max_draws: the most draws of a rounding instance. More draws reveal a smaller bias.
    negative: negative values, in the stopping problems, or with a sense or a fallback.
    empty: no variables, jobs, machines, rows, columns or edges, and k = 0.
    oversized: k above the number of variables, and r above k.
    unmerged: values that are repeated, out of order, or of probability 0.
    extreme: numbers that are very large or very small.
    inexact: numbers that doubles cannot hold. `None` allows them unless there is a tolerance.
    only: traits that every case has, such as `["iid", "whole-numbers"]`.
    sense, fallback: keys that every case has, in the problems on variables. By default it has neither.
    all_features: what the default leaves out, such as names, an offset and parallel edges.

    Examples
    --------
    >>> [vector] = vectors("prophets", count=1, shape=Shape(max_size=1))
    >>> len(vector["instance"]["variables"])
    1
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
    only: Collection[TraitName] = ()
    sense: Sense | None = None
    fallback: Fallback = "default"
    all_features: bool = False

    def __post_init__(self) -> None:
        for name, most in _MOST.items():
            given = as_index(getattr(self, name))
            if type(given) is not int or not 1 <= given <= most:
                raise InputError(f"{name} is {quoted(given)}; give a whole number from 1 to {most:,}")
            object.__setattr__(self, name, given)
        for name in get_args(Feature):
            given = getattr(self, name)
            if not isinstance(given, bool) and (name, given) != ("inexact", None):
                raise InputError(f"{name} is {quoted(given)}; give True or False")
        object.__setattr__(self, "only", _known_traits(self.only))
        if self.sense not in (None, *get_args(Sense)):
            raise InputError(f"sense is {quoted(self.sense)}; give max or min")
        if not is_default(self.fallback):
            object.__setattr__(self, "fallback", read_fallback(self.fallback))
        for law in self._laws:
            if law in SIGNED_LAWS and not self.negative:
                raise InputError(f"the law {law} has negative values; leave out either it or --no-negative")

    @property
    def _laws(self) -> tuple[str, ...]:
        """The laws that are asked for by name."""
        return tuple(trait.removeprefix("law=") for trait in self.only if trait.startswith("law="))

    @property
    def _has_laws(self) -> bool:
        """Whether the variables name their laws."""
        return bool(self._laws) or "continuous" in self.only

    @property
    def _has_terms(self) -> bool:
        return stated(self.sense, self.fallback)

    def allows(self, features: Iterable[Feature]) -> bool:
        return all(getattr(self, feature) is not False for feature in features)


def shape_or_default(
    given: Shape | None,
    only: Collection[TraitName] = (),
    sense: Sense | None = None,
    fallback: Fallback = "default",
    all_features: bool = False,
) -> Shape:
    """The shape, with the traits of `only` beside its own, and with the other options if given."""
    if given is not None and not isinstance(given, Shape):
        raise InputError(f"shape is {quoted(given)}; give one such as Shape(max_size=4)")
    shape = given or Shape()
    return replace(
        shape,
        only=(*shape.only, *_known_traits(only)),
        sense=shape.sense if sense is None else sense,
        fallback=shape.fallback if is_default(fallback) else fallback,
        all_features=all_features or shape.all_features,
    )


def _known_traits(given: object) -> tuple[TraitName, ...]:
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for name in names:
        if name not in TRAIT_NAMES:
            raise InputError(f"{quoted(name)} is not a trait; choose from {', '.join(TRAIT_NAMES)}")
    laws = [name for name in TRAIT_NAMES if name in names and (name == "continuous" or "=" in name)]
    for name in ("common-support", "whole-numbers"):
        if name in names and laws:
            raise InputError(f"the trait {name} is for finite laws; leave out either it or {laws[0]}")
    for name in ("law=poisson", "law=geometric"):
        if name in names and "continuous" in names:
            raise InputError(f"{name} is not continuous; leave out one of the two")
    return tuple(name for name in TRAIT_NAMES if name in names)
