"""Cases of the problems on random variables, their simplifications, and their traits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.fuzzing.generators.amounts import WHOLE_NUMBERS
from exactstoch.fuzzing.generators.base import (
    Case,
    Change,
    Dice,
    Request,
    Trait,
    Written,
    is_double,
    kept,
    named,
    odd_names,
    rarity,
    replaced,
    sublists,
    without,
)
from exactstoch.fuzzing.shape import Feature, Shape

Law: TypeAlias = tuple[tuple[Rational, Rational], ...]


def merged(atoms: Iterable[tuple[Rational, Rational]]) -> Law:
    return Distribution(atoms).atoms


@dataclass(frozen=True)
class VariablesCase(Case):
    """`costs`, `k` and `r` are `None` in the problems that lack them. `names` may be empty."""

    laws: tuple[Law, ...]
    costs: tuple[Rational, ...] | None
    k: int | None
    r: int | None
    names: tuple[str | None, ...] = ()

    @property
    def size(self) -> int:
        return len(self.laws)

    def body(self) -> dict[str, Json]:
        counts = {name: count for name, count in (("k", self.k), ("r", self.r)) if count is not None}
        return {"variables": [self._variable(j) for j in range(self.size)], **counts}

    def mapped(self, change: Change) -> "VariablesCase":
        laws = []
        for law in self.laws:
            changed = tuple((change(value), mass) for value, mass in law)
            laws.append(merged(changed) if law == merged(law) else changed)
        return replace(self, laws=tuple(laws), costs=self.costs and tuple(map(change, self.costs)))

    def smaller(self) -> Iterator["VariablesCase"]:
        for positions in sublists(self.size):
            fewer = replace(
                self, laws=kept(self.laws, positions), costs=self.costs and kept(self.costs, positions)
            )
            fewer = replace(fewer, names=self.names and kept(self.names, positions))
            if self.k is None or self.k < fewer.size or self.k >= self.size:
                yield fewer
            if self.k:
                yield fewer._with_k(max(1, self.k - self.size + fewer.size))
        if self.k:
            yield self._with_k(self.k - 1)
        if self.r is not None and self.r > 1:
            yield replace(self, r=self.r - 1)
        yield replace(self, laws=tuple(map(merged, self.laws)))
        for j, law in enumerate(self.laws):
            for plainer in _plainer(law):
                yield replace(self, laws=replaced(self.laws, j, plainer))

    def with_enough(self) -> "VariablesCase":
        some = (
            self
            if self.laws
            else replace(self, laws=(((ONE, ONE),),), costs=None if self.costs is None else (ZERO,))
        )
        k = None if self.k is None else max(self.k, 1)
        return replace(some, k=k, r=self.r and min(self.r, k or 0, some.size))

    def features(self) -> set[Feature]:
        found = super().features()
        present: dict[Feature, bool] = {
            "empty": self.k == 0,
            "oversized": self.k is not None and not (self.r or 0) <= self.k <= self.size,
            "unmerged": any(law != merged(law) for law in self.laws),
            "negative": any(value < 0 for law in self.laws for value, _ in law),
            "inexact": not all(is_double(mass) for law in self.laws for _, mass in law),
        }
        return found | {feature for feature, holds in present.items() if holds}

    def _with_k(self, k: int) -> "VariablesCase":
        return replace(self, k=k, r=self.r and max(1, min(self.r, k)))

    def _variable(self, j: int) -> Json:
        variable: dict[str, Json] = {
            **named(self.names[j] if self.names else None),
            "values": [str(value) for value, _ in self.laws[j]],
            "probabilities": [str(mass) for _, mass in self.laws[j]],
        }
        return variable if self.costs is None else {**variable, "cost": str(self.costs[j])}


def read_variables_case(instance: Written) -> VariablesCase:
    variables = instance["variables"]
    laws = tuple(
        tuple(zip(map(Rational, x["values"]), map(Rational, x["probabilities"]), strict=True))
        for x in variables
    )
    costs = tuple(Rational(x["cost"]) for x in variables if "cost" in x) or None
    names = tuple(x.get("name") for x in variables)
    return VariablesCase(instance["problem"], laws, costs, instance.get("k"), instance.get("r"), names)


def with_mass(law: Law, position: int, mass: Rational, other: int) -> Law:
    """The law with a new probability at `position`, and the difference made up at `other`."""
    difference = law[position][1] - mass
    law = replaced(law, position, (law[position][0], mass))
    return replaced(law, other, (law[other][0], law[other][1] + difference))


def _plainer(law: Law) -> Iterator[Law]:
    """The law as a constant, with an atom given to its neighbour, or with rounder probabilities."""
    if len(law) == 1:
        return
    mean = sum((value * mass for value, mass in law), ZERO)
    yield merged([(Rational(mean // 1), Rational(1))])
    for position in range(len(law)):
        yield without(with_mass(law, position, ZERO, abs(position - 1)), position)
    for parts in (2, 4, 8, 16):
        masses = [Rational(max(1, floor((2 * mass * parts + 1) / 2)), parts) for _, mass in law[1:]]
        if (rest := 1 - sum(masses, ZERO)) > 0:
            yield tuple((value, mass) for (value, _), mass in zip(law, [rest, *masses], strict=True))


def _with_common_support(case: Case, shape: Shape) -> VariablesCase:
    if not isinstance(case, VariablesCase):
        raise InputError("the trait common-support is for finite laws; leave out the instance or the trait")
    laws = tuple(map(merged, case.laws))
    return replace(case, laws=tuple(_moved(law, [value for value, _ in laws[0]]) for law in laws))


def _moved(law: Law, support: list[Rational]) -> Law:
    """The law on exactly these values: its atoms keep their ranks, and the likeliest is split as needed."""
    masses = [mass for _, mass in law]
    while len(masses) > len(support):
        masses[:2] = [masses[0] + masses[1]]
    while len(masses) < len(support):
        likeliest = masses.index(max(masses))
        masses[likeliest : likeliest + 1] = [masses[likeliest] / 2] * 2
    return tuple(zip(support, masses, strict=True))


def _all_probed(case: Any, shape: Shape) -> Case:
    """For any case with a `k`. An `r` that was at most k stays so."""
    counts = {"k": case.size}
    if (r := getattr(case, "r", None)) and r <= case.k:
        counts["r"] = max(1, min(r, case.size))
    changed: Case = replace(case, **counts)
    return changed


def _with_names(dice: Dice, request: Request, case: Any) -> Case:
    """For any case that can have `names`. Some variables may stay without one."""
    names = tuple(None if dice.one_in(4) else name for name in odd_names(dice, case.size))
    changed: Case = replace(case, names=names) if hasattr(case, "names") else case
    return changed


ALL_PROBED = Trait("all-probed", _all_probed)
NAMES = rarity("names", _with_names)
TRAITS = (WHOLE_NUMBERS, Trait("common-support", _with_common_support))
