"""What a law is called, when two laws are copies, and which are the user's own."""

from collections.abc import Hashable, Iterable

from exactstoch.distribution import Distribution, Law
from exactstoch.laws.composed import Affine, Mixture
from exactstoch.laws.families import FAMILIES, Family


def name_of(x: Law) -> str | None:
    name = getattr(x, "name", None)
    return name if isinstance(name, str) else None


def copy_key(x: Law) -> Hashable:
    """Equal keys mean the same law. A law of the user's own is a copy only of itself."""
    if isinstance(x, Distribution):
        return x.atoms
    if type(x) is Mixture:
        return x.weights, tuple(map(copy_key, x.parts))
    if type(x) is Affine:
        return copy_key(x.of), x.shift, x.factor
    return x._named if isinstance(x, Family) and not is_own(x) else id(x)


def copies_of(variables: Iterable[Law]) -> list[list[int]]:
    """The positions of each law's copies, in order of first appearance."""
    groups: dict[Hashable, list[int]] = {}
    previous, group = None, list[int]()
    for j, x in enumerate(variables):
        # A long run of one object is common, and its key may be slow to hash.
        if x is not previous:
            previous, group = x, groups.setdefault(copy_key(x), [])
        group.append(j)
    return list(groups.values())


def is_own(x: Law) -> bool:
    """Whether the law, or a part of it, rests on the user's own `excess_bounds`."""
    return bool(own_parts(x))


def own_parts(x: Law) -> list[Law]:
    if type(x) is Mixture:
        return [own for part in x.parts for own in own_parts(part)]
    if type(x) is Affine:
        return own_parts(x.of)
    return [] if isinstance(x, Distribution) or type(x) in FAMILIES.values() else [x]
