"""What a law is called, when two laws are copies, and which are the user's own."""

from collections.abc import Hashable

from exactstoch.distribution import Distribution, Law
from exactstoch.laws.families import FAMILIES, Family, Mixture


def name_of(x: Law) -> str | None:
    name = getattr(x, "name", None)
    return name if isinstance(name, str) else None


def copy_key(x: Law) -> Hashable:
    """Equal keys mean the same law. A law of the user's own is a copy only of itself."""
    if isinstance(x, Distribution):
        return x.atoms
    if type(x) is Mixture:
        return x.weights, tuple(map(copy_key, x.parts))
    return (x.law_name, *x.parameters.values()) if isinstance(x, Family) and not is_own(x) else id(x)


def is_own(x: Law) -> bool:
    """Whether the law, or a part of it, rests on the user's own `excess_bounds`."""
    if type(x) is Mixture:
        return any(map(is_own, x.parts))
    return not isinstance(x, Distribution) and type(x) not in FAMILIES.values()
