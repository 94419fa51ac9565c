"""Cases of the five problems on random variables, and their simplifications."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.distribution import Distribution
from exactstoch.fuzzing.generators.base import Case, Change, is_double, kept, replaced, sublists, without
from exactstoch.fuzzing.shape import Feature

Law: TypeAlias = tuple[tuple[Rational, Rational], ...]


def merged(atoms: Iterable[tuple[Rational, Rational]]) -> Law:
    return Distribution(atoms).atoms


@dataclass(frozen=True)
class VariablesCase(Case):
    """`costs`, `k` and `r` are `None` in the problems that lack them."""

    laws: tuple[Law, ...]
    costs: tuple[Rational, ...] | None
    k: int | None
    r: int | None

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
            "values": [str(value) for value, _ in self.laws[j]],
            "probabilities": [str(mass) for _, mass in self.laws[j]],
        }
        return variable if self.costs is None else {**variable, "cost": str(self.costs[j])}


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
