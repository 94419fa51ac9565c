"""Cases of ProbeMax on paired scenarios. `max_values` bounds the number of scenarios."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.formats.instances import TERMS
from exactstoch.fuzzing.generators.amounts import NUMBER_TWISTS, WHOLE_NUMBERS
from exactstoch.fuzzing.generators.base import (
    Case,
    Change,
    Dice,
    Family,
    Generator,
    Request,
    Twist,
    Written,
    is_double,
    kept,
    named,
    replaced,
    sublists,
    without,
)
from exactstoch.fuzzing.generators.variables import ALL_PROBED, NAMES
from exactstoch.fuzzing.shape import Feature

Values: TypeAlias = tuple[Rational, ...]
MakeRows: TypeAlias = Callable[[Dice, int, int], list[list[int]]]


@dataclass(frozen=True)
class ScenariosCase(Case):
    """A row for each variable. Without `weights`, the scenarios are equally likely."""

    rows: tuple[Values, ...]
    weights: Values | None
    k: int
    names: tuple[str | None, ...] = ()

    @property
    def size(self) -> int:
        return len(self.rows)

    def body(self) -> dict[str, Json]:
        variables: list[Json] = [
            {**named(self.names[j] if self.names else None), "values": [*map(str, row)]}
            for j, row in enumerate(self.rows)
        ]
        body: dict[str, Json] = {"variables": variables, "k": self.k}
        return body if self.weights is None else {**body, "weights": [*map(str, self.weights)]}

    def mapped(self, change: Change) -> "ScenariosCase":
        return replace(self, rows=tuple(tuple(map(change, row)) for row in self.rows))

    def smaller(self) -> Iterator["ScenariosCase"]:
        for positions in sublists(self.size):
            fewer = replace(
                self, rows=kept(self.rows, positions), names=self.names and kept(self.names, positions)
            )
            for k in dict.fromkeys((self.k, max(self.k - self.size + fewer.size, min(self.k, 1)))):
                yield replace(fewer, k=k)
        if self.k:
            yield replace(self, k=self.k - 1)
        for s in range(self._scenarios if self._scenarios > 1 else 0):
            weights, other = self.weights, abs(s - 1)
            if weights is not None:
                weights = without(replaced(weights, other, weights[other] + weights[s]), s)
            yield replace(self, rows=tuple(without(row, s) for row in self.rows), weights=weights)
        if self.weights is not None:
            yield replace(self, weights=None)

    def with_enough(self) -> "ScenariosCase":
        return replace(self, rows=self.rows or ((ZERO,) * self._scenarios,), k=max(self.k, 1))

    def features(self) -> set[Feature]:
        present: dict[Feature, bool] = {
            "empty": self.k == 0,
            "oversized": self.k > self.size,
            "negative": any(value < 0 for row in self.rows for value in row),
            "unmerged": ZERO in (self.weights or ()),
            "inexact": not all(map(is_double, self.weights or [Rational(1, self._scenarios)])),
        }
        return super().features() | {feature for feature, holds in present.items() if holds}

    @property
    def _scenarios(self) -> int:
        return len(self.rows[0] if self.rows else self.weights or [1])


def _unrelated(top: int, dice: Dice, n: int, scenarios: int) -> list[list[int]]:
    return [[dice.between(0, top) for _ in range(scenarios)] for _ in range(n)]


def _specialists(dice: Dice, n: int, scenarios: int) -> list[list[int]]:
    """The best single variable is fair everywhere, and needless beside two that are good by turns."""
    return [
        [dice.between(55, 70) for _ in range(scenarios)]
        if dice.one_in(3)
        else [dice.pick((0, dice.between(90, 110))) for _ in range(scenarios)]
        for _ in range(n)
    ]


def _shared_luck(dice: Dice, n: int, scenarios: int) -> list[list[int]]:
    luck = [dice.between(0, 100) for _ in range(scenarios)]
    return [[level + dice.below(12) for level in luck] for _ in range(n)]


def _copies(dice: Dice, n: int, scenarios: int) -> list[list[int]]:
    originals = _specialists(dice, 1 + n // 2, scenarios)
    return [dice.pick(originals) for _ in range(n)]


def _made(make: MakeRows, dice: Dice, request: Request) -> ScenariosCase:
    n, most = request.size, request.shape.max_values
    scenarios = 1 + max(dice.below(most), dice.below(most), dice.below(most))
    rows, weights = tuple(tuple(map(Rational, row)) for row in make(dice, n, scenarios)), None
    if dice.one_in(2) or not (request.whole == 60 or scenarios.bit_count() == 1):
        parts = 4 * request.whole
        cuts = [
            0,
            *sorted(dice.below(parts - scenarios + 1) for _ in range(scenarios - 1)),
            parts - scenarios,
        ]
        weights = tuple(Rational(1 + high - low, parts) for low, high in pairwise(cuts))
    k = dice.pick((1, n)) if n < 3 or dice.one_in(6) else dice.between(2, max(2, min(n, scenarios) - 1))
    return ScenariosCase(request.problem, rows, weights, k)


def _impossible(dice: Dice, request: Request) -> Case:
    case = _made(_specialists, dice, request)
    if case.weights is None or len(case.weights) == 1:
        return case
    first, second, *rest = case.weights
    return replace(case, weights=(ZERO, first + second, *rest))


def _nothing(dice: Dice, request: Request) -> Case:
    case = _made(partial(_unrelated, 5), dice, request)
    return replace(case, k=0) if dice.one_in(2) else replace(case, rows=(), k=int(request.shape.oversized))


def _oversized(dice: Dice, request: Request) -> Case:
    return replace(_made(_specialists, dice, request), k=request.size + dice.between(1, 2))


def _lower(dice: Dice, request: Request, case: Case) -> Case:
    loss = max(case.amounts(), default=ZERO) * dice.between(1, 5) // 4 + 1
    return case.mapped(lambda value: value - loss)


def _read(instance: Written) -> Case:
    variables, weights = instance["variables"], instance.get("weights")
    rows, names = (
        tuple(tuple(map(Rational, x["values"])) for x in variables),
        tuple(x.get("name") for x in variables),
    )
    return ScenariosCase(
        instance["problem"],
        rows,
        weights and tuple(map(Rational, weights)),
        instance["k"],
        names,
        terms=tuple((key, instance[key]) for key in TERMS if key in instance),
    )


GENERATOR = Generator(
    (
        Family("small whole numbers", partial(_made, partial(_unrelated, 5)), 2),
        Family("unrelated values", partial(_made, partial(_unrelated, 200)), 2),
        Family("sets to cover", partial(_made, partial(_unrelated, 1))),
        Family("all-rounders against specialists", partial(_made, _specialists), 4),
        Family("values that move together", partial(_made, _shared_luck), 2),
        Family("copies", partial(_made, _copies)),
        Family("an impossible scenario", _impossible, needs=("unmerged",)),
        Family("nothing to choose", _nothing, needs=("empty",)),
        Family("k too large", _oversized, needs=("oversized",)),
    ),
    (*NUMBER_TWISTS, *[Twist("negative values", _lower, ("negative",), for_terms=True)] * 2, *NAMES),
    (WHOLE_NUMBERS, ALL_PROBED),
    _read,
)
